package io.quadrat;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> ORDER =
      Stream.of("geometry", "index", "clustering", "grid", "server", "client", "cli")
          .map(name -> "io.quadrat." + name + "..")
          .toList();
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("/v1/"))
          .importPackages("io.quadrat");

  @Test
  void aPackageDependsOnlyOnThoseBeforeIt() {
    for (int i = 1; i < ORDER.size(); i++) {
      noClasses()
          .that()
          .resideInAnyPackage(ORDER.subList(0, i).toArray(String[]::new))
          .should()
          .dependOnClassesThat()
          .resideInAPackage(ORDER.get(i))
          .check(CLASSES);
    }
  }

  @Test
  void theAlgorithmsKnowNeitherAkkaNorProtobuf() {
    noClasses()
        .that()
        .resideInAnyPackage(ORDER.subList(0, 3).toArray(String[]::new))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("akka..", "scala..", "com.google.protobuf..", "io.quadrat.v1..")
        .check(CLASSES);
  }
}
