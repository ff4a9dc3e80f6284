package io.quadrat.cli;

import static io.quadrat.cli.CommandTest.run;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.Shapes;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tables of command and reply. */
class QueryCommandTest {
  @TempDir static Path folder;

  @BeforeAll
  static void fill() throws IOException {
    assertThat(run("create", "cli-globe", "--geographic").out()).contains("Created cli-globe.");
    run("create", "cli-plane", "--bounds", "0,0,100,100", "--depth", "2", "--history", "10");
    run(
        "create",
        "cli-level",
        "--bounds",
        "0,0,40,40",
        "--dimensions",
        "3",
        "--up",
        "y",
        "--relaxed");
    Nodes.one()
        .world("cli-globe")
        .put(
            place("here", 0, 0, Map.of("size", 1, "zip", "00501", "open", true)),
            place("east", 0.2, 0, Map.of("size", 5, "zip", "7", "name", "a, b")),
            place("north", 0, 0.4, Map.of("size", 9, "name", "a")),
            place("far", -179.9, 0, Map.of()),
            Shapes.collider("road", Shapes.path(0, 0.1, -5, 0.1, 5)).setLayers(2).build());
    Nodes.one()
        .world("cli-plane")
        .write(
            Changes.newBuilder()
                .setTime(1)
                .addPut(Shapes.collider("ball", Shapes.circle(10, 11, 1)))
                .addPut(Shapes.collider("floor", Shapes.rect(0, 0, 100, 10)))
                .addPut(Shapes.collider("wall", Shapes.rect(50, 10.5, 60, 50)).setLayers(2))
                .addPut(
                    Shapes.collider(
                            "guard",
                            Shapes.compound(Shapes.circle(80, 30, 1), Shapes.circle(80, 33, 1)))
                        .setGroup(-1)));
    Nodes.one()
        .world("cli-level")
        .put(
            Shapes.collider("ground", Terrain.of(40, 20, (x, z) -> 2)).build(),
            Shapes.collider("ball", Shapes.sphere(Shapes.vector(5, 9, 7), 1)).build());
    Files.writeString(
        folder.resolve("zones.json"),
        """
        {"type": "FeatureCollection", "features": [
          {"type": "Feature", "geometry": null},
          {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [
            [[-1, -1], [1, -1], [1, 0.3], [-1, 0.3], [-1, -1]], [[-0.05, -0.2], [0.05, -0.2], [0, 0.2], [-0.05, -0.2]]]}},
          {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [[[179, -1], [-179, -1], [-179, 1], [179, 1], [179, -1]]]}}]}
        """);
    Files.writeString(folder.resolve("empty.json"), "{\"type\": \"Point\", \"coordinates\": []}");
    Files.writeString(
        folder.resolve("bad.json"), "{\"type\": \"Polygon\", \"coordinates\": [[1, 2]]}");
    Files.writeString(folder.resolve("table.csv"), "x,y\n1,2\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      cli-globe --circle 0,0,30km | here east road
      cli-globe --circle 0,0,30000 --within | here east
      cli-globe --circle 0,0,30MI --kind point | here east north
      cli-globe --circle 0,0,30mi --layers 2 | road
      cli-globe --box 0,0,50km,10km,0 --kind point | here east
      cli-globe --box 0,0,100km,10km,90 | here north
      cli-globe --box 0.2,0.2,100km,1km,135 --kind point | north
      cli-globe --box 179.9,0,50km,1km,0 | far
      cli-globe --nearest 0.3,0 --limit 9 --max-distance 12km | east
      cli-globe --path 0,0.1,0,0.3 --buffer 0.11deg --kind point | here north
      cli-globe --polygon -1,-1,0.05,0,-1,1 | here
      cli-globe --point 0.1,3 | road
      cli-globe --region DIR/zones.json | east far road
      cli-globe --region DIR/zones.json --buffer 12km | here east north far road
      cli-globe --rect -1,-1,1,1 --where size>1 | east north
      cli-globe --rect -1,-1,1,1 --where size>=1 --where size<9 | here east
      cli-globe --rect -1,-1,1,1 --where size=5..9 | east north
      cli-globe --rect -1,-1,1,1 --where size=5.. --where size=..9 | east north
      cli-globe --rect -1,-1,1,1 --where size=1,9 | here north
      cli-globe --rect -1,-1,1,1 --where zip=00501,7 | here east
      cli-globe --rect -1,-1,1,1 --where open=true | here
      cli-plane --collider ball --at 1 | floor
      cli-plane --collider ball --cast 80,0 | floor wall
      cli-plane --collider ball --cast 80,0 --blocking | wall
      cli-plane --rect 0,20,100,40 --exclude-groups 3,18446744073709551615 | wall
      cli-plane --circle 20,30,70 --layers 1 --sight 2 | ball floor
      cli-level --rect 0,5,0,10,10,10 | ball
      cli-level --circle 5,2.5,7,1 | ground
      cli-level --shape {"capsule":{"x1":5,"z1":7,"x2":5,"y2":20,"z2":7}} | ball ground
      """)
  void aQueryFinds(String options, String keys) {
    CommandTest.Outcome outcome = typed("query " + options);
    assertThat(outcome.err()).isEmpty();
    assertThat(
            outcome
                .out()
                .lines()
                .skip(1)
                .map(line -> line.replaceFirst(" .*", ""))
                .filter(word -> !word.matches("\\d+")))
        .containsExactlyInAnyOrder(keys.split(" "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      query cli-plane --point 0,20 --cast 80,0 | wall 50 50,20 -1,0 rect
      query cli-level --point 1.5,10,0.25 --cast 0,-20,0 | ground 8 1.5,2,0.25 0,1,0 mesh triangle 0
      query cli-plane --point 70,33 --cast 20,0 | guard 9 79,33 -1,0 compound part 1
      query cli-level --nearest 30,5,30 | ground 3.0 mesh around 20,2,20
      watch cli-level --rect 0,0,0,9,3,9 --updates 1 | entered ground mesh around 20,2,20
      watch cli-globe --circle 0,0,25km --follow here --where size=5 --updates 1 | entered east 0.2,0
      dbscan cli-globe --eps 25km --min-points 2 --where size>0 | 1 cluster and 1 noise point
      dbscan cli-level --eps 1 --min-points 1 | 5.0000,9.0000,7.0000
      clusters cli-globe --where size<9 | 2 0.1000,0.0000
      clusters cli-level --zoom 5 | 1 5.0000,7.0000 ball
      create cli-other --geographic --capacity 50 --json | "capacity":50
      worlds | DIMENSIONS
      """)
  void aCommandPrints(String command, String text) {
    CommandTest.Outcome outcome = typed(command);
    assertThat(outcome.out().replaceAll(" +", " ")).as(outcome.err()).contains(text);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      query cli-plane --circle 1,2,3km | plain number in a planar world
      query cli-globe --circle 1,2,3parsecs | one of m, km
      query cli-globe --circle 1km,2,3 | X,Y,R
      query cli-globe --box 0,0,30000km,1,0 | diagonal
      query cli-globe --point 1,2 --buffer 3 | --buffer needs
      query cli-globe --point 1,2 --where size!=3 | --where takes
      query cli-globe --point 1,2 --where size>big | --where takes
      query cli-globe --point 1,2 --kind blob | point, circle
      query cli-globe --point 1,2 --exclude-groups -1 | --exclude-groups takes
      query cli-plane --circle 1,2,3 --sight 4294967296 | --sight takes
      query cli-globe --point 1,2 --cast 1,1 | this one is geographic
      query cli-globe --region DIR/absent.json | does not exist
      query cli-globe --region DIR/empty.json | has no geometry
      query cli-globe --region DIR/bad.json | a coordinate is missing
      query cli-globe --region DIR/table.csv | table.csv is not GeoJSON
      query cli-plane --nearest 1,2 --cast 1,1 | --cast starts from a region
      query cli-plane --shape {"blob":1} | --shape cannot be read
      query cli-level --rect 0,0,1,1 | MIN_Z
      create cli-none | --bounds
      create cli-globe --geographic | exists
      """)
  void aMistakeIsNamed(String command, String problem) {
    CommandTest.Outcome outcome = typed(command);
    assertThat(outcome.code()).isEqualTo(1);
    assertThat(outcome.err()).contains(problem).hasLineCount(1);
  }

  @Test
  void runBareItShowsItsCommands() {
    assertThat(run().code()).isZero();
    assertThat(run().out()).contains("create", "query", "Start with: quadrat demo");
    assertThat(run("worlds", "--help").out()).doesNotContain("Start with");
    assertThat(run("help", "worlds").out()).isEqualTo(run("worlds", "--help").out());
  }

  private static CommandTest.Outcome typed(String command) {
    return run(
        Stream.of(command.split(" "))
            .map(word -> word.replace("DIR", folder.toString()))
            .toArray(String[]::new));
  }

  private static Collider place(String key, double x, double y, Map<String, ?> properties) {
    return Shapes.collider(key, Shapes.point(x, y))
        .setProperties(Shapes.properties(properties))
        .build();
  }
}
