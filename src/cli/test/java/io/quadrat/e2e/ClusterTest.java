package io.quadrat.e2e;

import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.nearest;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.properties;
import static io.quadrat.client.Shapes.rect;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import io.quadrat.client.Rpcs;
import io.quadrat.client.WorldClient;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.CellProtocol.Retire;
import io.quadrat.grid.protocol.RegistryProtocol.Drop;
import io.quadrat.grid.protocol.WorldProtocol.Resolve;
import io.quadrat.testing.Checks;
import io.quadrat.testing.LossySerializer;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Adaptive;
import io.quadrat.v1.Cell;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Hit;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.World;
import io.quadrat.v1.WriteRequest;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Three real nodes over Artery. */
@Isolated("loses a message of the shared cluster")
class ClusterTest {
  private static final Shape ALL = rect(0, 0, 100, 100);

  private final Random random = new Random(6);

  @Test
  void batchesAndResultsFarAboveOneFrameCrossBetweenNodes() {
    WorldClient world = Nodes.three(0).create(Nodes.square().setDepth(2));
    List<Collider> colliders =
        Nodes.points(random.doubles(80_000, 0, 100).toArray()).stream()
            .map(
                each ->
                    each.toBuilder()
                        .setProperties(properties(Map.of("text", "x".repeat(200))))
                        .build())
            .toList();
    Nodes.three(1)
        .call(
            Rpcs.WRITE,
            WriteRequest.newBuilder()
                .setWorld(world.name())
                .setChanges(Changes.newBuilder().addAllPut(colliders))
                .build());
    assertThat(
            on(2, world).query(intersect(ALL).setDetail(Detail.DETAIL_HITS)).getHitsList().stream()
                .map(Hit::getCollider)
                .toList())
        .isEqualTo(colliders);
    assertThat(
            world
                .scan(Selection.getDefaultInstance())
                .sorted(Comparator.comparingLong(Collider::getId))
                .toList())
        .isEqualTo(colliders);
    world.update(UpdateWorldRequest.newBuilder().setDepth(6));
    assertThat(world.cells().stream().mapToLong(Cell::getColliderCount).sum())
        .isEqualTo(colliders.size());
    assertThat(world.cells().stream().map(Cell::getNode).distinct()).hasSize(3);
    world.delete();
  }

  @Test
  void aStoppedCellOrRegistryIsReloaded() {
    WorldClient world = filled(Nodes.square().setDepth(2));
    Host host = Nodes.grid(0).host();
    WorldSpec spec = specOf(world);
    for (int part = 0; part < 4; part++) {
      host.messenger().to(spec.cell(part)).ask(Retire::new, host.deadline()).join();
      assertThat(on(part, world).intersect(ALL)).hasSize(300);
      host.messenger().to(spec.registry(part)).ask(Drop::new, host.deadline()).join();
      scatter(world, 0, 100);
      assertThat(on(part, world).intersect(ALL)).hasSize(300);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"cell.apply", "cell.applied", "cell.search", "cell.found"})
  void aLostMessageCostsOnlyTime(String message) {
    WorldClient world = filled(Nodes.square().setDepth(5));
    LossySerializer.LOSE_NEXT.set(message);
    scatter(world, 60, 100);
    assertThat(on(1, world).intersect(ALL)).hasSize(300);
    assertThat(on(2, world).intersect(rect(0, 0, 59, 100))).isEmpty();
    assertThat(LossySerializer.LOSE_NEXT.get()).isNull();
  }

  @Test
  void collidersThatCrossBetweenNodesAreFoundExactlyOnceWhileTheLayoutChanges() {
    WorldClient world =
        Nodes.three(0)
            .create(Nodes.square().setDepth(4).setDurability(Durability.DURABILITY_RELAXED));
    world.put(
        IntStream.range(0, 300)
            .mapToObj(id -> collider(id, id % 2 == 0 ? point(1, 1) : circle(1, 1, 9)).build())
            .toList());
    AtomicInteger reads = new AtomicInteger();
    List<Long> all = LongStream.range(0, 300).boxed().toList();
    Runnable reader =
        () -> {
          List<QueryResult> results =
              on(reads.incrementAndGet(), world)
                  .query(
                      List.of(
                          intersect(ALL).build(),
                          intersect(ALL).setUnordered(true).build(),
                          nearest(50, 50).setLimit(300).build(),
                          intersect(ALL).setLimit(7).build()));
          results
              .subList(0, 3)
              .forEach(
                  result ->
                      assertThat(result.getIdsList().stream().sorted().toList()).isEqualTo(all));
          assertThat(results.get(3).getIdsList()).isEqualTo(all.subList(0, 7));
        };
    Checks.during(
        List.of(() -> scatter(on(1, world), 0, 100), () -> scatter(on(2, world), 0, 100), reader),
        () -> {
          for (int i = 1; i <= 150; i++) {
            reader.run();
            if (i % 30 == 0) {
              world.update(
                  i % 60 == 0
                      ? UpdateWorldRequest.newBuilder().setDepth(3)
                      : UpdateWorldRequest.newBuilder()
                          .setAdaptive(Adaptive.newBuilder().setCapacity(20)));
              world.rebalance();
            }
          }
        });
  }

  @Test
  void noNodeAnswersFromAWorldThatWasClearedOrMadeAgain() {
    WorldClient world = filled(Nodes.square());
    assertThat(on(1, world).intersect(ALL)).hasSize(300);
    world.clear();
    assertThat(on(1, world).intersect(ALL)).isEmpty();
    world.delete();
    Nodes.three(0).create(Nodes.globe().setName(world.name()));
    Checks.invalid("the latitude 100.0", () -> on(1, world).put(collider(1, ALL).build()));
  }

  @Test
  void cellsFollowACrowdAndRegistriesMultiplyWithNothingLost() {
    WorldClient world =
        Nodes.three(0)
            .create(
                Nodes.square()
                    .setAdaptive(Adaptive.newBuilder().setCapacity(2000))
                    .setDurability(Durability.DURABILITY_RELAXED));
    List<Collider> crowd = Nodes.points(random.doubles(40_000, 10, 11).toArray());
    Lists.partition(crowd, 500).forEach(world::put);
    Waits.await(
        "the crowd is spread over cells",
        () -> world.cells().stream().allMatch(cell -> cell.getColliderCount() <= 2000));
    assertThat(specOf(world).registries()).isGreaterThan(1);
    assertThat(on(1, world).intersect(ALL)).hasSize(crowd.size());
    world.remove(LongStream.range(10, crowd.size()).toArray());
    assertThat(world.rebalance()).isEqualTo(1);
    assertThat(on(2, world).intersect(ALL)).hasSize(10);
  }

  private static WorldSpec specOf(WorldClient world) {
    return Nodes.grid(0)
        .directory()
        .manage(world.name(), Resolve::new, Nodes.grid(0).host().deadline())
        .join();
  }

  private WorldClient filled(World.Builder settings) {
    WorldClient world = Nodes.three(0).create(settings);
    world.put(Nodes.points(random.doubles(600, 0, 100).toArray()));
    return world;
  }

  private void scatter(WorldClient world, double from, double to) {
    world.move(LongStream.range(0, 300).toArray(), random.doubles(600, from, to).toArray());
  }

  private static WorldClient on(int node, WorldClient world) {
    return Nodes.three(node).world(world.name());
  }
}
