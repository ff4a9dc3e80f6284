package io.quadrat.e2e;

import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.properties;
import static io.quadrat.testing.Checks.refused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.stub.ClientCalls;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.WorldClient;
import io.quadrat.grid.core.Refusal;
import io.quadrat.server.Node;
import io.quadrat.testing.Certificates;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Selection;
import io.quadrat.v1.World;
import io.quadrat.v1.WriteRequest;
import io.quadrat.v1.health.HealthCheckRequest;
import io.quadrat.v1.health.HealthCheckResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tokens, TLS and limits, on nodes that the tests start. */
@Order(1)
class GuardTest {
  private static final String WRITER = "writer-0123456789abcdef";
  private static final String READER = "reader-0123456789abcdef";

  @TempDir Path folder;

  @Test
  void tokensLimitWhoMayReadAndWriteWhichWorldsOverTls() throws Exception {
    Path tokens =
        Files.writeString(
            folder.resolve("tokens"),
            "\uFEFF# comment\r\n" + WRITER + " write\r\n\r\n" + READER + " read game-\r\n");
    Path cert = Certificates.make(folder, "server");
    try (EmbeddedNode node =
            EmbeddedNode.start(
                Map.of(
                    "tokens",
                    tokens.toString(),
                    "tls-cert",
                    cert.toString(),
                    "tls-key",
                    cert + ".key"));
        Quadrat writer = Quadrat.options().tls(cert).token(WRITER).connect(node.address());
        Quadrat reader = Quadrat.options().tls(cert).token(READER).connect(node.address());
        Quadrat stranger = Quadrat.options().tls(cert).token(READER + "x").connect(node.address());
        Quadrat plain =
            Quadrat.options().token(WRITER).retryFor(Duration.ZERO).connect(node.address())) {
      writer.create(Nodes.square().setName("game-1")).put(Nodes.points(1, 1));
      writer.create(Nodes.square().setName("other"));
      assertThat(reader.world("game-1").intersect(point(1, 1))).containsExactly(0);
      assertThat(reader.worlds()).extracting(World::getName).containsExactly("game-1");
      refused(
          Status.Code.PERMISSION_DENIED, "may not write", () -> reader.world("game-1").remove(0));
      refused(Status.Code.PERMISSION_DENIED, "may not write", () -> reader.world("game-1").clear());
      refused(
          Status.Code.PERMISSION_DENIED,
          "may not read",
          () -> reader.world("other").scan(Selection.getDefaultInstance()).close());
      refused(Status.Code.UNAUTHENTICATED, "not valid", stranger::status);
      assertThat(
              stranger.call(Rpcs.HEALTH_CHECK, HealthCheckRequest.getDefaultInstance()).getStatus())
          .isEqualTo(HealthCheckResponse.ServingStatus.SERVING);
      assertThat(Checks.succeeds(plain::status)).isFalse();
    }
  }

  @Test
  void onlyANodeWithTheClustersCertificateJoins() throws Exception {
    String ours = Certificates.make(folder, "ours").toString();
    String theirs = Certificates.make(folder, "theirs").toString();
    String database = Nodes.postgres().newDatabase();
    List<Node> cluster =
        Nodes.cluster(
            2,
            database,
            Map.of("cluster-cert", ours, "cluster-key", ours + ".key", "cluster-ca", ours));
    try (Node stranger =
            Node.start(
                Map.of(
                    "port",
                    0,
                    "database",
                    database,
                    "join",
                    cluster.get(0).grid().host().address(),
                    "cluster-cert",
                    theirs,
                    "cluster-key",
                    theirs + ".key",
                    "cluster-ca",
                    ours));
        Node friend =
            Node.start(
                Map.of(
                    "port",
                    0,
                    "database",
                    database,
                    "join",
                    cluster.get(0).grid().host().address(),
                    "cluster-cert",
                    ours,
                    "cluster-key",
                    ours + ".key",
                    "cluster-ca",
                    ours))) {
      // The one that started later has had time to join.
      friend.ready().get(60, TimeUnit.SECONDS);
      assertThat(friend.grid().nodes().join())
          .hasSize(3)
          .noneMatch(node -> node.address().equals(stranger.grid().host().address()));
    } finally {
      Nodes.close(cluster);
    }
  }

  @Test
  void unsafeOrImpossibleSettingsAreRefusedBeforeAnythingListens() {
    Map.of(
            Map.of("host", "192.0.2.1"),
            "--insecure",
            Map.of("cluster-host", "192.0.2.1"),
            "--cluster-cert",
            Map.of("join", "127.0.0.1:1"),
            "cannot share the embedded database",
            Map.of("limits.hit", "1"),
            "no setting limits.hit",
            Map.of("limits.hits", "many"),
            "hits has type STRING",
            Map.of("tokens", folder.resolve("none").toString()),
            "does not exist")
        .forEach(
            (settings, problem) ->
                assertThatThrownBy(() -> Node.start(settings))
                    .isInstanceOf(Refusal.class)
                    .hasMessageContaining(problem));
  }

  @Test
  void aCallPastALimitIsRefusedByNameAndTheNodeGoesOn() {
    try (EmbeddedNode node =
        EmbeddedNode.start(
            Map.of(
                "limits.request-bytes",
                "64KiB",
                "limits.hits",
                100,
                "limits.bytes-in-flight",
                "1MiB"))) {
      WorldClient world = node.client().create(Nodes.square().setDepth(2));
      List<Collider> same = Nodes.points(DoubleStream.generate(() -> 1).limit(100_000).toArray());
      WriteRequest large =
          WriteRequest.newBuilder()
              .setWorld(world.name())
              .setChanges(Changes.newBuilder().addAllPut(same.subList(0, 4000)))
              .build();
      refused(Status.Code.RESOURCE_EXHAUSTED, "limits.request-bytes", () -> world.put(same));
      ManagedChannel channel =
          Grpc.newChannelBuilder(node.address(), InsecureChannelCredentials.create()).build();
      try {
        CallOptions gzip = CallOptions.DEFAULT.withCompression("gzip");
        refused(
            Status.Code.RESOURCE_EXHAUSTED,
            "limits.request-bytes",
            () -> ClientCalls.blockingUnaryCall(channel, Rpcs.WRITE, gzip, large));
        ClientCalls.blockingUnaryCall(
            channel,
            Rpcs.WRITE,
            gzip,
            large.toBuilder()
                .setChanges(Changes.newBuilder().addAllPut(same.subList(0, 101)))
                .build());
      } finally {
        channel.shutdownNow();
      }
      refused(Status.Code.RESOURCE_EXHAUSTED, "use Scan", () -> world.intersect(point(1, 1)));
      assertThat(world.scan(Selection.getDefaultInstance())).hasSize(101);
      world.put(
          collider(0, point(1, 1))
              .setProperties(properties(Map.of("a", "x".repeat(10_000))))
              .build());
      refused(
          Status.Code.RESOURCE_EXHAUSTED, "limits.bytes-in-flight", () -> world.get(new long[100]));
      assertThat(world.get(0)).hasSize(1);
    }
  }
}
