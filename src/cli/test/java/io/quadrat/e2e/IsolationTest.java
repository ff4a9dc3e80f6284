package io.quadrat.e2e;

import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.rect;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.supplyAsync;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.client.Watcher;
import io.quadrat.client.WorldClient;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.server.Node;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Cast;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.DbscanRequest;
import io.quadrat.v1.DbscanResponse;
import io.quadrat.v1.ListWorldsRequest;
import io.quadrat.v1.ListWorldsResponse;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Shape;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.Vector;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.World;
import io.quadrat.v1.WorldUsage;
import io.quadrat.v1.WriteReport;
import io.quadrat.work.Deadline;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A greedy world beside a quiet one. */
class IsolationTest {
  private static final Shape ALL = rect(0, 0, 100, 100);

  @TempDir Path folder;

  @Test
  void aWorldWhoseThreadsAndSlotsAreAllTakenHoldsNoOtherUp() {
    try (Node node = start(Map.of("limits.calls", 4));
        Quadrat quadrat = Nodes.client(node)) {
      WorldClient greedy = filled(quadrat, 10);
      WorldClient quiet = filled(quadrat, 10);
      WorldAccount account = node.grid().host().budget().of(greedy.name());
      Semaphore stuck = new Semaphore(0);
      IntStream.range(0, 999)
          .forEach(task -> account.work.threads.execute(stuck::acquireUninterruptibly));
      // Single queries would share one call.
      List<Query> two = Collections.nCopies(2, Shapes.intersect(ALL).build());
      List<CompletableFuture<List<QueryResult>>> waiting = inBackground(4, () -> greedy.query(two));
      try {
        Waits.await("its slots are taken", () -> account.held(Resource.READS) == 4);

        Checks.refused(Status.Code.RESOURCE_EXHAUSTED, "limits.calls", () -> greedy.intersect(ALL));
        quiet.put(collider(99, point(1, 1)).build());
        assertThat(quiet.intersect(ALL)).hasSize(11);
      } finally {
        stuck.release(999);
      }
      assertThat(waiting).allMatch(call -> call.join().get(1).getIdsCount() == 10);
    }
  }

  @Test
  void clusteringJobsWaitForTheirTurnBeforeTheyCopyTheirPoints() {
    try (Node node = start(Map.of());
        Quadrat quadrat = Nodes.client(node)) {
      WorldClient world = filled(quadrat, 10);
      WorldAccount account = node.grid().host().budget().of(world.name());
      int threads = Math.max(2, Runtime.getRuntime().availableProcessors());
      Semaphore held = new Semaphore(0);
      IntStream.range(0, threads)
          .forEach(
              job -> account.work.jobs(Deadline.never()).execute(held::acquireUninterruptibly));
      DbscanRequest request =
          DbscanRequest.newBuilder().setWorld(world.name()).setEps(1).setMinPoints(1).build();
      List<CompletableFuture<Integer>> jobs =
          inBackground(
              3,
              () ->
                  quadrat.stream(Rpcs.DBSCAN, request).mapToInt(DbscanResponse::getIdsCount).sum());
      Waits.await("the jobs wait", () -> node.grid().host().meters().jobs.get() == threads + 3);
      world.put(collider(99, point(1, 1)).build());
      assertThat(jobs).noneMatch(CompletableFuture::isDone);

      held.release(threads);

      assertThat(jobs).allMatch(job -> job.join() == 11);
    }
  }

  @Test
  void writesThatWaitForAStalledDatabaseLeaveReadsTheirSlots() throws SQLException {
    String database = Nodes.postgres().newDatabase();
    try (Node node = start(Map.of("limits.calls", 4, "database", database));
        Quadrat quadrat = Nodes.client(node);
        Connection blocker = DriverManager.getConnection(database);
        Statement lock = blocker.createStatement()) {
      WorldClient world = filled(quadrat, 10);
      blocker.setAutoCommit(false);
      lock.execute("LOCK quadrat_registry, quadrat_world, quadrat_page");
      List<CompletableFuture<WriteReport>> waiting =
          inBackground(4, () -> world.move(new long[] {1, 2}, new double[] {2, 2, 3, 3}));
      Waits.await(
          "the writes wait",
          () -> node.grid().host().budget().of(world.name()).held(Resource.WRITES) == 4);

      assertThat(world.intersect(ALL)).hasSize(10);

      blocker.rollback();
      assertThat(waiting).allMatch(call -> call.join().getUnknownIdsCount() == 0);
    }
  }

