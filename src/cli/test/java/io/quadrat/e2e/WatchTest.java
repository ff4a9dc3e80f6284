package io.quadrat.e2e;

import static io.quadrat.client.Shapes.bounds;
import static io.quadrat.client.Shapes.box;
import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.properties;
import static io.quadrat.client.Shapes.rect;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Stepper;
import io.quadrat.client.Watcher;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Followed;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ColliderRef;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Filter;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.WatchManyRequest;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.WatchResponse;
import io.quadrat.v1.WatchSpec;
import io.quadrat.v1.WatchUpdate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.parallel.Isolated;

@Timeout(90)
@Isolated("counts the watches of the shared cluster")
class WatchTest {
  private final WorldClient world = Nodes.three(0).create(Nodes.square().setDepth(6));

  @Test
  void onlyTheRegionsOwnBorderMakesEvents() {
    world.put(Nodes.points(45, 45, 90, 90));
    try (Watcher watcher = world.watch(over(circle(50, 50, 10)))) {
      assertThat(next(watcher)).isEqualTo("+[0] ~[] -[]");
      world.move(new long[] {0}, new double[] {55, 55});
      assertThat(next(watcher)).isEqualTo("+[] ~[0] -[]");
      watcher.replace(over(circle(50, 50, 1)));
      assertThat(next(watcher)).isEqualTo("+[] ~[] -[0]");
      watcher.replace(over(circle(50, 50, 10)));
      assertThat(next(watcher)).isEqualTo("+[0] ~[] -[]");
      world.update(UpdateWorldRequest.newBuilder().setDepth(2).setBounds(bounds(0, 0, 200, 200)));
      world.move(new long[] {1}, new double[] {50, 50});
      assertThat(next(watcher)).isEqualTo("+[1] ~[] -[]");
      world.remove(0);
      assertThat(next(watcher)).isEqualTo("+[] ~[] -[0]");
      world.clear();
      assertThat(next(watcher)).isEqualTo("+[] ~[] -[1]");
      world.delete();
      Checks.refused(Status.Code.NOT_FOUND, world.name(), watcher::next);
    }
    Waits.await(
        "the watch has left nothing behind",
        () -> Nodes.grid(0).host().meters().watches.get() == 0);
  }

  @Test
  void aWatchOnASphereUsesEveryAxis() {
    WorldClient space = Nodes.three(0).create(Nodes.square().setDepth(4).setDimensions(4));
    space.put(collider(0, point(50, 50, 3, 4)).build(), collider(1, point(50, 50, 3, 4.1)).build());
    Shape.Builder sphere = circle(50, 50, 5).toBuilder();
    sphere.getCircleBuilder().addHigher(0).addHigher(0);
    try (Watcher watcher = space.watch(over(sphere.build()))) {
      assertThat(next(watcher)).isEqualTo("+[0] ~[] -[]");
      space.move(new long[] {1}, new double[] {49, 49, 1, 1});
      assertThat(next(watcher)).isEqualTo("+[1] ~[] -[]");
      space.move(new long[] {0}, new double[] {50, 50, 0, 6});
      assertThat(next(watcher)).isEqualTo("+[] ~[] -[0]");
    }
    Checks.invalid("the world has 4 dimensions", () -> space.watch(over(circle(50, 50, 5))).next());
  }

