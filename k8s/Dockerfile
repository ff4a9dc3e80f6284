# From the project's root, after `mvn package`: docker build -f k8s/Dockerfile -t quadrat:1.2.0 .
FROM eclipse-temurin:17-jre
COPY target/lib /opt/quadrat/lib
COPY quadrat target/quadrat.jar /opt/quadrat/
RUN /opt/quadrat/quadrat prepare
USER 10001:10001
EXPOSE 7420 7520 7626
# The container's memory is the node's alone. The JVM would otherwise remember for 30 s which pods a name listed.
ENV JAVA_OPTS="-XX:InitialRAMPercentage=70 -XX:MaxRAMPercentage=70 -Dsun.net.inetaddr.ttl=1 -Dsun.net.inetaddr.negative.ttl=1"
ENTRYPOINT ["/opt/quadrat/quadrat"]
CMD ["serve"]
