<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>io.quadrat</groupId>
  <artifactId>quadrat-client-build</artifactId>
  <version>1.2.0</version>
  <packaging>pom</packaging>
  <description>Builds the Java client and what it needs, and nothing of the server.</description>

  <modules>
    <module>../../src/api</module>
    <module>../../src/client</module>
  </modules>

  <properties>
    <maven.install.skip>true</maven.install.skip>
  </properties>
</project>
