package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.Closer;
import com.google.common.net.HostAndPort;
import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.Uninterruptibles;
import io.grpc.CallOptions;
import io.grpc.Context;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ClientCalls;
import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.client.Stepper;
import io.quadrat.client.Watcher;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Metrics;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.RawHttp2;
import io.quadrat.testing.Waits;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Durability;
import io.quadrat.v1.GetStatusRequest;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.WatchRequest;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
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
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Nodes with 512 MiB of heap, and all that clients can make them keep or do. Its name keeps it out
 * of {@code mvn verify}.
 */
class OverloadRun {
  /** Each is filled until it is refused. */
  private static final int WORLDS = 6;

  private static final int MOST_ROUNDS = 600;

  static List<Hoarder.Kind> hoards() {
    return Hoarder.chosen();
  }

  static List<LongCalls.Kind> longCalls() {
    return LongCalls.KINDS;
  }

  @ParameterizedTest
  @MethodSource("hoards")
  void aNodeThatIsFullOfOneKindStillServesASmallWorldAndGetsEmptyAgain(
      Hoarder.Kind kind, @TempDir Path folder) throws Exception {
    try (NodeProcess node = NodeProcess.alone(folder, "512m", "--set=warm-up=0");
        Quadrat quadrat = Quadrat.options().retryFor(Duration.ZERO).connect(node.address())) {
      WorldClient quiet = quadrat.create(Nodes.square());
      quiet.put(Nodes.points(1, 1));
      long heap = AccountsRun.liveBytes(node);
      try (Hoarder hoarder = new Hoarder(node.address())) {
        beside(
            quiet,
            kind.name(),
            () -> IntStream.range(0, WORLDS).forEach(world -> fill(hoarder, kind, node)));
        double charged = AccountsRun.charged(node.address());
        double ratio = (double) (AccountsRun.liveBytes(node) - heap) / charged;
        System.out.printf(
            "fault run: %s: %.0f MB charged, and %.2f times that is live%n",
            kind, charged / 1e6, ratio);
        assertThat(ratio).isBetween(1 / 1.5, 1.5);
        putStepAndWatch(node, quiet.name());
      }
      Waits.await(
          "large puts work again",
          () -> Checks.succeeds(() -> quiet.put(Nodes.points(new double[200_000]))));
      assertThat(folder.resolve("node.log")).content().doesNotContain("Unexpected failure");
    }
  }

  @ParameterizedTest
  @MethodSource("longCalls")
  void longCallsHoldTheirOwnWorldUpForUnderASecondAndStopAtOnce(
      LongCalls.Kind kind, @TempDir Path folder) throws Exception {
    try (NodeProcess node = NodeProcess.alone(folder, "512m");
        Quadrat quadrat = Quadrat.options().retryFor(Duration.ZERO).connect(node.address());
        Quadrat other = Quadrat.options().retryFor(Duration.ZERO).connect(node.address())) {
      WorldClient world = LongCalls.world(quadrat, 2);
      DoubleSupplier cpu = () -> Metrics.sum(node.address(), "quadrat_world_cpu_seconds_total");
      try (Context.CancellableContext caller = Context.current().withCancellation()) {
        var ended = LongCallsTest.start(caller.wrap(() -> kind.call().accept(world)));
        long millis =
            beside(
                other.world(world.name()),
                kind + " in the same world",
                () -> ended.copy().completeOnTimeout(Status.Code.OK, 4, TimeUnit.SECONDS).join());
        assertThat(millis).isLessThan(1000);
      }
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(100));
      double stopped = cpu.getAsDouble();
      Uninterruptibles.sleepUninterruptibly(Duration.ofSeconds(1));
      assertThat(cpu.getAsDouble() - stopped)
          .as("the work after it was cancelled")
          .isLessThan(0.05);
    }
  }

  @Test
  void oneHostCannotKeepOthersOutWithBusyConnections(@TempDir Path folder) throws Exception {
    try (NodeProcess node = NodeProcess.alone(folder, "512m", "--set=warm-up=0");
        Closer open = Closer.create()) {
      int port = HostAndPort.fromString(node.address()).getPort();
      InetAddress greedy = InetAddress.getByAddress(new byte[] {127, 0, 0, 2});
      assertThatThrownBy(
              () -> {
                for (int i = 0; i < 5000; i++) {
                  RawHttp2 client = new RawHttp2(port, greedy);
                  open.register(client::close);
                  client.call("ColliderService/Step");
                  int status = client.call("NodeService/GetStatus");
                  client.send(
                      RawHttp2.DATA,
                      RawHttp2.END_STREAM,
                      status,
                      RawHttp2.framed(GetStatusRequest.getDefaultInstance()));
                  if (client.next(RawHttp2.DATA).type() == RawHttp2.CLOSED) {
                    throw new EOFException();
                  }
                }
              })
          .as("the node is full")
          .isInstanceOf(IOException.class);
      try (Quadrat other = Quadrat.options().retryFor(Duration.ZERO).connect(node.address())) {
        WorldClient world = other.create(Nodes.square());
        world.put(Nodes.points(1, 1));
        putStepAndWatch(node, world.name());
      }
    }
  }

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
  private static long beside(WorldClient quiet, String what, Runnable greedy) {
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
    return longest.get() / 1_000_000;
  }

  /** It stops early where more of the kind takes no more memory, as in a cache. */
  private static void fill(Hoarder hoarder, Hoarder.Kind kind, NodeProcess node) {
    try {
      Runnable more = kind.start().apply(hoarder);
      double charged = -1;
      for (int round = 0;
          round < MOST_ROUNDS && AccountsRun.charged(node.address()) > charged;
          round += 10) {
        charged = AccountsRun.charged(node.address());
        IntStream.range(0, 10).forEach(each -> more.run());
      }
    } catch (StatusRuntimeException refused) {
      assertThat(refused.getStatus().getCode()).isEqualTo(Status.Code.RESOURCE_EXHAUSTED);
    }
  }

  private static void putStepAndWatch(NodeProcess node, String name) {
    try (Quadrat quadrat = Quadrat.connect(node.address());
        Stepper stepper = quadrat.world(name).stepper();
        Watcher watcher =
            quadrat
                .world(name)
                .watch(WatchRequest.newBuilder().setRegion(Shapes.rect(0, 0, 9, 9)))) {
      assertThat(watcher.next().getEnteredCount()).isEqualTo(1);
      quadrat.world(name).put(Nodes.points(new double[20]));
      assertThat(
              stepper
                  .step(StepRequest.newBuilder().setContacts(ContactOptions.getDefaultInstance()))
                  .getBegan()
                  .getACount())
          .isEqualTo(45);
    }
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