  @Test
  void watchesAndContactsAreChargedToTheirWorldUntilTheyEnd() throws IOException {
    try (Node node = start(Map.of("limits.kept-bytes", "4MB"));
        Quadrat quadrat = Nodes.client(node)) {
      WorldClient greedy = filled(quadrat, 5000);
      WorldClient quiet = filled(quadrat, 10);
      WatchRequest.Builder everything = WatchRequest.newBuilder().setRegion(ALL);
      List<Watcher> watchers = new ArrayList<>();

      Checks.refused(
          Status.Code.RESOURCE_EXHAUSTED,
          "limits.kept-bytes",
          () ->
              Stream.generate(() -> greedy.watch(everything))
                  .limit(200)
                  .peek(watchers::add)
                  .forEach(Watcher::next));
      greedy.put(collider(-1, ALL).build(), collider(-2, ALL).build());
      Checks.refused(
          Status.Code.RESOURCE_EXHAUSTED,
          "limits.kept-bytes",
          () -> greedy.contacts(ContactOptions.newBuilder()));
      try (Watcher other = quiet.watch(everything)) {
        assertThat(other.next().getEnteredCount()).isEqualTo(10);
      }

      ListWorldsResponse list =
          quadrat.call(Rpcs.LIST_WORLDS, ListWorldsRequest.newBuilder().setUsage(true).build());
      WorldUsage usage =
          list.getUsage(
              list.getWorldsList().stream().map(World::getName).toList().indexOf(greedy.name()));
      assertThat(usage.getMemoryBytes()).isBetween(3_000_000L, 6_000_000L);
      assertThat(usage.getCpuSeconds()).isPositive();
      assertThat(usage.getRefusals()).isEqualTo(2);
      try (var metrics =
          URI.create("http://127.0.0.1:" + node.port() + "/metrics").toURL().openStream()) {
        assertThat(new String(metrics.readAllBytes(), UTF_8))
            .contains("quadrat_world_refusals_total{world=\"" + greedy.name() + "\"} 2");
      }
      watchers.forEach(Watcher::close);
      Waits.await(
          "the memory is free again",
          () -> Checks.succeeds(() -> greedy.contacts(ContactOptions.newBuilder())));
    }
  }

  @Test
  void aWatchOfMoreThanTheNodeCanCopyEndsAloneAndTheWorldsOthersGoOn() {
    try (Node node = start(Map.of("limits.kept-bytes", "1MB"));
        Quadrat quadrat = Nodes.client(node)) {
      WorldClient world = filled(quadrat, 40_000);
      try (Watcher small = world.watch(WatchRequest.newBuilder().setRegion(rect(1, 1, 3, 3)))) {
        assertThat(small.next().getEnteredList()).isNotEmpty();

        try (Watcher greedy = world.watch(WatchRequest.newBuilder().setRegion(ALL))) {
          Checks.refused(Status.Code.RESOURCE_EXHAUSTED, "limits.kept-bytes", greedy::next);
        }

        world.put(collider(-1, point(2, 2)).build());
        assertThat(small.next().getEnteredList()).extracting(Collider::getId).containsExactly(-1L);
      }
    }
  }

  @Test
  void aLayoutThatDoesNotFitIsRefusedAndOneThatIsStoredAlreadyOpensWithFewerCells() {
    String name;
    try (Node node = start(Map.of());
        Quadrat quadrat = Nodes.client(node)) {
      WorldClient world = quadrat.create(Nodes.square().setDepth(8));
      world.put(
          LongStream.range(0, 400)
              .mapToObj(id -> collider(id, Shapes.capsule(0, 0, 100, 100, 0)).build())
              .toList());
      name = world.name();
    }
    try (Node node = start(Map.of("limits.copy-bytes", "1MB"));
        Quadrat quadrat = Nodes.client(node)) {
      WorldClient world = quadrat.world(name);

      assertThat(world.intersect(ALL)).hasSize(400);
      assertThat(world.cells()).hasSize(16);
      Checks.refused(
          Status.Code.RESOURCE_EXHAUSTED,
          "limits.copy-bytes",
          () -> world.update(UpdateWorldRequest.newBuilder().setDepth(7)));
      world.remove(0);
      assertThat(world.intersect(ALL)).hasSize(399);
    }
  }

  @Test
  void aCastOrAFarQueryVisitsOnlyTheCellsThatCanMatter() {
    try (Node node = start(Map.of());
        Quadrat quadrat = Nodes.client(node)) {
      WorldClient world = quadrat.create(Nodes.square().setDepth(8));
      world.put(Nodes.points(new Random(3).doubles(40_000, 0, 100).toArray()));
      var fanOut = node.grid().host().meters().fanOut;
      ToLongFunction<Query.Builder> cells =
          query -> {
            double before = fanOut.totalAmount();
            assertThat(world.query(query).getIdsList()).isNotEmpty().doesNotHaveDuplicates();
            return (long) (fanOut.totalAmount() - before);
          };
      Cast.Builder across =
          Cast.newBuilder()
              .setShape(Shapes.circle(-20, -19, 0.3))
              .setMotion(Vector.newBuilder().setX(120).setY(120));

      assertThat(cells.applyAsLong(Query.newBuilder().setCast(across).setLimit(1))).isLessThan(6);
      assertThat(cells.applyAsLong(Shapes.nearest(1e4, 50))).isLessThan(20);
      assertThat(cells.applyAsLong(Shapes.intersect(Shapes.capsule(0, 1, 99, 100, 0.2))))
          .isLessThan(50);
    }
  }

  private Node start(Map<String, ?> more) {
    Map<String, Object> settings = new HashMap<>(more);
    settings.putAll(Map.of("port", 0, "data", folder.toString()));
    return Node.start(settings).ready().join();
  }

  private static WorldClient filled(Quadrat quadrat, int points) {
    WorldClient world = quadrat.create(Nodes.square());
    world.put(Nodes.points(new Random(1).doubles(2L * points, 0, 100).toArray()));
    return world;
  }

  private static <T> List<CompletableFuture<T>> inBackground(int count, Supplier<T> call) {
    return Stream.generate(() -> supplyAsync(call, task -> new Thread(task).start()))
        .limit(count)
        .toList();
  }
}
