package io.quadrat.formats.crs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import io.quadrat.formats.json.JsonText;
import io.quadrat.geometry.globe.Sphere;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locationtech.proj4j.CRSFactory;
import org.locationtech.proj4j.Proj4jException;
import org.locationtech.proj4j.datum.Ellipsoid;

/**
 * Compares every projection that is taken with GDAL: each EPSG and Esri system by its code, its WKT
 * in both dialects and its PROJ string, and each method with unusual parameters. It needs gdal-bin.
 * With -Drewrite it first makes the list of the codes that agree anew.
 */
class ProjectionsRun {
  private static final Path LIST =
      Path.of("src/formats/main/resources/io/quadrat/formats/crs/agreed.txt");
  private static final String SCRIPT = "src/formats/test/python/systems.py";
  private static final List<String> FORMS = List.of("name", "WKT1_GDAL", "WKT1_ESRI", "PROJ");

  /** In metres, on a system's own datum. */
  private static final double PROJECTED = 1;

  /** A system is refused if most of its places are shifted further off than this. */
  private static final double SHIFTED = 100;

  private static final List<Integer> DOUBTS = List.of(Codes.SURE, 30, 100, 300, 1000);

  /** In metres. The typical one is the median of the places that GDAL has a shift for. */
  private record Errors(double projected, double shifted, double typical) {}

  @Test
  void allThatIsTakenAgreesWithGdal(@TempDir Path folder) throws Exception {
    List<JsonNode> systems = askGdal(folder.resolve("systems.jsonl"));
    Codes codes = System.getProperty("rewrite") == null ? Codes.SHOWN : rewrite(systems);
    List<String> wrong = new ArrayList<>();
    Map<String, Integer> taken = new TreeMap<>();
    Set<Integer> unseen = new TreeSet<>(codes.doubts().keySet());
    for (JsonNode system : systems) {
      String name = system.get("name").asText();
      for (String form : FORMS) {
        if (form.equals("PROJ") && name.matches("EPSG:804[45]")) {
          // GDAL's string for these leaves out that their axes point south and west.
          continue;
        }
        Crs.Definition definition = definition(system.path(form).asText(), codes);
        if (definition == null) {

          continue;
        }
        Crs crs = new Crs(definition, codes);
        Errors errors = errors(definition, codes, system);
        taken.merge(name.startsWith("+") ? "unusual" : form, 1, Integer::sum);
        unseen.remove(form.equals("name") ? definition.shiftOf() : 0);
        // GDAL leaves the shift out of a PROJ string.
        if (!(errors.projected <= PROJECTED)
            || (!form.equals("PROJ") && !(errors.shifted <= crs.doubt()))) {
          wrong.add(name + " as " + form + ": " + errors + " " + crs.definition());
        }
      }
    }
    System.out.println("Taken, of " + systems.size() + " systems: " + taken);

    assertThat(wrong).isEmpty();
    assertThat(unseen).as("codes that were not compared").isEmpty();
    // Refusing is no way to pass.
    assertThat(FORMS)
        .allSatisfy(
            form -> assertThat(taken.get(form)).isGreaterThan(form.equals("name") ? 5500 : 8500));
  }

