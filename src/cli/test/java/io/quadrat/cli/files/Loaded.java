package io.quadrat.cli.files;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.cli.Main;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.formats.Words;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What the real command made of a file, on a real node. */
record Loaded(WorldClient world, int code, String said) {
  static Loaded from(Path file, String... flags) {
    return into(Nodes.square().getName(), file, flags);
  }

  static Loaded into(String world, Path file, String... flags) {
    StringWriter said = new StringWriter();
    int code =
        run(
            said,
            said,
            Stream.concat(Stream.of("load", world, file.toString()), Stream.of(flags))
                .toArray(String[]::new));
    return new Loaded(Nodes.one().world(world), code, said.toString());
  }

  static String export(WorldClient world, String format) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    assertThat(run(out, err, "export", world.name(), "--format", format)).as("%s", err).isZero();
    return out.toString();
  }

  static Path fixture(String name) {
    try {
      return Path.of(Loaded.class.getResource("/files/" + name).toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  static List<Collider> all(WorldClient world) {
    return world
        .scan(Selection.getDefaultInstance())
        .sorted(Comparator.comparing(Words::name))
        .toList();
  }

  /** By name. */
  List<Collider> all() {
    assertThat(code).as(said).isZero();
    return all(world);
  }

  List<String> at(double x, double y) {
    return touching(Shapes.point(x, y));
  }

  List<String> touching(Shape shape) {
    assertThat(code).as(said).isZero();
    return world.get(world.intersect(shape)).stream().map(Words::name).sorted().toList();
  }

  String refusal() {
    assertThat(code).as(said).isEqualTo(1);
    assertThat(said).hasLineCount(1);
    return said;
  }

  private static int run(StringWriter out, StringWriter err, String... args) {
    return Main.run(
        new PrintWriter(out),
        new PrintWriter(err),
        Map.of("QUADRAT_SERVER", Nodes.lone().address()),
        args);
  }
}
