<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.wordorder</groupId>
    <artifactId>wordorder-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>wordorder</artifactId>
  <description>Preordering, edge scores and decoder features, with libwordorder inside</description>

  <properties>
    <repository.root>${project.basedir}/../..</repository.root>
  </properties>

  <dependencies>
    <!-- Only a model of kind "mstparser" needs this. -->
    <dependency>
      <groupId>net.sourceforge.mstparser</groupId>
      <artifactId>mstparser</artifactId>
      <version>0.5.1</version>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>junit</groupId>
      <artifactId>junit</artifactId>
      <version>4.13.2</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>${repository.root}/build/release</directory>
        <includes><include>libwordorder_jni.so</include></includes>
        <targetPath>org/wordorder</targetPath>
      </resource>
    </resources>
    <plugins>
      <!-- CMake builds the C, with the same flags as for every other host. -Dexec.skip leaves it. -->
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.5.0</version>
        <executions>
          <execution>
            <phase>generate-resources</phase>
            <goals><goal>exec</goal></goals>
            <configuration>
              <executable>make</executable>
              <workingDirectory>${repository.root}</workingDirectory>
              <arguments><argument>build</argument></arguments>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <workingDirectory>${repository.root}</workingDirectory>
          <argLine>-Xcheck:jni -XX:TieredStopAtLevel=1</argLine>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifestEntries>
              <Automatic-Module-Name>org.wordorder</Automatic-Module-Name>
            </manifestEntries>
          </archive>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
