<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <!-- A line break in a message cannot forge another entry. -->
      <pattern>%d{yyyy-MM-dd HH:mm:ss} %-5level %replace(%msg){'\p{Cntrl}', ' '}%n</pattern>
    </encoder>
  </appender>
  <logger name="io.quadrat" level="INFO"/>
  <logger name="com.zaxxer.hikari" level="ERROR"/>
  <logger name="akka.stream.Materializer" level="ERROR"/>
  <!-- It warns of each retry, and of each request that it returns, while shards move. -->
  <logger name="akka.cluster.sharding.ShardRegion" level="ERROR"/>
  <logger name="akka.grpc" level="OFF"/>
  <root level="WARN">
    <appender-ref ref="stderr"/>
  </root>
</configuration>