  @Test
  void aGeofenceFollowsItsColliderOverTheAntimeridianAndFilters() {
    WorldClient globe = Nodes.three(1).create(Nodes.globe());
    globe.put(
        collider("ship", point(0, 0)).build(),
        collider(1, point(-179.999, 0)).build(),
        collider(2, point(0, 0.001)).build(),
        collider(3, point(0, 0)).setLayers(2).build());
    WatchRequest.Builder around =
        over(circle(0, 0, 1000))
            .setGeofence(true)
            .setFollow(ColliderRef.newBuilder().setKey("ship"))
            .setFilter(Filter.newBuilder().setLayers(1).addExcludeKeys("ship"));
    try (Watcher watcher = globe.watch(around)) {
      assertThat(next(watcher)).isEqualTo("+[2] ~[] -[]");
      globe.move(new long[] {2}, new double[] {0, 0.002});
      globe.move("ship", 179.999, 0);
      assertThat(next(watcher)).isEqualTo("+[1] ~[] -[2]");
      globe.removeKeys("ship");
      assertThat(next(watcher)).isEqualTo("+[] ~[] -[1]");
    }
    Checks.invalid(
        "region: must be a circle", () -> globe.watch(around.setRegion(rect(0, 0, 1, 1))).next());
  }

  @Test
  void anExpiryExitsOnlyTheWatchesThatHeldItAndEndsItsContacts() {
    try (var stream = Nodes.three(2).open(Rpcs.WATCH_MANY);
        Stepper stepper = world.stepper()) {
      stream.send(
          WatchManyRequest.newBuilder()
              .setWorld(world.name())
              .addSet(WatchSpec.newBuilder().setId(7).setRegion(circle(10, 10, 5)))
              .addSet(WatchSpec.newBuilder().setId(8).setRegion(circle(90, 90, 5)))
              .build());
      List<WatchUpdate> updates = new ArrayList<>();
      while (updates.size() < 2) {
        updates.addAll(stream.next().getUpdatesList());
      }
      StepRequest.Builder idle =
          StepRequest.newBuilder().setContacts(ContactOptions.getDefaultInstance());
      Changes.Builder put =
          Changes.newBuilder()
              .addPut(collider(1, circle(10, 10, 20)).setTtlSeconds(2))
              .addPut(collider(2, point(25, 10)));
      assertThat(stepper.step(idle.clone().setChanges(put)).getBegan().getAList())
          .containsExactly(1L);
      assertThat(stream.next().getUpdatesList()).extracting(WatchUpdate::getId).containsExactly(7L);
      assertThat(stream.next().getUpdatesList())
          .containsExactly(WatchUpdate.newBuilder().setId(7).addExited(1).build());
      assertThat(stepper.step(idle).getEnded().getAList()).containsExactly(1L);
    }
  }

  @Test
  void aSlowOrRateLimitedReaderGetsMergedUpdatesThatEndAtTheTruth() {
    Random random = new Random(10);
    Shape region = box(50, 50, 40, 20, 0.5);
    world.put(
        IntStream.range(0, 2000)
            .mapToObj(
                id ->
                    collider(id, circle(50, 50, 1))
                        .setProperties(properties(Map.of("text", "x".repeat(2000))))
                        .build())
            .toList());
    for (double rate : new double[] {0, 2}) {
      Followed known = new Followed();
      try (Watcher watcher = world.watch(over(region).setMaxRate(rate))) {
        known.apply(watcher.next());
        IntStream.range(0, 25)
            .forEach(
                tick ->
                    world.move(
                        LongStream.range(0, 2000).toArray(),
                        random.doubles(4000, 0, 100).toArray()));
        Set<Collider> truth =
            world
                .scan(Selection.newBuilder().setRegion(region).build())
                .collect(Collectors.toSet());
        int moved = 0;
        while (known.inside.size() != truth.size() || !truth.containsAll(known.inside.values())) {
          WatchResponse update = watcher.next();
          known.apply(update);
          moved += update.getMovedCount() + update.getEnteredCount();
        }
        assertThat(moved).isLessThan(20 * truth.size());
      }
    }
  }

  private static WatchRequest.Builder over(Shape region) {
    return WatchRequest.newBuilder().setRegion(region);
  }

  private static String next(Watcher watcher) {
    WatchResponse update = watcher.next();
    return "+"
        + update.getEnteredList().stream().map(Collider::getId).toList()
        + " ~"
        + update.getMovedList().stream().map(Collider::getId).toList()
        + " -"
        + update.getExitedList();
  }
}
