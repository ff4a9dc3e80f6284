package io.quadrat.e2e;

import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.properties;
import static io.quadrat.client.Shapes.rect;
import static io.quadrat.client.Shapes.ref;
import static io.quadrat.client.Shapes.vector;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Events;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Feed;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Patch;
import io.quadrat.v1.Query;
import io.quadrat.v1.StoreCursorRequest;
import io.quadrat.v1.World;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The data folder of storage format 3, which every later release must open. Until that format is
 * released, {@code mvn test -Dquick -Dtest=Format3Test -Drewrite} writes the folder again.
 */
class Format3Test {
  private static final Path FIXTURE = Path.of("src/cli/test/resources/format-3/quadrat.db");

  @TempDir Path folder;

  @Test
  void opensAFolderOfStorageFormat3(@TempDir Path scratch) throws IOException {
    if (Boolean.getBoolean("rewrite")) {
      try (EmbeddedNode node = start(scratch)) {
        WorldClient source = fill(node.client());
        WorldClient copy =
            node.client()
                .copy(source.name(), World.newBuilder().setName("copy").setIdleSeconds(1e12));
        copy.remove(2);
        copy.move(3, 6, 6);
        fillFleet(node.client());
        node.client()
            .copy(
                "copy",
                World.newBuilder()
                    .setName("in-memory")
                    .setDurability(Durability.DURABILITY_MEMORY));
      }
      Files.createDirectories(FIXTURE.getParent());
      Files.copy(scratch.resolve("quadrat.db"), FIXTURE, StandardCopyOption.REPLACE_EXISTING);
    }
    Files.copy(FIXTURE, folder.resolve("quadrat.db"));
    WorldClient expected = fill(Nodes.one());

    try (EmbeddedNode node = start(folder)) {
      WorldClient opened = node.client().world(expected.name());
      assertThat(opened.get(1, 2, 3, 4)).hasSize(4).isEqualTo(expected.get(1, 2, 3, 4));
      assertThat(node.client().worlds())
          .extracting(World::getName)
          .containsExactly("copy", "fleet", "platforms");
      checkFleet(node.client());
      WorldClient copy = node.client().world("copy");
      assertThat(copy.get(1, 2, 4)).isEqualTo(expected.get(1, 4));
      assertThat(copy.get(3).get(0).getShape()).isEqualTo(point(6, 6));
      assertThat(copy.describe().getWorld().getIdleSeconds()).isEqualTo(1e12);
      // A patch ended the last tick, and its moves still lead there from the tick before.
      for (WorldClient world : List.of(opened, expected)) {
        world.write(
            Changes.newBuilder().setTime(2).setMove(moves(new long[] {1}, new double[] {30, 10})));
        Query.Builder halfway = intersect(point(20, 11.5)).setAt(1.5).setDetail(Detail.DETAIL_HITS);
        assertThat(world.query(halfway).getHits(0).getCollider())
            .isEqualTo(collider(1, circle(20, 10, 2)).setGroup(7).build());
      }
    } finally {
      expected.delete();
    }
  }

  /** The last shape is large, so its move and its patch are stored without its vertices. */
  private static WorldClient fill(Quadrat quadrat) {
    WorldClient world =
        quadrat.create(Nodes.square().setName("platforms").setDepth(2).setHistory(10));
    double[] many = IntStream.range(0, 900).mapToDouble(i -> 60 + i * 7 % 23).toArray();
    world.write(
        Changes.newBuilder()
            .setTime(1)
            .addPut(collider(1, circle(10, 10, 2)).setGroup(7))
            .addPut(collider(2, rect(0, 30, 9, 31)).setOneWay(vector(0, 1, 0)))
            .addPut(collider(3, point(5, 5)).setGroup(-1).setOneWay(vector(3, -4, 0)))
            .addPut(collider(4, Shapes.path(0.5, many)).setGroup(8).setOneWay(vector(1, 0, 0))));
    world.write(
        Changes.newBuilder()
            .setTime(2)
            .addPatch(Patch.newBuilder().setCollider(ref(1)).setShape(circle(0, 0, 1)))
            .addPatch(
                Patch.newBuilder().setCollider(ref(4)).setSet(properties(Map.of("open", true))))
            .setMove(moves(new long[] {4}, new double[] {70, 71})));
    return world;
  }

  private static void fillFleet(Quadrat quadrat) {
    WorldClient world = quadrat.create(Nodes.square().setName("fleet").setDepth(1));
    world.put(collider("depot", rect(0, 0, 10, 10)).build());
    world.createFeed(
        Feed.newBuilder()
            .setName("visits")
            .setZoneLayers(1)
            .setVisitorLayers(2)
            .setExitMargin(2)
            .setDwellSeconds(60)
            .setKeepSeconds(1e12));
    world.move(fix(5, 100));
    quadrat.call(
        Rpcs.STORE_CURSOR,
        StoreCursorRequest.newBuilder()
            .setWorld("fleet")
            .setName("visits")
            .setReader("billing")
            .setCursor(world.feeds().get(0).getCursor())
            .build());
    world.move(fix(11, 110));
  }

  /** The van is still inside, by the margin, and its dwell is still to come. */
  private static void checkFleet(Quadrat quadrat) {
    WorldClient world = quadrat.world("fleet");
    assertThat(world.move(fix(50, 105)).getStaleKeysList()).containsExactly("van");
    world.move(fix(13, 310));
    assertThat(Events.read(quadrat, Events.of(world, "visits")))
        .extracting(Events::line)
        .containsExactly("van ENTER depot PUT", "van DWELL depot TIME", "van EXIT depot MOVE");
    assertThat(Events.read(quadrat, Events.of(world, "visits").setReader("billing")))
        .extracting(event -> Math.round(event.getTime()))
        .containsExactly(160L, 210L);
  }

  private static Moves.Builder fix(double x, double time) {
    return moves(List.of("van"), new double[] {x, 5})
        .addObserved(time)
        .setCreate(Collider.newBuilder().setShape(point(0, 0)).setLayers(2));
  }

  private static EmbeddedNode start(Path data) {
    return EmbeddedNode.start(Map.of("data", data.toString()));
  }
}
