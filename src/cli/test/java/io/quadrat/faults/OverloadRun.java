package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.Uninterruptibles;
import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.stub.ClientCalls;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.client.Watcher;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Filter;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.WatchRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A node with a 512 MiB heap in a cluster of two. Its name keeps it out of {@code mvn verify}. */
class OverloadRun {
  @Test
  void aNodeRefusesWhatItCannotCarryAndRecovers() throws Exception {
    try (Rig rig = new Rig()) {
      rig.start(0, 1);
      try (Quadrat quadrat = Quadrat.connect(rig.address(0))) {
        WorldClient world =
            quadrat.create(Nodes.square().setDurability(Durability.DURABILITY_RELAXED));
        world.put(Nodes.points(new Random(1).doubles(200_000, 0, 100).toArray()));
        world.rebalance();
        WorldClient quiet = quadrat.create(Nodes.square());
        quiet.put(Nodes.points(1, 1));
        beside(quiet, "a flood of queries", () -> flood(rig, world.name()));
        beside(quiet, "heavy queries", () -> searchInVain(world));
        beside(quiet, "large watches", () -> watchAll(world));
        beside(quiet, "long shapes in a deep tree", () -> deepen(quadrat));
        Waits.await("queries work again", () -> Checks.succeeds(() -> world.nearest(1, 1, 1)));

        WorldClient hoard = quadrat.create(Nodes.square().setDepth(4));
        var text = Shapes.properties(Map.of("text", "x".repeat(1000)));
        Checks.refused(
            Status.Code.RESOURCE_EXHAUSTED,
            "limits.heap-percent",
            () ->
                LongStream.range(0, 2000)
                    .forEach(
                        batch ->
                            hoard.put(
                                LongStream.range(batch * 1500, (batch + 1) * 1500)
                                    .mapToObj(
                                        id ->
                                            Shapes.collider(
                                                    id,
                                                    Shapes.point(
                                                        (double) (id % 97), (double) (id % 89)))
                                                .setProperties(text)
                                                .build())
                                    .toList())));
        System.out.println(
            "fault run: the heap was full at "
                + hoard.describe().getColliderCount()
                + " colliders of 1 KB");
        assertThat(world.nearest(1, 1, 1)).hasSize(1);
        quiet.put(Nodes.points(2, 2));
        hoard.delete();
        Waits.await("puts work again", () -> Checks.succeeds(() -> world.put(Nodes.points(1, 1))));
        assertThat(quadrat.status().getNodesList())
            .extracting(node -> node.getState())
            .containsExactly("up", "up");
      }
    }
  }

  /** Every call of the quiet world must succeed while the greedy work runs. */
  private static void beside(WorldClient quiet, String what, Runnable greedy) {
    AtomicLong longest = new AtomicLong();
    Checks.during(
        List.of(
            () -> {
              long start = System.nanoTime();
              quiet.move(new long[] {0}, new double[] {5, 5});
              assertThat(quiet.intersect(Shapes.point(5, 5))).containsExactly(0);
              longest.accumulateAndGet(System.nanoTime() - start, Math::max);
              LockSupport.parkNanos(20_000_000);
            }),
        greedy);
    System.out.println(
        "fault run: beside "
            + what
            + ", a quiet world's write and query took at most "
            + longest.get() / 1_000_000
            + " ms");
  }

  private static void searchInVain(WorldClient world) {
    Query query =
        Shapes.intersect(Shapes.rect(0, 0, 100, 100))
            .setFilter(Filter.newBuilder().setLayers(2))
            .build();
    Runnable search =
        () ->
            assertThat(world.query(Collections.nCopies(100, query)))
                .allMatch(result -> result.getIdsCount() == 0);
    Checks.during(
        Collections.nCopies(7, search), () -> IntStream.range(0, 3).forEach(i -> search.run()));
  }

  private static void watchAll(WorldClient world) {
    List<Watcher> open = new ArrayList<>();
    Checks.refused(
        Status.Code.RESOURCE_EXHAUSTED,
        "limits.kept-bytes",
        () ->
            Stream.generate(
                    () ->
                        world.watch(
                            WatchRequest.newBuilder().setRegion(Shapes.rect(0, 0, 100, 100))))
                .limit(200)
                .peek(open::add)
                .forEach(Watcher::next));
    open.forEach(Watcher::close);
  }

  private static void deepen(Quadrat quadrat) {
    WorldClient world = quadrat.create(Nodes.square());
    world.put(
        LongStream.range(0, 20_000)
            .mapToObj(id -> Shapes.collider(id, Shapes.capsule(0, 0, 100, 100, 0)).build())
            .toList());
    Checks.refused(
        Status.Code.RESOURCE_EXHAUSTED,
        "limits.copy-bytes",
        () -> world.update(UpdateWorldRequest.newBuilder().setDepth(12)));
    world.delete();
  }

  /**
   * Offers ten times the rate that the node has just served, for 20 seconds, without waiting for
   * replies.
   */
  private static void flood(Rig rig, String world) {
    Random random = new Random(2);
    QueryRequest request =
        QueryRequest.newBuilder()
            .setWorld(world)
            .addAllQueries(
                Stream.generate(
                        () ->
                            Shapes.intersect(
                                    Shapes.circle(
                                        random.nextDouble(100), random.nextDouble(100), 2))
                                .build())
                    .limit(500)
                    .toList())
            .build();
    ManagedChannel channel =
        Grpc.newChannelBuilder(rig.address(0), InsecureChannelCredentials.create()).build();
    AtomicInteger served = new AtomicInteger();
    Runnable call =
        () -> {
          ClientCalls.blockingUnaryCall(channel, Rpcs.QUERY, CallOptions.DEFAULT, request);
          served.incrementAndGet();
        };
    Checks.during(
        List.of(call, call, call),
        () -> Uninterruptibles.sleepUninterruptibly(Duration.ofSeconds(5)));
    int offered = served.get() * 4 * 10;
    Map<Status.Code, Integer> outcomes = new ConcurrentHashMap<>();
    CountDownLatch ended = new CountDownLatch(offered);
    long start = System.nanoTime();
    for (int i = 0; i < offered; i++) {
      LockSupport.parkNanos(start + i * 20_000_000_000L / offered - System.nanoTime());
      var reply =
          ClientCalls.futureUnaryCall(channel.newCall(Rpcs.QUERY, CallOptions.DEFAULT), request);
      reply.addListener(
          () -> {
            try {
              Futures.getDone(reply);
              outcomes.merge(Status.Code.OK, 1, Integer::sum);
            } catch (ExecutionException e) {
              outcomes.merge(Status.fromThrowable(e).getCode(), 1, Integer::sum);
            }
            ended.countDown();
          },
          Runnable::run);
    }
    assertThat(Uninterruptibles.awaitUninterruptibly(ended, 90, TimeUnit.SECONDS)).isTrue();
    channel.shutdownNow();
    System.out.println(
        "fault run: "
            + served.get() / 5
            + " calls a second served; at ten times that: "
            + outcomes);
    assertThat(outcomes).containsOnlyKeys(Status.Code.OK, Status.Code.RESOURCE_EXHAUSTED);
  }
}
