package io.quadrat;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> CORE = packages("", "geometry index clustering");
  private static final List<String> GRID =
      packages(
          "grid.",
          "core budget codec store protocol actor wire cell registry world node call watch");
  private static final Pattern TESTS_OR_GENERATED =
      Pattern.compile(".*(/test-classes/|-tests\\.jar|/v1/|/quadrat/wire/).*");
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(location -> !location.matches(TESTS_OR_GENERATED))
          .importPackages("io.quadrat");

  @Test
  void eachPackageOfGeometryDependsOnlyOnThoseBeforeIt() {
    List<String> parts = packages("geometry.", "plane solid parts globe query draw character");
    checkOrder(Stream.concat(Stream.of("io.quadrat.geometry"), parts.stream()).toList());
  }

  @Test
  void eachPackageOfTheIndexDependsOnlyOnThoseBeforeIt() {
    checkOrder(packages("index.", "collider tree cell search contact points time walk visit"));
  }

  @Test
  void aPackageOfTheCoreDependsOnlyOnThoseBeforeIt() {
    checkOrder(CORE);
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
  void akkasInternalClassesAreUsedInOnePlace() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.quadrat.server.http.http2")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("akka..impl..", "akka..internal..")
        .check(CLASSES);
  }

  @Test
  void theServicesKnowNothingOfHttp() {
    noClasses()
        .that()
        .resideInAnyPackage("io.quadrat.server.rpc", "io.quadrat.server.convert")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("akka.http..", "io.quadrat.server.http..")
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