  private static List<JsonNode> askGdal(Path answer) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of("/usr/bin/python3", SCRIPT));
    command.addAll(unusual());

    Process gdal =
        new ProcessBuilder(command)
            .redirectOutput(answer.toFile())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    assertThat(gdal.waitFor()).as("the exit code of GDAL's Python, from gdal-bin").isZero();

    try (Stream<String> lines = Files.lines(answer)) {
      return lines.map(JsonText::parse).filter(system -> !system.get("places").isEmpty()).toList();
    }
  }

  /** What no listed system may have. GDAL leaves out those that make no sense. */
  private static List<String> unusual() {
    List<String> methods =
        List.of(
            "tmerc",
            "utm +zone=32",
            "lcc +lat_1=40",
            "lcc +lat_1=40 +lat_2=60",
            "lcc +lat_1=40 +lat_2=0",
            "aea +lat_1=40",
            "aea +lat_2=40",
            "aea +lat_1=40 +lat_2=60",
            "laea",
            "aeqd",
            "merc",
            "stere",
            "sterea",
            "somerc",
            "omerc +lonc=9 +alpha=30",
            "omerc +lonc=9 +alpha=130",
            "omerc +lonc=9 +alpha=-30 +gamma=10 +no_uoff",
            "omerc +lonc=9 +gamma=20",
            "omerc +lonc=9 +alpha=30 +no_uoff",
            "cass",
            "cea",
            "krovak",
            "eqc",
            "sinu",
            "mill",
            "moll",
            "robin",
            "gall",
            "eck4",
            "eck6");
    List<String> places = List.of("", "+lat_0=50", "+lat_0=-10", "+lat_0=90");
    List<String> others =
        List.of(
            "",
            "+lon_0=12 +x_0=7000 +y_0=-900 +units=ft",
            "+k=0.9",
            "+lat_ts=55",
            "+lat_ts=55 +k=0.9",
            "+axis=wsu +x_0=7000 +pm=paris");
    List<String> earths = List.of("+ellps=WGS84", "+R=6378137 +datum=WGS84", "+a=6370000");
    return Lists.cartesianProduct(methods, places, others, earths).stream()
        .map(words -> "+proj=" + String.join(" ", words))
        .toList();
  }

  /** Null if it is refused. */
  private static Crs.@Nullable Definition definition(String text, Codes codes) {
    try {
      Crs.Definition definition = Crs.define(text, codes);
      assertThat(new Crs(definition, codes).describe()).isNotEmpty();
      return definition;
    } catch (IllegalArgumentException | NoSuchElementException | Proj4jException e) {
      return null;
    }
  }

  private static Errors errors(Crs.Definition definition, Codes codes, JsonNode system) {
    Crs crs = new Crs(definition, codes);
    Crs unshifted =
        new Crs(
            new Crs.Definition("", withoutShift(crs.definition()), definition.degreesPerUnit(), 0),
            codes);
    List<JsonNode> places = system.get("places").valueStream().toList();
    List<JsonNode> moved =
        places.stream()
            .filter(place -> metres(numbers(place, 2), numbers(place, 4)) > 0.01)
            .toList();
    double[] typical = errors(crs, moved.isEmpty() ? places : moved, 4);
    return new Errors(
        errors(unshifted, places, 2)[places.size() - 1],
        errors(crs, places, 4)[places.size() - 1],
        typical[typical.length / 2]);
  }

  /** Ascending. */
  private static double[] errors(Crs crs, List<JsonNode> places, int column) {
    return places.stream()
        .mapToDouble(
            place -> {
              try {
                return metres(crs.toDegrees(numbers(place, 0)), numbers(place, column));
              } catch (IllegalArgumentException e) {
                // Cassini refuses the places that its series does not reach.
                return crs.definition().contains("+proj=cass") ? 0 : Double.POSITIVE_INFINITY;
              }
            })
        .sorted()
        .toArray();
  }

  private static String withoutShift(String definition) {
    Ellipsoid earth =
        new CRSFactory().createFromParameters("", definition).getProjection().getEllipsoid();
    return definition.replaceAll("\\+(datum|towgs84|ellps|a|b)=\\S*", "")
        + " +a="
        + earth.getA()
        + " +b="
        + earth.getB();
  }

  private static double[] numbers(JsonNode place, int column) {
    return new double[] {place.get(column).asDouble(), place.get(column + 1).asDouble()};
  }

  private static double metres(double[] a, double[] b) {
    return Sphere.distance(a[0], a[1], b[0], b[1]);
  }

  private static Codes rewrite(List<JsonNode> systems) throws IOException {
    Codes all =
        new Codes(
            IntStream.range(0, 200_000)
                .filter(Codes::isListed)
                .boxed()
                .collect(Collectors.toMap(code -> code, code -> 0)));
    Map<Integer, Integer> doubts = new TreeMap<>();
    for (JsonNode system : systems) {
      Crs.Definition definition = definition(system.get("name").asText(), all);
      if (definition != null
          && Codes.name(definition.shiftOf()).equals(system.get("name").asText())) {
        Errors errors = errors(definition, all, system);
        if (errors.projected <= PROJECTED
            && errors.typical <= SHIFTED
            && errors.shifted <= Collections.max(DOUBTS)) {
          doubts.put(definition.shiftOf(), doubt(errors));
        }
      }
    }
    // A text without a code has the doubt of its datum, which must cover all that lies on it.
    for (JsonNode system : systems) {
      for (String form : List.of("WKT1_GDAL", "WKT1_ESRI")) {
        Crs.Definition definition = definition(system.path(form).asText(), new Codes(doubts));
        Errors errors = definition == null ? null : errors(definition, all, system);
        if (errors != null && errors.projected <= PROJECTED) {
          doubts.computeIfPresent(
              definition.shiftOf(), (code, doubt) -> Math.max(doubt, doubt(errors)));
        }
      }
    }
    Files.write(LIST, lines(doubts));
    return Codes.parse(Files.readAllLines(LIST));
  }

  private static int doubt(Errors errors) {
    return DOUBTS.stream()
        .filter(doubt -> errors.shifted <= doubt)
        .findFirst()
        .orElse(1000 * (int) Math.ceil(errors.shifted / 1000));
  }

  private static List<String> lines(Map<Integer, Integer> doubts) {
    List<String> lines =
        new ArrayList<>(
            List.of(
                "# Written by ProjectionsRun: the systems that agree with GDAL, after the most metres by which",
                "# their datum's shift differs from GDAL's."));
    Map<Integer, RangeSet<Integer>> byDoubt = new TreeMap<>();
    doubts.forEach(
        (code, doubt) ->
            byDoubt
                .computeIfAbsent(doubt, first -> TreeRangeSet.create())
                .add(Range.closedOpen(code, code + 1)));
    byDoubt.forEach(
        (doubt, codes) -> {
          List<String> ranges =
              codes.asRanges().stream()
                  .map(
                      range ->
                          range.lowerEndpoint()
                              + (range.contains(range.lowerEndpoint() + 1)
                                  ? "-" + (range.upperEndpoint() - 1)
                                  : ""))
                  .toList();
          Lists.partition(ranges, 10)
              .forEach(some -> lines.add(doubt + " " + String.join(" ", some)));
        });
    return lines;
  }
}
