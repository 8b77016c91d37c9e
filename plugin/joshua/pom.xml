<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.wordorder</groupId>
    <artifactId>wordorder-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>wordorder-joshua</artifactId>
  <description>ReorderingStructure and Preorder as feature functions of Apache Joshua</description>

  <dependencies>
    <dependency>
      <groupId>org.wordorder</groupId>
      <artifactId>wordorder</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.joshua</groupId>
      <artifactId>joshua-incubating</artifactId>
      <version>6.1</version>
    </dependency>
    <!-- Joshua loads this, but does not list it. -->
    <dependency>
      <groupId>colt</groupId>
      <artifactId>colt</artifactId>
      <version>1.2.0</version>
      <scope>runtime</scope>
    </dependency>
  </dependencies>
</project>
