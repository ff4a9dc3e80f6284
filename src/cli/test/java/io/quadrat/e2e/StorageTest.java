package io.quadrat.e2e;

import static io.quadrat.client.Shapes.box;
import static io.quadrat.client.Shapes.capsule;
import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.idOf;
import static io.quadrat.client.Shapes.nearest;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.polygon;
import static io.quadrat.client.Shapes.properties;
import static io.quadrat.client.Shapes.rect;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.grpc.Status;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.server.Node;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Postgres;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Patch;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.Vector;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StorageTest {
  @TempDir Path folder;

  /** The content of the fixture folder, which every later release must open. */
  static List<Collider> samples() {
    List<Shape> shapes =
        List.of(
            point(0.1, 1e-300),
            circle(1, 2, 3),
            rect(1, 2, 3, 4),
            box(5, 6, 1, 2, 0),
            capsule(1, 2, 3, 4, 5),
            polygon(0, 0, 4, 0, 0, 4));
    List<Collider> samples =
        new ArrayList<>(
            IntStream.range(0, shapes.size())
                .mapToObj(id -> collider(id, shapes.get(id)).build())
                .toList());
    samples.add(
        collider("Zürich", point(500, 500))
            .setId(idOf("Zürich"))
            .setPriority(-3)
            .setLayers(4)
            .setMask(5)
            .setWeight(0.5)
            .setTtlSeconds(1e10)
            .setProperties(
                properties(Map.of("a", Arrays.asList(null, true, 1.5, "'; --", Map.of("b", "")))))
            .build());
    return samples;
  }

  @Test
  void opensAFolderOfStorageFormat1() throws IOException {
    try (InputStream fixture = getClass().getResourceAsStream("/format-1/quadrat.db")) {
      Files.copy(fixture, folder.resolve("quadrat.db"));
    }
    try (EmbeddedNode node = EmbeddedNode.start(Map.of("data", folder.toString()))) {
      WorldClient shapes = node.client().world("shapes");
      assertThat(shapes.get(samples().stream().mapToLong(Collider::getId).toArray()))
          .isEqualTo(samples());
      assertThat(shapes.describe().getColliderCount()).isEqualTo(samples().size());
      assertThat(shapes.describe().getWorld().getDepth()).isEqualTo(3);
      assertThat(node.client().world("globe").intersect(circle(2.35, 48.85, 1))).containsExactly(0);
      assertThat(node.client().world("space").query(nearest(1, 2, 3)).getIdsList())
          .containsExactly(1L);
    }
  }

  @Test
  void onlyAWorldOfTheFirstReleaseHasNoTranslationVectorsBetweenSpheres() throws IOException {
    try (InputStream fixture = getClass().getResourceAsStream("/format-1/quadrat.db")) {
      Files.copy(fixture, folder.resolve("quadrat.db"));
    }
    Vector at = Shapes.vector(5, 5, 500);
    for (int start = 0; start < 3; start++) {
      try (EmbeddedNode node = EmbeddedNode.start(Map.of("data", folder.toString()))) {
        WorldClient old = node.client().world("space");
        WorldClient made = node.client().world("made");
        if (start == 0) {
          node.client().create(Nodes.square().setName("made").setDimensions(3));
          old.put(collider(7, Shapes.sphere(at, 2)).build());
          made.put(collider(7, Shapes.sphere(at, 2)).build());
        }
        old.update(UpdateWorldRequest.newBuilder().setDepth(start).setHistory(start));

        assertThat(depthIn(old, Shapes.sphere(at, 1))).isZero();
        assertThat(depthIn(old, Shapes.cuboid(at, Shapes.vector(1, 1, 1))))
            .isEqualTo(3, within(1e-6));
        assertThat(depthIn(made, Shapes.sphere(at, 1))).isEqualTo(3, within(1e-6));
      }
    }
  }

  private static double depthIn(WorldClient world, Shape shape) {
    return world.query(Shapes.intersect(shape).setDetail(Detail.DETAIL_HITS)).getHits(0).getDepth();
  }

  /**
   * The worlds of the second fixture folder. The last shape of each is large, and has been moved.
   */
  static void fillWithFormat2(Quadrat quadrat) {
    double[] many = IntStream.range(0, 900).mapToDouble(i -> 10 + i * 7 % 23).toArray();
    List<Shape> flat =
        List.of(
            polygon(0, 0, 4, 0, 1, 1, 0, 4),
            Shapes.area(new double[] {0, 0, 9, 0, 0, 9}, new double[] {1, 1, 2, 1, 1, 2}),
            Shapes.compound(circle(1, 1, 1), rect(2, 2, 3, 3)),
            circle(5, 5, 50),
            Shapes.path(0.5, many));
    Vector at = Shapes.vector(1, 2, 3);
    Map.of(
            Nodes.square().setName("level").setDepth(2).setHistory(10),
            flat,
            Nodes.globe().setName("zones"),
            flat,
            Nodes.square().setName("solids").setDimensions(3).setUpAxis(UpAxis.UP_AXIS_Y),
            List.of(
                Shapes.capsule(at, Shapes.vector(4, 5, 6), 1),
                Shapes.cuboid(at, at, Shapes.rotation(at, 1)),
                Shapes.hull(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1),
                Shapes.compound(Shapes.sphere(at, 1), Shapes.cuboid(at, at)),
                Shapes.mesh(many, IntStream.range(0, 300).toArray())))
        .forEach(
            (settings, shapes) -> {
              WorldClient world = quadrat.create(settings);
              world.put(
                  IntStream.range(0, shapes.size())
                      .mapToObj(id -> collider(id, shapes.get(id)).build())
                      .toList());
              boolean solid = settings.getDimensions() == 3;
              Moves.Builder move =
                  Shapes.moves(
                      new long[] {4}, solid ? new double[] {40, 41, 42} : new double[] {40, 41});
              world.write(
                  Changes.newBuilder()
                      .setMove(
                          solid
                              ? move.addAllOrientations(List.of(0.0, 0.6, 0.0, 0.8))
                              : move.addRotations(1)));
            });
  }

  @Test
  void opensAFolderOfStorageFormat2() throws IOException {
    try (InputStream fixture = getClass().getResourceAsStream("/format-2/quadrat.db")) {
      Files.copy(fixture, folder.resolve("quadrat.db"));
    }
    fillWithFormat2(Nodes.one());
    try (EmbeddedNode node = EmbeddedNode.start(Map.of("data", folder.toString()))) {
      for (String name : List.of("level", "zones", "solids")) {
        WorldClient expected = Nodes.one().world(name);
        assertThat(node.client().world(name).describe()).isEqualTo(expected.describe());
        assertThat(node.client().world(name).get(0, 1, 2, 3, 4))
            .hasSize(5)
            .isEqualTo(expected.get(0, 1, 2, 3, 4));
        expected.delete();
      }
    }
  }

  @Test
  void theFormatRisesOnlyOnceDataNeedsIt() throws SQLException {
    for (int format : new int[] {1, 2, 3}) {
      try (EmbeddedNode node = EmbeddedNode.start(Map.of("data", folder.toString()))) {
        WorldClient world = node.client().create(Nodes.square());
        world.put(
            format == 1
                ? samples()
                : List.of(
                    collider(1, Shapes.path(1, 0, 0, 5, 5)).setGroup(format == 3 ? 7 : 0).build()));
        Patch.Builder patch = Patch.newBuilder().setCollider(Shapes.ref(1)).setLayers(2);
        world.write(Changes.newBuilder().addPatch(patch));
        Checks.invalid(
            "changes.time",
            () ->
                world.write(
                    Changes.newBuilder()
                        .setTime(Double.NaN)
                        .addPut(collider(2, point(1, 1)).setGroup(7))));
      }
      try (java.sql.Connection database =
              DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("quadrat.db"));
          ResultSet row =
              database.createStatement().executeQuery("SELECT version FROM quadrat_format")) {
        assertThat(row.getInt(1)).isEqualTo(format);
      }
    }
  }

  @Test
  void aCleanStopKeepsRelaxedWritesAndTimesToLiveRunOn() {
    Map<String, String> settings = Map.of("data", folder.toString());
    try (EmbeddedNode node = EmbeddedNode.start(settings)) {
      WorldClient world =
          node.client()
              .create(
                  Nodes.square()
                      .setName("w")
                      .setDepth(3)
                      .setDurability(Durability.DURABILITY_RELAXED));
      world.put(samples());
      world.put(collider(99, point(1, 1)).setTtlSeconds(2).build());
      world.remove(0);
    }
    try (EmbeddedNode node = EmbeddedNode.start(settings)) {
      WorldClient world = node.client().world("w");
      Waits.await("it has expired", () -> world.get(99).isEmpty());
      assertThat(world.scan(Selection.getDefaultInstance()))
          .containsExactlyInAnyOrderElementsOf(samples().subList(1, samples().size()));
    }
  }

  @Test
  void anIdleWorldLeavesMemoryAndComesBack() {
    try (EmbeddedNode node = EmbeddedNode.start(Map.of("idle-after", "400ms"))) {
      WorldClient world =
          node.client()
              .create(Nodes.square().setDepth(3).setDurability(Durability.DURABILITY_RELAXED));
      world.put(Nodes.points(1, 1, 99, 99));
      Waits.await(
          "its actors have stopped",
          () ->
              node.client().status().getNodes(0).getCellCount()
                      + node.client().status().getNodes(0).getRegistryCount()
                  == 0);
      assertThat(world.intersect(rect(0, 0, 100, 100))).containsExactly(0, 1);
    }
  }

  @Test
  void whileTheDatabaseIsDownQueriesGoOnAndSyncWritesFailUntilItIsBack() {
    try (Postgres postgres = new Postgres();
        Node node =
            Node.start(Map.of("port", 0, "database", postgres.newDatabase())).ready().join();
        Quadrat quadrat = Nodes.client(node)) {
      WorldClient world = quadrat.create(Nodes.square());
      world.put(Nodes.points(1, 1));
      postgres.stop();
      Checks.refused(
          Status.Code.UNAVAILABLE,
          "the database failed",
          () -> world.put(collider(1, point(50, 50)).build()));
      assertThat(world.intersect(point(1, 1))).containsExactly(0);
      postgres.start();
      Waits.await(
          "writes work again",
          () -> Checks.succeeds(() -> world.put(collider(1, point(50, 50)).build())));
      assertThat(world.describe().getColliderCount()).isEqualTo(2);
    }
  }
}
