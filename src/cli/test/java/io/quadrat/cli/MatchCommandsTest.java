package io.quadrat.cli;

import static io.quadrat.cli.CommandTest.run;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.cli.CommandTest.Outcome;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Durability;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.World;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MatchCommandsTest {
  @TempDir Path folder;
  private final String name = Nodes.square().getName();

  @Test
  void aCopyHasItsLevelsSpaceAndCollidersAndItsOwnSettings() {
    WorldClient level =
        Nodes.one().create(Nodes.square().setDimensions(3).setUpAxis(UpAxis.UP_AXIS_Y));
    level.put(Shapes.collider(1, Shapes.point(1, 2, 3)).build());

    succeeds(
        "create", name, "--copy-of", level.name(), "--memory", "--idle", "600", "--history", "9");

    assertThat(settings(name))
        .returns(UpAxis.UP_AXIS_Y, World::getUpAxis)
        .returns(Durability.DURABILITY_MEMORY, World::getDurability)
        .returns(600.0, World::getIdleSeconds)
        .returns(9.0, World::getHistory);
    assertThat(Nodes.one().world(name).get(1)).isEqualTo(level.get(1));
  }

  @Test
  void aFileIsLoadedOnTopOfACopyAndLeavesTheLevelAlone() throws IOException {
    WorldClient level = Nodes.one().create(Nodes.globe());
    level.put(Shapes.collider(1, Shapes.point(1, 2)).build());

    succeeds("load", name, file("id,x,y\n2,5,5\n"), "--copy-of", level.name(), "--relaxed");

    assertThat(Nodes.one().world(name).get(1, 2)).hasSize(2);
    assertThat(level.get(1, 2)).hasSize(1);
    assertThat(settings(name).getDurability()).isEqualTo(Durability.DURABILITY_RELAXED);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--memory|another durability",
        "--idle=5|another --idle",
        "--history=8|another --history",
        "--copy-of=other|--copy-of makes a new one"
      })
  void aLoadCanBeRepeatedButCannotChangeItsWorld(String option, String problem) throws IOException {
    String file = file("id,x,y\n2,5,5\n");
    succeeds("load", name, file, "--relaxed", "--history", "30");
    succeeds("load", name, file, "--relaxed", "--history", "30");
    assertThat(run("load", name, file, option).err()).contains(name, problem).hasLineCount(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--copy-of=absent|--memory|absent",
        "--relaxed|--memory|not both",
        "--idle=0.5|--memory|idle_seconds"
      })
  void badSettingsMakeNoWorld(String one, String other, String problem) throws IOException {
    for (Outcome refused :
        List.of(
            run("create", name, "--geographic", one, other),
            run("load", name, file("x,y\n5,5\n"), one, other))) {
      assertThat(refused.err().lines().filter(line -> line.startsWith("quadrat: ")))
          .singleElement()
          .asString()
          .contains(problem);
    }
    assertThat(Nodes.one().worlds()).map(World::getName).doesNotContain(name);
  }

  @Test
  void anExportOfAMatchLoadsAsOneUnlessToldOtherwise() throws IOException {
    succeeds("create", name, "--bounds", "0,0,9,9", "--memory", "--idle", "600");
    String export = succeeds("export", name).out();
    assertThat(export).startsWith("{\"quadrat\":3,");

    assertThat(succeeds("load", name + "-same", file(export)).err())
        .contains("--no-memory", "--idle 0");
    assertThat(settings(name + "-same").toBuilder().setName(name).build())
        .isEqualTo(settings(name));

    assertThat(succeeds("load", name + "-kept", file(export), "--no-memory", "--idle", "0").err())
        .doesNotContain("--no-memory", "--idle 0");
    assertThat(succeeds("export", name + "-kept").out())
        .startsWith("{\"quadrat\":1,")
        .contains("DURABILITY_SYNC")
        .doesNotContain("idle");
  }

  @Test
  void worldsListsEveryPageOfAPrefix() {
    Nodes.one().create(Nodes.square().setName(name));
    List<WorldClient> matches =
        IntStream.rangeClosed(0, WorldsCommand.PAGE)
            .mapToObj(i -> Nodes.square().setName(name + "-" + i))
            .map(world -> Nodes.one().create(world.setDurability(Durability.DURABILITY_MEMORY)))
            .toList();

    assertThat(succeeds("worlds", "--prefix", name + "-").out().lines().skip(1))
        .hasSameSizeAs(matches)
        .allMatch(line -> line.startsWith(name + "-") && line.contains(" memory "));
    matches.forEach(WorldClient::delete);
  }

  private static Outcome succeeds(String... args) {
    Outcome outcome = run(args);
    assertThat(outcome.code()).as(outcome.err()).isZero();
    return outcome;
  }

  private static World settings(String world) {
    return Nodes.one().world(world).describe().getWorld();
  }

  private String file(String content) throws IOException {
    return Files.writeString(folder.resolve("file"), content).toString();
  }
}
