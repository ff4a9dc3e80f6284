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
      packages("", "geometry index clustering grid server client cli");
  private static final List<String> GRID =
      packages("grid.", "core codec store protocol actor wire cell registry world node call watch");
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(
              location -> !location.contains("/v1/") && !location.contains("/quadrat/wire/"))
          .importPackages("io.quadrat");

  @Test
  void aPackageDependsOnlyOnThoseBeforeIt() {
    checkOrder(ORDER);
  }

  @Test
  void soDoesEachPackageOfTheGrid() {
    checkOrder(GRID);
    String[] listed = GRID.toArray(String[]::new);
    noClasses()
        .that()
        .resideInAPackage("io.quadrat.grid.*..")
        .should()
        .resideOutsideOfPackages(listed)
        .check(CLASSES);
    noClasses()
        .that()
        .resideInAnyPackage(listed)
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.quadrat.grid")
        .check(CLASSES);
  }

  @Test
  void onlyTheWireKnowsTheSchemaOfMessagesBetweenNodes() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.quadrat.grid.wire")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.quadrat.wire")
        .check(CLASSES);
  }

  @Test
  void theProtocolsAndTheLogicOfCellsAndRegistriesKnowNoAkka() {
    noClasses()
        .that()
        .resideInAnyPackage("..grid.protocol", "..grid.cell", "..grid.registry")
        .and()
        .haveSimpleNameNotContaining("Actor")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("akka..", "scala..")
        .check(CLASSES);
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

  private static void checkOrder(List<String> order) {
    for (int i = 1; i < order.size(); i++) {
      noClasses()
          .that()
          .resideInAnyPackage(order.subList(0, i).toArray(String[]::new))
          .should()
          .dependOnClassesThat()
          .resideInAPackage(order.get(i))
          .check(CLASSES);
    }
  }

  private static List<String> packages(String parent, String names) {
    return Stream.of(names.split(" ")).map(name -> "io.quadrat." + parent + name + "..").toList();
  }
}
