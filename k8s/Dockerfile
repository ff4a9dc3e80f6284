# From the project's root, after `mvn package`: docker build -f k8s/Dockerfile -t quadrat:1.0.0 .
FROM eclipse-temurin:17-jre
COPY target/lib /opt/quadrat/lib
COPY target/quadrat.jar /opt/quadrat/
USER 10001:10001
EXPOSE 7420 7520 7626
# The JVM would otherwise remember for 30 s which pods a name listed.
ENTRYPOINT ["java", "-XX:+UseParallelGC", "-XX:InitialRAMPercentage=70", "-XX:MaxRAMPercentage=70", "-XX:+ExitOnOutOfMemoryError", "-Dsun.net.inetaddr.ttl=1", "-Dsun.net.inetaddr.negative.ttl=1", "-jar", "/opt/quadrat/quadrat.jar"]
CMD ["serve"]
