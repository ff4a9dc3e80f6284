package io.quadrat.cli.files;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.World;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExportsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"export-1.jsonl", "export-2.jsonl", "export-3.jsonl"})
  void aStoredExportLoadsAndIsWrittenAgainAsItWas(String name) throws IOException {
    Loaded loaded = Loaded.from(Loaded.fixture(name));
    assertThat(loaded.all()).hasSizeGreaterThan(4);
    assertThat(
            Loaded.export(loaded.world(), "native")
                .replace('"' + loaded.world().name() + '"', "\"level\"")
                .lines())
        .containsExactlyInAnyOrderElementsOf(Files.readAllLines(Loaded.fixture(name)));
  }

  @Test
  void anExportThatBecameOneListOrHasItsVersionAsTextLoadsAsItWas() throws IOException {
    Path fixture = Loaded.fixture("export-3.jsonl");
    List<Collider> expected = Loaded.from(fixture).all();
    for (String changed :
        List.of(
            "[" + String.join(",\n", Files.readAllLines(fixture)) + "]",
            Files.readString(fixture).replace("\"quadrat\":3", "\"quadrat\":\"3\""))) {
      assertThat(Loaded.from(Files.writeString(folder.resolve("export"), changed)).all())
          .isEqualTo(expected);
    }
  }

  @Test
  void theSecondFormatIsWrittenOnlyWhenTheFirstCannotHoldTheWorld() {
    assertThat(
            List.of(
                version(Nodes.square(), Shapes.polygon(0, 0, 4, 0, 0, 4)),
                version(Nodes.globe(), Shapes.point(1, 2)),
                version(Nodes.square().setDimensions(3), Shapes.sphere(Shapes.vector(1, 2, 3), 1))))
        .containsOnly('1');
    assertThat(
            List.of(
                version(Nodes.square(), Shapes.polygon(0, 0, 4, 0, 1, 1, 0, 4)),
                version(Nodes.square(), Shapes.path(0, 0, 0, 1, 1)),
                version(Nodes.globe(), Shapes.circle(1, 2, 3)),
                version(Nodes.globe(), Shapes.rect(1, 2, 3, 4)),
                version(Nodes.globe(), Shapes.polygon(0, 0, 4, 0, 0, 4)),
                version(Nodes.square().setHistory(5), Shapes.point(1, 2)),
                version(
                    Nodes.square().setDimensions(3).setUpAxis(UpAxis.UP_AXIS_Y),
                    Shapes.point(1, 2, 3))))
        .containsOnly('2');
  }

  @Test
  void theThirdFormatIsWrittenOnlyForOneWayOrAGroup() {
    Collider point = Shapes.collider(1, Shapes.point(1, 2)).build();
    WorldClient world = Nodes.one().create(Nodes.square());
    for (Collider.Builder marked :
        List.of(
            point.toBuilder().setGroup(7), point.toBuilder().setOneWay(Shapes.vector(0, 1, 0)))) {
      world.put(marked.build());
      assertThat(Loaded.export(world, "native")).startsWith("{\"quadrat\":3,");
    }
    world.put(point);
    assertThat(Loaded.export(world, "native")).startsWith("{\"quadrat\":1,");
  }

  @ParameterizedTest
  @CsvSource({
    "globe,geojson",
    "globe,csv",
    "globe,kml",
    "plane,geojson",
    "plane,csv",
    "space,geojson",
    "space,csv"
  })
  void everyExportLoadsBackWhole(String space, String format) throws IOException {
    WorldClient world =
        space.equals("globe")
            ? Nodes.one().create(Nodes.globe())
            : Loaded.from(
                    Loaded.fixture(space.equals("plane") ? "export-1.jsonl" : "export-2.jsonl"))
                .world();
    io.quadrat.v1.Shape point = space.equals("space") ? Shapes.point(1, 2, 3) : Shapes.point(1, 2);
    Map<String, Object> odd =
        new HashMap<>(
            Map.of(
                "id",
                "x",
                "lat",
                5,
                "r",
                1e-9,
                "zip",
                "12",
                "=f",
                "=1",
                " pad ",
                " a\r\n\u0001",
                "quadrat",
                "'-",
                "none",
                "",
                "deep",
                Map.of("a", List.of(true, 1)),
                "name",
                7));
    odd.put("null", null);
    world.put(
        Stream.of("-Nabc", "420", "7.0", "'=x", " a ", "Total", "a.1", "<&\"")
            .map(
                key ->
                    Shapes.collider(key, point)
                        .setProperties(Shapes.properties(Map.of("zip", 12, "note", "NA")))
                        .build())
            .toList());
    world.put(
        Shapes.collider(12_345_678, point).setProperties(Shapes.properties(odd)).build(),
        Shapes.collider(-2, point).setLayers(0).setWeight(2).build(),
        Shapes.collider(201, point).setGroup(-7).build());
    if (!space.equals("globe")) {
      world.put(
          Shapes.collider(202, point)
              .setOneWay(Shapes.vector(1, 3, space.equals("space") ? 7 : 0))
              .build());
    }
    if (!space.equals("space")) {
      world.put(
          Shapes.collider(101, Shapes.circle(1, 2, 3)).build(),
          Shapes.collider(102, Shapes.rect(1, 2, 3, 4)).build(),
          Shapes.collider(103, Shapes.path(5, 0, 0, 1, 1)).build(),
          Shapes.collider(104, Shapes.path(0, 0, 0, 1, 1)).build(),
          Shapes.collider(105, Shapes.area(new double[] {0, 0, 9, 0, 0, 9})).build(),
          Shapes.collider(106, Shapes.polygon(0, 0, 4, 0, 1, 1, 0, 4, 0, 0)).build(),
          Shapes.collider(107, Shapes.compound(point, Shapes.circle(3, 4, 5))).build());
    }
    Loaded back =
        Loaded.from(Files.writeString(folder.resolve("export"), Loaded.export(world, format)));
    assertThat(closed(back.all())).containsExactlyElementsOf(closed(Loaded.all(world)));
    assertThat(back.world().describe().getWorld().getSpace())
        .isEqualTo(world.describe().getWorld().getSpace());
  }

  @Test
  void aCsvOfPlainPointsHasNoFurtherColumn() {
    WorldClient world = Nodes.one().create(Nodes.globe());
    world.put(
        Shapes.collider("a", Shapes.point(1, 2))
            .setProperties(Shapes.properties(Map.of("name", "Quay")))
            .build());
    assertThat(Loaded.export(world, "csv").lines())
        .containsExactly("id,longitude,latitude,name", "a,1,2,Quay");
  }

  private static char version(World.Builder settings, io.quadrat.v1.Shape shape) {
    WorldClient world = Nodes.one().create(settings);
    world.put(Shapes.collider(1, shape).build());
    return Loaded.export(world, "native").charAt("{\"quadrat\":".length());
  }

  /** GeoJSON and KML repeat a ring's first vertex at its end. */
  private static List<Collider> closed(List<Collider> colliders) {
    return colliders.stream()
        .map(
            collider -> {
              List<Double> xy = collider.getShape().getPolygon().getXyList();
              if (xy.isEmpty() || xy.subList(0, 2).equals(xy.subList(xy.size() - 2, xy.size()))) {
                return collider;
              }
              Collider.Builder ring = collider.toBuilder();
              ring.getShapeBuilder().getPolygonBuilder().addAllXy(xy.subList(0, 2));
              return ring.build();
            })
        .toList();
  }
}
