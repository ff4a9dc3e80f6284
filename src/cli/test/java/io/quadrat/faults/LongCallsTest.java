package io.quadrat.faults;

import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.rect;
import static java.util.concurrent.CompletableFuture.supplyAsync;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Context;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.WorldClient;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.server.Node;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.DbscanRequest;
import io.quadrat.v1.Filter;
import io.quadrat.v1.GetMapClustersRequest;
import io.quadrat.v1.ListWorldsRequest;
import io.quadrat.v1.ListWorldsResponse;
import io.quadrat.v1.MapClusterOptions;
import io.quadrat.v1.Query;
import io.quadrat.v1.World;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A long call holds its own world up no more than any other, and can be stopped. */
@Timeout(120)
class LongCallsTest {
  private static final Duration LONG_ENOUGH = Duration.ofMillis(300);

  private static WorldClient alone;
  private static WorldClient spread;

  @BeforeAll
  static void fill() {
    alone = LongCalls.world(Nodes.one(), 0);
    spread = LongCalls.world(Nodes.three(0), 2);
  }

  @AfterAll
  static void delete() {
    alone.delete();
    spread.delete();
  }

  static Stream<Arguments> calls() {
    // These reach a cell, a registry and a job on another node.
    Set<String> remote = Set.of("one search", "a scan", "a heat map");
    return Stream.concat(
        LongCalls.KINDS.stream().map(kind -> Arguments.of(1, kind)),
        LongCalls.KINDS.stream()
            .filter(kind -> remote.contains(kind.name()))
            .map(kind -> Arguments.of(3, kind)));
  }

  @ParameterizedTest
  @MethodSource("calls")
  void itsWorldGoesOnAndItsWorkEndsWhenItsCallerLeaves(int nodes, LongCalls.Kind kind) {
    WorldClient world = nodes == 1 ? alone : spread;
    double before = cpuSeconds(nodes, world);
    CompletableFuture<Status.Code> ended;
    try (Context.CancellableContext caller = Context.current().withCancellation()) {
      ended = start(caller.wrap(() -> kind.call().accept(world)));
      Waits.await(
          "its time counts while it runs",
          () -> ended.isDone() || cpuSeconds(nodes, world) > before + LONG_ENOUGH.toMillis() / 1e3);
      world.move(0, 5, 5);
      assertThat(world.intersect(point(5, 5))).containsExactly(0);
    }
    // What only an actor can do is refused, or in doubt if other registries have a part of it.
    assertThat(ended.join())
        .isIn(Status.Code.CANCELLED, Status.Code.RESOURCE_EXHAUSTED, Status.Code.DEADLINE_EXCEEDED);
    awaitRest(nodes, world);
    assertThat(cpuSeconds(nodes, world) - before).as("its processor time").isLessThan(6);
  }

  @Test
  void aReadThatGoesOnBesideItsCellGivesTheSameAnswers(@TempDir Path folder) {
    Query all = intersect(rect(0, 0, 100, 100)).setFilter(Filter.newBuilder().setLayers(2)).build();
    List<Query> past = Collections.nCopies(400, all.toBuilder().setAt(1).build());

    try (Node node = patientNode(folder);
        Quadrat quadrat =
            Quadrat.options().timeout(Duration.ofMinutes(10)).connect("127.0.0.1:" + node.port())) {
      WorldClient world = LongCalls.world(quadrat, 0);
      assertThat(world.query(Collections.nCopies(2000, all)))
          .hasSize(2000)
          .allMatch(result -> result.getIdsList().equals(List.of(-2L)));
      assertThat(world.query(past))
          .hasSize(400)
          .allMatch(result -> result.getIdsList().equals(List.of(-2L)));
    }
  }

  @Test
  void aHundredClusteringCallsEachFinishOrAreRefused() {
    DbscanRequest.Builder request = DbscanRequest.newBuilder().setEps(1).setMinPoints(5);
    List<CompletableFuture<Status.Code>> calls =
        IntStream.range(0, 100)
            .mapToObj(
                i ->
                    start(
                        () -> {
                          if (i % 2 == 0) {
                            assertThat(spread.dbscan(request.clone()).getIdsCount())
                                .isEqualTo(20_002);
                          } else {
                            assertThat(
                                    spread.mapClusters(
                                        GetMapClustersRequest.newBuilder()
                                            .setOptions(
                                                MapClusterOptions.newBuilder()
                                                    .setRadius(i)
                                                    .setMaxZoom(2))))
                                .isNotEmpty();
                          }
                        }))
            .toList();
    spread.move(0, 5, 5);

    assertThat(calls.stream().map(CompletableFuture::join))
        .contains(Status.Code.OK)
        .isSubsetOf(Status.Code.OK, Status.Code.RESOURCE_EXHAUSTED);
  }

  @Test
  void aNodeThatStopsEndsItsLongCalls(@TempDir Path folder) {
    Node node = patientNode(folder);
    try (Quadrat quadrat = Nodes.client(node)) {
      WorldClient world = LongCalls.world(quadrat, 0);
      WorldAccount account = node.grid().host().budget().of(world.name());
      long before = account.used().cpuNanos();
      CompletableFuture<Status.Code> ended =
          start(() -> LongCalls.KINDS.get(0).call().accept(world));
      Waits.await("it runs", () -> account.used().cpuNanos() > before + LONG_ENOUGH.toNanos());

      node.close();

      assertThat(ended.join()).isEqualTo(Status.Code.UNAVAILABLE);
      assertThat(account.used().cpuNanos() - before).isLessThan(Duration.ofSeconds(4).toNanos());
    }
  }

  static CompletableFuture<Status.Code> start(Runnable call) {
    return supplyAsync(
        () -> {
          try {
            call.run();
            return Status.Code.OK;
          } catch (StatusRuntimeException e) {
            return e.getStatus().getCode();
          }
        },
        task -> new Thread(task).start());
  }

  private static void awaitRest(int nodes, WorldClient world) {
    Waits.await(
        "the world rests",
        () -> {
          double before = cpuSeconds(nodes, world);
          LockSupport.parkNanos(100_000_000);
          return cpuSeconds(nodes, world) < before + 0.005;
        });
  }

  private static double cpuSeconds(int nodes, WorldClient world) {
    ListWorldsResponse list =
        Nodes.of(nodes)
            .call(Rpcs.LIST_WORLDS, ListWorldsRequest.newBuilder().setUsage(true).build());
    return list.getUsage(
            list.getWorldsList().stream().map(World::getName).toList().indexOf(world.name()))
        .getCpuSeconds();
  }

  private static Node patientNode(Path folder) {
    return Node.start(Map.of("port", 0, "data", folder.toString(), "call-timeout", "10m"))
        .ready()
        .join();
  }
}
