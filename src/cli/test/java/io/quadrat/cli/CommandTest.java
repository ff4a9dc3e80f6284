package io.quadrat.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.Shapes;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Collider;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandTest {
  private static final String CLEAN =
      "id,name,zip,size,longitude,latitude\n1,Orléans,00501,1.5,1.9,47.9\n2,\"a, b\",10001,2,2.35,48.85\n";

  @TempDir Path folder;

  record Outcome(int code, String out, String err) {}

  static Outcome run(String... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int code =
        Main.run(
            new PrintWriter(out),
            new PrintWriter(err),
            Map.of("QUADRAT_SERVER", Nodes.lone().address()),
            args);
    return new Outcome(code, out.toString(), err.toString());
  }

  @Test
  void aFileAsPeopleSaveItLoadsLikeACleanOne() throws IOException {
    String regional =
        "Places in France\r\n\r\n ID ;name;zip;size;Longitude;LATITUDE\r\n1;Orléans;00501;1,5;\"1,9\"; 47,9\r\n;;;;;\r\n2;a, b;10001;2;2,35;48,85";
    List<Collider> clean = loaded(CLEAN.getBytes(UTF_8));
    assertThat(clean.get(0).getProperties())
        .isEqualTo(Shapes.properties(Map.of("name", "Orléans", "zip", "00501", "size", 1.5)));
    for (byte[] saved :
        List.of(
            ("\uFEFF" + CLEAN).getBytes(UTF_8),
            CLEAN.getBytes(StandardCharsets.UTF_16),
            CLEAN.getBytes(StandardCharsets.UTF_16LE),
            regional.getBytes("windows-1252"),
            CLEAN.replace("\n1,", "\n1.0,").replace("1.5", "1.5E+00").getBytes(UTF_8))) {
      assertThat(loaded(saved)).isEqualTo(clean);
    }
  }

  @Test
  void aBadRowIsNamedAndNothingIsLoadedUnlessItIsSkipped() throws IOException {
    String file =
        Files.writeString(folder.resolve("bad.csv"), CLEAN + "3,c,1,1,37.8,-122.4\n1,d,1,1,0,0\n")
            .toString();
    String world = Nodes.square().getName();
    Outcome refused = run("load", world, file);
    assertThat(refused.code()).isEqualTo(1);
    assertThat(refused.err()).contains("line 4", "swapped").hasLineCount(1);
    assertThat(run("worlds").out()).doesNotContain(world + " ");
    assertThat(run("load", world, file, "--skip-bad").err())
        .contains("repeated in 1 row, first on line 5");
    assertThat(run("query", world, "--circle", "2.35,48.85,20000").out())
        .contains("name=a, b", "1 hit");
    assertThat(run("query", world, "--nearest", "-1,-1", "--json").out())
        .contains("\"ids\":[\"1\"]");
    assertThat(run("query", world, "--rect", "-5,-5,5,50", "--count").out())
        .isEqualToIgnoringNewLines("2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "query absent --circle 1,2,3|no world",
        "query w --circle 1,2|X,Y,R",
        "query w|give one of",
        "load w no-such-file.csv|does not exist",
        "serve --port x|port",
        "nonsense|--help",
        "status --server nowhere|HOST:PORT"
      })
  void aFailureIsOneSentence(String command, String problem) {
    Outcome outcome = run(command.split(" "));
    assertThat(outcome.code()).isNotZero();
    assertThat(outcome.err()).contains(problem).hasLineCount(1);
  }

  @Test
  void aStrayByteIsNamedAndDoesNotGarbleTheRest() throws IOException {
    Path file = Files.writeString(folder.resolve("stray.csv"), CLEAN);
    Files.write(
        file, "3,Köln,1,1,7,51".getBytes(StandardCharsets.ISO_8859_1), StandardOpenOption.APPEND);
    assertThat(run("load", "never", file.toString()).err())
        .contains("line 4 has a byte that is not UTF-8");
  }

  @Test
  void theDemoGivesRealAnswers() {
    assertThat(run("demo", "--port", "0", "--seconds", "0").out())
        .contains("3,376 airports", "San Francisco International", "LaGuardia");
  }

  @Test
  void statusNamesTheAddressThatClientsUse() {
    assertThat(run("status").out())
        .contains(" up ", "as seen from " + Nodes.lone().address())
        .doesNotContain("database");
  }

  @Test
  void aLoadSaysWhatMaySurprise() throws IOException {
    String level =
        Files.writeString(folder.resolve("l.obj"), "v 0 0 0\nv 1 0 0\nv 0 0 1\nf 1 2 3\n")
            .toString();
    String table = Files.writeString(folder.resolve("t.csv"), "lat,lon\n1,2\n").toString();
    String upright = Nodes.square().getName();
    String map = Nodes.square().getName();
    run("create", upright, "--bounds", "0,0,9,9", "--dimensions", "3");

    assertThat(run("load", upright, level).err()).contains("z up").doesNotContain("without an id");
    assertThat(run("load", Nodes.square().getName(), level).err()).doesNotContain("z up");
    assertThat(run("load", map, table).err()).doesNotContain("without an id", "exchanged");
    assertThat(run("load", map, table, "--swap").err()).contains("without an id", "exchanged");
    assertThat(run("query", upright, "--point", "1,1").err()).contains("--point takes 3");
  }

  private List<Collider> loaded(byte[] content) throws IOException {
    String world = Nodes.square().getName();
    Outcome outcome = run("load", world, Files.write(folder.resolve("file"), content).toString());
    assertThat(outcome.code()).as(outcome.err()).isZero();
    return Nodes.one().world(world).get(1, 2);
  }
}
