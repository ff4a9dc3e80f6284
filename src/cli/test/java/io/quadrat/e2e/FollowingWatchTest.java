package io.quadrat.e2e;

import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.ref;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.Watcher;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Followed;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.WatchResponse;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(90)
class FollowingWatchTest {
  private static final long[] PARTY = LongStream.range(0, 9).toArray();
  private static final long BYSTANDER = 99;

  /** A world of more than one cell has several registries. */
  @ParameterizedTest
  @CsvSource({"1, 0", "1, 4", "3, 0", "3, 4"})
  void aPartyThatJumpsInOneWriteOnlyMovesAndWhatItLeavesExits(int nodes, int depth) {
    WorldClient world = Nodes.of(nodes).create(Nodes.square().setDepth(depth));
    world.put(Nodes.points(around(50, 50)));
    Random random = new Random(nodes + depth);
    Followed known = new Followed();
    try (Watcher watcher =
        world.watch(WatchRequest.newBuilder().setRegion(circle(0, 0, 2)).setFollow(ref(0)))) {
      known.apply(watcher.next());
      double x = 50;
      double y = 50;
      for (int jump = 0; jump < 60; jump++) {
        world.put(collider(BYSTANDER, point(x, y)).build());
        while (!known.inside.containsKey(BYSTANDER)) {
          known.apply(watcher.next());
        }
        // Some jumps end on ground that the mirror has already, and some on new ground.
        x = 5 + (x - 5 + (jump % 2 == 0 ? 2.5 : random.nextInt(10, 80))) % 90;
        y = jump % 2 == 0 ? y : random.nextInt(5, 95);
        List<Collider> arrived = Nodes.points(around(x, y));
        world.move(PARTY, around(x, y));
        while (known.inside.size() > PARTY.length || !known.inside.values().containsAll(arrived)) {
          WatchResponse update = watcher.next();
          assertThat(update.getEnteredList()).isEmpty();
          assertThat(update.getExitedList()).isSubsetOf(BYSTANDER);
          known.apply(update);
        }
      }
    }
  }

  @Test
  void steadyExitsHoldNoNewsBack() {
    WorldClient world = Nodes.three(1).create(Nodes.square().setDepth(4));
    world.put(Nodes.points(around(50, 50)));
    AtomicLong ids = new AtomicLong(BYSTANDER);
    Followed known = new Followed();
    try (Watcher watcher =
        world.watch(WatchRequest.newBuilder().setRegion(circle(0, 0, 2)).setFollow(ref(0)))) {
      Runnable comingAndGoing =
          () -> {
            long id = ids.incrementAndGet();
            world.write(
                Changes.newBuilder().addRemove(id - 20).addPut(collider(id, point(50, 50))));
          };
      Checks.during(
          List.of(comingAndGoing),
          () -> {
            for (int exits = 0; exits < 200; ) {
              WatchResponse update = watcher.next();
              known.apply(update);
              exits += update.getExitedCount();
            }
          });
      Set<Long> truth =
          LongStream.of(world.intersect(circle(50, 50, 2))).boxed().collect(Collectors.toSet());
      while (!known.inside.keySet().equals(truth)) {
        known.apply(watcher.next());
      }
    }
  }

  private static double[] around(double x, double y) {
    return LongStream.of(PARTY)
        .boxed()
        .flatMapToDouble(id -> DoubleStream.of(x, y + id / 8.0))
        .toArray();
  }
}
