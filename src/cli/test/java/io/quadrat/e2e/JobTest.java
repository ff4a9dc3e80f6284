package io.quadrat.e2e;

import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.util.JsonFormat;
import io.grpc.Context;
import io.grpc.Status;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.WorldClient;
import io.quadrat.grid.actor.Host;
import io.quadrat.server.Node;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.DbscanRequest;
import io.quadrat.v1.GetMapClustersRequest;
import io.quadrat.v1.MapClusterOptions;
import io.quadrat.work.Deadline;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

@Timeout(120)
@Isolated("counts the jobs of the shared cluster")
class JobTest {
  @TempDir Path folder;

  @Test
  void ticksGoOnDuringALongJobWhichStopsWhenItsCallerLeaves() {
    Random random = new Random(13);
    WorldClient world = Nodes.three(0).create(Nodes.square().setDepth(1).setDimensions(16));
    // Nothing prunes here, so the job would take far longer than this test may.
    world.put(
        IntStream.range(0, 150_000)
            .mapToObj(
                id ->
                    collider(
                            id,
                            point(
                                random.nextDouble(100),
                                random.nextDouble(100),
                                random.doubles(14, 0, 100).toArray()))
                        .build())
            .toList());
    DbscanRequest request =
        DbscanRequest.newBuilder()
            .setWorld(world.name())
            .setEps(160)
            .setMinPoints(1_000_000)
            .build();
    for (int node = 0; node < 2; node++) {
      Quadrat asked = Nodes.three(node);
      leaveAfter(
          () -> asked.stream(Rpcs.DBSCAN, request).forEach(page -> {}),
          () -> {
            Waits.await("the job runs", () -> jobsInCluster() == 1);
            for (int tick = 0; tick < 10; tick++) {
              double[] to = random.doubles(16, 0, 100).toArray();
              world.move(new long[] {7}, to);
              assertThat(world.intersect(point(to[0], to[1], Arrays.copyOfRange(to, 2, 16))))
                  .containsExactly(7);
            }
            assertThat(jobsInCluster()).isEqualTo(1);
          });
      Waits.await("the job has stopped", () -> jobsInCluster() == 0);
    }
    world.delete();
  }

  @Test
  void aHierarchyThatNobodyWaitsForIsNotBuilt() throws IOException, InterruptedException {
    try (Node node = Node.start(Map.of("port", 0, "data", folder.toString())).ready().join();
        Quadrat quadrat = Nodes.client(node)) {
      WorldClient world = quadrat.create(Nodes.square());
      world.put(Nodes.points(1, 1, 1, 1));
      GetMapClustersRequest request =
          GetMapClustersRequest.newBuilder()
              .setWorld(world.name())
              .setOptions(MapClusterOptions.newBuilder().setMaxStalenessSeconds(600))
              .build();
      Host host = node.grid().host();
      int threads = Math.max(2, Runtime.getRuntime().availableProcessors());
      Semaphore held = new Semaphore(0);
      IntStream.range(0, threads)
          .forEach(
              thread ->
                  host.budget()
                      .of(world.name())
                      .work
                      .jobs(Deadline.never())
                      .execute(held::acquireUninterruptibly));
      try {
        leaveAfter(
            () -> quadrat.call(Rpcs.GET_MAP_CLUSTERS, request),
            () -> Waits.await("the build is queued", () -> host.meters().jobs.get() > threads));
        Waits.await(
            "the node has noticed",
            () -> metrics(node).contains("method=\"GetMapClusters\",status=\"CANCELLED\""));
        assertThat(statusOverHttp(node, request, "50m")).isEqualTo(504);
      } finally {
        held.release(threads);
      }
      Waits.await("the queue is empty", () -> host.meters().jobs.get() == 0);
      world.put(collider(2, point(1, 1)).build());
      assertThat(quadrat.call(Rpcs.GET_MAP_CLUSTERS, request).getClusters(0).getCount())
          .isEqualTo(3);
    }
  }

  private static void leaveAfter(Runnable call, Runnable meanwhile) {
    CompletableFuture<Void> ended;
    try (Context.CancellableContext caller = Context.current().withCancellation()) {
      ended =
          CompletableFuture.runAsync(
              () -> Checks.refused(Status.Code.CANCELLED, "", call),
              task -> new Thread(caller.wrap(task)).start());
      meanwhile.run();
    }
    ended.join();
  }

  private static long jobsInCluster() {
    return IntStream.range(0, 3)
        .mapToLong(node -> Nodes.grid(node).host().meters().jobs.get())
        .sum();
  }

  /** Plain HTTP does not tell when a caller leaves, so there the deadline must end the call. */
  private static int statusOverHttp(Node node, GetMapClustersRequest request, String timeout)
      throws IOException, InterruptedException {
    return HttpClient.newBuilder()
        .version(HttpClient.Version.HTTP_1_1)
        .build()
        .send(
            HttpRequest.newBuilder(
                    URI.create(
                        "http://127.0.0.1:"
                            + node.port()
                            + "/"
                            + Rpcs.GET_MAP_CLUSTERS.getFullMethodName()))
                .header("content-type", "application/json")
                .header("grpc-timeout", timeout)
                .POST(HttpRequest.BodyPublishers.ofString(JsonFormat.printer().print(request)))
                .build(),
            HttpResponse.BodyHandlers.discarding())
        .statusCode();
  }

  private static String metrics(Node node) {
    try (InputStream page =
        URI.create("http://127.0.0.1:" + node.port() + "/metrics").toURL().openStream()) {
      return new String(page.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
