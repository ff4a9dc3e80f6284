package io.quadrat.e2e;

import static io.quadrat.client.Shapes.box;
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

import com.google.protobuf.Struct;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Shapes;
import io.quadrat.client.Watcher;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Filter;
import io.quadrat.v1.Hit;
import io.quadrat.v1.Patch;
import io.quadrat.v1.Query;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.Vector;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.WatchResponse;
import io.quadrat.v1.WriteReport;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(90)
class PatchTest {
  static final int IDS = 24;
  static final Shape ALL = rect(0, 0, 100, 100);

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void ofManyClaimsOneWinsAndMaySendItsOwnAgain(int nodes) {
    WorldClient world = Nodes.of(nodes).create(Nodes.square().setDepth(2));
    world.put(
        collider("sword", point(3, 4))
            .setProperties(properties(Map.of("owner", "", "edge", 2)))
            .build());
    Function<Integer, WriteReport> claim =
        player ->
            (nodes == 1 ? Nodes.one() : Nodes.three(player))
                .world(world.name())
                .write(
                    Changes.newBuilder()
                        .addPatch(
                            Patch.newBuilder()
                                .setCollider(ref("sword"))
                                .setSet(properties(Map.of("owner", player)))
                                .setExpect(properties(Map.of("owner", "")))));

    List<WriteReport> reports =
        IntStream.range(0, 20)
            .mapToObj(
                player ->
                    CompletableFuture.supplyAsync(
                        () -> claim.apply(player), task -> new Thread(task).start()))
            .toList()
            .stream()
            .map(CompletableFuture::join)
            .toList();

    WriteReport lost =
        WriteReport.newBuilder()
            .addUnmatchedIds(Shapes.idOf("sword"))
            .addUnmatchedKeys("sword")
            .build();
    assertThat(Collections.frequency(reports, lost)).isEqualTo(19);
    int winner = reports.indexOf(WriteReport.getDefaultInstance());
    assertThat(claim.apply(winner)).isEqualTo(WriteReport.getDefaultInstance());
    assertThat(world.getKeys("sword").get(0).getProperties())
        .isEqualTo(properties(Map.of("owner", winner, "edge", 2)));
    assertThat(
            world
                .write(Changes.newBuilder().addPatch(Patch.newBuilder().setCollider(ref("shield"))))
                .getUnknownKeysList())
        .containsExactly("shield");
  }

