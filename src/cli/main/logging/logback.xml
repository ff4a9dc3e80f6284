<!-- For programs that put quadrat.jar on their class path. Logback's default would print every frame. -->
<configuration>
  <include resource="quadrat-logback.xml"/>
</configuration>
