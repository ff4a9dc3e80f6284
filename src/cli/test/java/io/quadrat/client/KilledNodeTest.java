package io.quadrat.client;

import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.cli.NodeProcess;
import io.quadrat.cli.Ports;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Event;
import io.quadrat.v1.ReadFeedRequest;
import io.quadrat.v1.Shape;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.WatchResponse;
import io.quadrat.v1.WatchSpec;
import io.quadrat.v1.WatchUpdate;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KilledNodeTest {
  private static final int THREADS = 16;

  @Test
  void singleCallsStepsWatchesAndFeedsGoOnWhenTheirNodeIsKilled(@TempDir Path folder)
      throws IOException {
    String database = Nodes.postgres().newDatabase();
    int seed = Ports.free();
    try (NodeProcess survivor = start(folder, database, seed, seed);
        NodeProcess victim = start(folder, database, seed, Ports.free());
        Quadrat other = Quadrat.connect(survivor.awaitReady().address());
        Quadrat quadrat =
            FirstAddress.connect(
                Quadrat.options(), victim.awaitReady().address(), survivor.address())) {
      WorldClient world = quadrat.create(Nodes.square().setDepth(2)).withKeys();
      world.put(
          collider("stays", circle(5, 5, 1)).build(),
          collider("friend", circle(4, 5, 1)).build(),
          collider("leaves", circle(6.5, 5, 1)).build());
      WorldClient fleet = quadrat.create(Nodes.square());
      fleet.createFeed(FeedEventsTest.visits());
      FeedEventsTest.enter(fleet, 1, 2, 3);
      StepRequest.Builder tick = StepRequest.newBuilder().setContacts(ContactOptions.newBuilder());
      try (Stepper stepper = world.stepper();
          Watcher watcher = world.watch(WatchRequest.newBuilder().setRegion(circle(5, 5, 9)));
          WatchGroup group = world.watchMany();
          FeedEvents feed =
              fleet.feed(ReadFeedRequest.newBuilder().setName("visits").setFollow(true))) {
        Iterator<Event> events = feed.iterator();
        List<Event> read = new ArrayList<>(List.of(events.next()));
        group.set(WatchSpec.newBuilder().setId(3).setRegion(circle(5, 5, 9)));
        assertThat(group.next().get(0).getEnteredCount()).isEqualTo(3);
        assertThat(watcher.next().getEnteredCount()).isEqualTo(3);
        assertThat(stepper.step(tick).getBegan().getACount()).isEqualTo(2);

        killUnderTraffic(victim, world);
        other.world(world.name()).removeKeys("leaves");
        FeedEventsTest.enter(other.world(fleet.name()), 4, 5);

        while (read.size() < 5) {
          read.add(events.next());
        }
        assertThat(read).extracting(Event::getVisitor).containsExactly(1L, 2L, 3L, 4L, 5L);

        StepResponse step = stepper.step(tick);
        assertThat(step.getBegan().getAList()).isEmpty();
        assertThat(WorldClientTest.keys(step.getEnded()))
            .containsExactlyInAnyOrder("stays", "leaves");
        assertThat(stepper.wasRepeated()).isFalse();
        assertThat(watcher.next())
            .isEqualTo(
                WatchResponse.newBuilder()
                    .addExited(Shapes.idOf("leaves"))
                    .addExitedKeys("leaves")
                    .build());
        assertThat(group.next())
            .containsExactly(
                WatchUpdate.newBuilder()
                    .setId(3)
                    .addExited(Shapes.idOf("leaves"))
                    .addExitedKeys("leaves")
                    .build());
      }
    }
  }

  /** Each thread reads its own writes, before the kill and after it. */
  private static void killUnderTraffic(NodeProcess victim, WorldClient world) {
    AtomicIntegerArray rounds = new AtomicIntegerArray(THREADS);
    AtomicBoolean done = new AtomicBoolean();
    List<CompletableFuture<Void>> threads =
        IntStream.range(0, THREADS)
            .mapToObj(
                id ->
                    CompletableFuture.runAsync(
                        () -> {
                          while (!done.get()) {
                            Shape place = point(5 * id, 30 + rounds.get(id) % 60);
                            world.put(collider(id, place).build());
                            assertThat(world.intersect(place)).containsExactly(id);
                            rounds.incrementAndGet(id);
                          }
                        },
                        task -> new Thread(task).start()))
            .toList();
    Runnable tenMoreRounds =
        () -> {
          int[] before = IntStream.range(0, THREADS).map(rounds::get).toArray();
          Waits.await(
              "every thread has gone on",
              () ->
                  IntStream.range(0, THREADS)
                      .allMatch(
                          id -> rounds.get(id) >= before[id] + 10 || threads.get(id).isDone()));
        };
    try {
      tenMoreRounds.run();
      victim.kill();
      tenMoreRounds.run();
    } finally {
      done.set(true);
    }
    threads.forEach(CompletableFuture::join);
  }

  private static NodeProcess start(Path folder, String database, int seed, int clusterPort)
      throws IOException {
    return NodeProcess.joining(
        NodeProcess.Jvm.of("512m", true),
        folder.resolve(clusterPort + ".log"),
        database,
        seed,
        clusterPort);
  }
}