  @Test
  void aWatchHearsOfAPatchThatChangesSomething() {
    WorldClient world = Nodes.three(0).create(Nodes.square().setDepth(3));
    world.put(collider(1, circle(50, 50, 1)).build(), collider(2, circle(70, 50, 1)).build());
    Filter first = Filter.newBuilder().setLayers(1).build();
    try (Watcher watcher =
        world.watch(WatchRequest.newBuilder().setRegion(circle(50, 50, 10)).setFilter(first))) {
      watcher.next();
      write(world, patch(1).setSet(properties(Map.of("hp", 3))));
      assertThat(watcher.next().getMovedList()).isEqualTo(world.get(1));
      write(world, patch(1).setSet(properties(Map.of("hp", 3))));
      write(world, patch(2).setShape(circle(0, 0, 15)));
      WatchResponse grown = watcher.next();
      assertThat(grown.getEnteredList()).containsExactly(collider(2, circle(70, 50, 15)).build());
      assertThat(grown.getMovedList()).isEmpty();
      write(world, patch(1).setLayers(2));
      assertThat(watcher.next().getExitedList()).containsExactly(1L);
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "3, 3"})
  void aBadPatchIsRefusedByNameAndNothingOfItsBatchIsApplied(int nodes, int depth) {
    WorldClient world = Nodes.of(nodes).create(Nodes.square().setDepth(depth).setHistory(5));
    Struct half = properties(Map.of("a", "x".repeat(9000)));
    Struct other = properties(Map.of("b", "x".repeat(9000)));
    Changes.Builder fill = Changes.newBuilder().setTime(1);
    LongStream.range(0, IDS)
        .forEach(id -> fill.addPut(collider(id, point(5, 5)).setProperties(half)));
    world.write(fill);
    Map.of(
            "collider: needs an id or a key", Patch.newBuilder().setLayers(2),
            "shape: is missing", patch(1).setShape(Shape.getDefaultInstance()),
            "shape.circle.radius", patch(1).setShape(circle(0, 0, -1)),
            "set.hp: must be finite", patch(1).setSet(properties(Map.of("hp", Double.NaN))),
            "expect.hp: must be finite", patch(1).setExpect(properties(Map.of("hp", Double.NaN))),
            "unset[0]: names a property that set has", patch(1).setSet(half).addUnset("a"),
            "set: with the stored properties, 18024 bytes are past", patch(1).setSet(other))
        .forEach(
            (text, bad) -> {
              Changes.Builder changes =
                  Changes.newBuilder().setTime(2).addPatch(patch(1).setLayers(2)).addPatch(bad);
              LongStream.range(2, IDS).forEach(changes::addRemove);
              Checks.invalid("changes.patch[1]." + text, () -> world.write(changes));
            });
    Checks.invalid(
        "patch[0].set",
        () ->
            world.write(
                Changes.newBuilder()
                    .addPut(collider(99, point(1, 1)).setProperties(half))
                    .addPatch(patch(99).setSet(other))));
    assertThat(world.scan(Selection.getDefaultInstance()))
        .containsExactlyInAnyOrderElementsOf(fill.getPutList());

    // Each of these meets less than is stored, or does not apply.
    WriteReport report =
        world.write(
            Changes.newBuilder()
                .setTime(1.5)
                .addRemove(1)
                .addPatch(patch(1).setSet(other))
                .addPut(collider(2, point(1, 1)))
                .addPatch(patch(2).setSet(other))
                .addPatch(patch(3).addUnset("a"))
                .addPatch(patch(3).setSet(other))
                .addPatch(patch(4).setSet(other).setExpect(properties(Map.of("a", 1)))));
    assertThat(report)
        .isEqualTo(
            WriteReport.newBuilder()
                .setRemovedCount(1)
                .addUnknownIds(1)
                .addUnmatchedIds(4)
                .build());
    assertThat(world.get(2, 3, 4))
        .extracting(Collider::getProperties)
        .containsExactly(other, other, half);
  }

  @Test
  void patchedPropertiesHaveTheLimitOfAPutToTheByte() {
    WorldClient world = Nodes.one().create(Nodes.square());
    Struct mixed =
        properties(
            Map.of("é", Arrays.asList(null, true, 0, "", Map.of("", List.of("😀".repeat(40))))));
    Function<Integer, Struct> padded =
        length ->
            mixed.toBuilder().mergeFrom(properties(Map.of("pad", "x".repeat(length)))).build();
    int most =
        IntStream.range(15_000, 17_000)
            .filter(length -> padded.apply(length).getSerializedSize() == 16_384)
            .findAny()
            .orElseThrow();
    world.put(collider(1, point(1, 1)).setProperties(mixed).build());

    Checks.invalid(
        "16385 bytes",
        () -> write(world, patch(1).setSet(properties(Map.of("pad", "x".repeat(most + 1))))));
    write(world, patch(1).setSet(properties(Map.of("pad", "x".repeat(most)))));

    assertThat(world.get(1).get(0).getProperties()).isEqualTo(padded.apply(most));
  }

  @Test
  void aNewShapeTakesTheOldCentreInEverySpaceAndLiesAsItIsGiven() {
    Vector at = vector(5, 6, 7);
    Vector size = vector(1, 2, 3);
    assertThat(reshaped(Nodes.square(), box(5, 6, 1, 2, 1), box(0, 0, 3, 4, 0)))
        .isEqualTo(box(5, 6, 3, 4, 0));
    assertThat(reshaped(Nodes.square(), rect(4, 4, 6, 8), point(0, 0))).isEqualTo(point(5, 6));
    assertThat(reshaped(Nodes.globe(), point(5, 6), circle(0, 0, 30))).isEqualTo(circle(5, 6, 30));
    assertThat(reshaped(Nodes.globe(), circle(5, 6, 30), rect(0, 0, 2, 4)))
        .isEqualTo(rect(4, 4, 6, 8));
    assertThat(reshaped(Nodes.square().setDimensions(4), point(5, 6, 7, 8), point(0, 0, 0, 0)))
        .isEqualTo(point(5, 6, 7, 8));
    assertThat(
            reshaped(
                Nodes.square().setDimensions(3).setUpAxis(UpAxis.UP_AXIS_Y),
                Shapes.cuboid(at, size),
                Shapes.sphere(size, 2)))
        .isEqualTo(Shapes.sphere(at, 2));
  }

  @Test
  void theOldShapeTurnsAndMovesUpToTheTickOfItsPatch() {
    WorldClient world = Nodes.one().create(Nodes.square().setHistory(5));
    world.write(
        Changes.newBuilder()
            .setTime(1)
            .addPut(collider(1, box(10, 10, 5, 0.1, 0)))
            .addPut(collider(2, point(10, 50))));
    world.write(
        Changes.newBuilder()
            .setTime(2)
            .addPatch(patch(1).setShape(point(0, 0)))
            .addPatch(patch(2).setShape(box(0, 0, 5, 1, 0)))
            .setMove(
                moves(new long[] {1, 2}, new double[] {30, 10, 30, 50})
                    .addRotations(Math.PI / 2)
                    .addRotations(1)));

    assertThat(world.at(1.5).intersect(point(23, 13))).containsExactly(1);
    assertThat(found(world, intersect(point(20, 50)).setAt(1.5)))
        .containsExactly(collider(2, point(20, 50)).build());
    assertThat(found(world, intersect(circle(30, 10, 9)).setAt(2)))
        .containsExactly(collider(1, point(30, 10)).build());
  }

  @Test
  void patchesOfLargeShapesSurviveARestart() {
    Shape large =
        Shapes.path(0.5, IntStream.range(0, 900).mapToDouble(i -> 10 + i * 7 % 23).toArray());
    Shape other =
        Shapes.path(1, IntStream.range(0, 900).mapToDouble(i -> 10 + i * 5 % 19).toArray());
    Map<String, String> settings = Map.of("data", folder.toString());
    List<Collider> patched;
    try (EmbeddedNode node = EmbeddedNode.start(settings)) {
      WorldClient world = node.client().create(Nodes.square().setName("kept"));
      world.put(
          collider(1, large).build(),
          collider(2, large).build(),
          collider(3, large).build(),
          collider(4, point(50, 50)).build());
      write(world, patch(1).setMask(6).setSet(properties(Map.of("open", true))));
      write(world, patch(2).setShape(other));
      write(world, patch(3).setShape(point(0, 0)));
      write(world, patch(4).setShape(large));
      patched = world.get(1, 2, 3, 4);
      assertThat(patched)
          .extracting(each -> each.getShape().getPath().getRadius())
          .containsExactly(0.5, 1.0, 0.0, 0.5);
    }
    try (EmbeddedNode node = EmbeddedNode.start(settings)) {
      assertThat(node.client().world("kept").get(1, 2, 3, 4)).isEqualTo(patched);
    }
  }

  private static Shape reshaped(io.quadrat.v1.World.Builder settings, Shape from, Shape to) {
    WorldClient world = Nodes.three(0).create(settings);
    world.put(collider(1, from).build());
    write(world, patch(1).setShape(to));
    return world.get(1).get(0).getShape();
  }

  static List<Collider> found(WorldClient world, Query.Builder query) {
    return world.query(query.setDetail(Detail.DETAIL_HITS)).getHitsList().stream()
        .map(Hit::getCollider)
        .toList();
  }

  static Patch.Builder patch(long id) {
    return Patch.newBuilder().setCollider(ref(id));
  }

  private static void write(WorldClient world, Patch.Builder patch) {
    world.write(Changes.newBuilder().addPatch(patch));
  }
}
