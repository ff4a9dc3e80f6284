package io.quadrat.e2e;

import static io.quadrat.testing.RawHttp2.CLOSED;
import static io.quadrat.testing.RawHttp2.DATA;
import static io.quadrat.testing.RawHttp2.END_STREAM;
import static io.quadrat.testing.RawHttp2.GOAWAY;
import static io.quadrat.testing.RawHttp2.HEADERS;
import static io.quadrat.testing.RawHttp2.PING;
import static io.quadrat.testing.RawHttp2.RST_STREAM;
import static io.quadrat.testing.RawHttp2.framed;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.Duplex;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.RawHttp2;
import io.quadrat.v1.GetRequest;
import io.quadrat.v1.GetWorldRequest;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.WatchRequest;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the specs of HTTP/2 and gRPC ask of a server, frame by frame. */
class Http2Test {
  private static final byte[] CANCEL = {0, 0, 0, 8};

  private final WorldClient world = Nodes.one().create(Nodes.square());

  @ParameterizedTest
  @ValueSource(
      strings = {
        "WorldService/GetWorld",
        "ColliderService/Scan",
        "ColliderService/Step",
        "ClusteringService/GetTile"
      })
  void anErrorBeforeAnyReplyIsTrailersOnly(String rpc) throws IOException {
    try (RawHttp2 client = connect(Nodes.lone())) {
      int call = client.call(rpc);
      client.send(
          DATA, END_STREAM, call, framed(GetWorldRequest.newBuilder().setName("absent").build()));
      RawHttp2.Frame first = client.next(HEADERS, call);
      assertThat(first.fields()).containsEntry(":status", "200").containsEntry("grpc-status", "5");
      assertThat(first.flags() & END_STREAM).isEqualTo(END_STREAM);
    }
  }

  @ParameterizedTest
  @CsvSource({"Step, 1", "Step, 7", "Watch, 1", "Query, 1"})
  void aStreamThatEndsInsideAMessageIsAnError(String rpc, int missing) throws IOException {
    byte[] whole = framed(StepRequest.newBuilder().setWorld("world").build());
    try (RawHttp2 client = connect(Nodes.lone())) {
      int call = client.call("ColliderService/" + rpc);
      client.send(DATA, END_STREAM, call, Arrays.copyOf(whole, whole.length - missing - 2));
      assertThat(client.next(HEADERS, call).fields()).containsEntry("grpc-status", "3");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "GET, /readyz?options={%22radius%22:60}, accept, 1, 200",
    "GET, /readyz, cookie, 12000, 200",
    "HEAD, /readyz, accept, 1, 200",
    "BREW, /, accept, 1, 501",
    "GET, /%zz, accept, 1, 400",
    "GET, /readyz, Capital, 1, 400",
    "GET, /readyz, content-length, 1, 400",
    "GET, /readyz, connection, 1, 400"
  })
  void anOddRequestSparesTheOthersOnItsConnection(
      String method, String path, String header, int length, String status) throws IOException {
    try (RawHttp2 client = connect(Nodes.lone())) {
      int watch = watch(client, world);
      int odd = client.open(method, path, END_STREAM, header, "x".repeat(length));
      assertThat(client.next(HEADERS, odd).fields()).containsEntry(":status", status);
      world.put(Nodes.points(1, 1));
      assertThat(client.next(DATA, watch).type()).isEqualTo(DATA);
    }
  }

  @Test
  void aRefusedCompressionNamesThoseThatWork() throws IOException {
    try (RawHttp2 client = connect(Nodes.lone())) {
      int call = client.call("NodeService/GetStatus", "grpc-encoding", "snappy");
      client.send(DATA, END_STREAM, call, new byte[5]);
      assertThat(client.next(HEADERS, call).fields())
          .containsEntry("grpc-status", "12")
          .containsEntry("grpc-accept-encoding", "identity,gzip");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"Get", "Query", "Scan", "Step"})
  void aRequestMayComeInGzipAndItsReplyDoesNot(String rpc) throws IOException {
    world.put(Nodes.points(1, 1));
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream gzip = new GZIPOutputStream(packed)) {
      GetRequest.newBuilder().setWorld(world.name()).build().writeTo(gzip);
    }
    try (RawHttp2 client = connect(Nodes.lone())) {
      int call =
          client.call(
              "ColliderService/" + rpc, "grpc-encoding", "gzip", "grpc-accept-encoding", "gzip");
      client.send(
          DATA,
          END_STREAM,
          call,
          ByteBuffer.allocate(5 + packed.size())
              .put((byte) 1)
              .putInt(packed.size())
              .put(packed.toByteArray())
              .array());
      assertThat(client.next(DATA, call).payload()[0]).as("the flag of compression").isZero();
      assertThat(client.next(HEADERS, call).fields()).containsEntry("grpc-status", "0");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"Get", "Query", "Scan", "Step", "Watch"})
  void aMessageThatCannotBeParsedIsInvalid(String rpc) throws IOException {
    try (RawHttp2 client = connect(Nodes.lone())) {
      int call = client.call("ColliderService/" + rpc);
      client.send(DATA, END_STREAM, call, new byte[] {0, 0, 0, 0, 2, 10, 99});
      assertThat(client.next(HEADERS, call).fields()).containsEntry("grpc-status", "3");
    }
  }

  @Test
  void aCallThatAProxyHasPassedOnMayHaveAnOrigin() throws IOException {
    try (RawHttp2 client = connect(Nodes.lone())) {
      int call = client.call("NodeService/GetStatus", "origin", "https://game.test");
      client.send(DATA, END_STREAM, call, new byte[5]);
      client.next(DATA, call);
      assertThat(client.next(HEADERS, call).fields()).containsEntry("grpc-status", "0");
    }
  }

  @Test
  void aConnectionThatResetsTooFastOrFallsSilentIsEnded() throws IOException {
    try (EmbeddedNode node =
            EmbeddedNode.start(
                Map.of("limits.resets", 20, "akka.http.server.http2.ping-interval", "300ms"));
        RawHttp2 hasty = connect(node);
        RawHttp2 silent = connect(node)) {
      WorldClient watched = node.client().create(Nodes.square());
      for (int i = 0; i < 40; i++) {
        hasty.send(RST_STREAM, 0, hasty.call("ColliderService/Watch"), CANCEL);
      }
      assertThat(new String(hasty.next(GOAWAY, 0).payload(), UTF_8)).contains("limits.resets");

      watch(silent, watched);
      assertThat(silent.next(PING, 0).type()).isEqualTo(PING);
      assertThat(silent.next(GOAWAY, 0).type()).isEqualTo(CLOSED);
      assertThat(watched.intersect(Shapes.point(1, 1))).isEmpty();
    }
  }

  @Test
  void aNodeThatStopsSaysGoAwayAndThenEndsItsStreams() throws IOException {
    EmbeddedNode node = EmbeddedNode.start();
    try (RawHttp2 client = connect(node)) {
      int watch = watch(client, node.client().create(Nodes.square()));
      CompletableFuture<Void> stopped = CompletableFuture.runAsync(node::close);
      assertThat(ByteBuffer.wrap(client.next(GOAWAY, 0).payload()).getInt(4)).isZero();
      assertThat(client.next(HEADERS, watch).fields()).containsEntry("grpc-status", "14");
      stopped.join();
    }
  }

  @Test
  void anOldConnectionIsAskedToGoAndKeepsItsOpenStreams() throws IOException {
    try (EmbeddedNode node = EmbeddedNode.start(Map.of("connection-age", "1s"))) {
      WorldClient watched = node.client().create(Nodes.square());
      try (RawHttp2 client = connect(node)) {
        int watch = watch(client, watched);
        client.next(GOAWAY, 0);
        client.send(PING, 1, 0, client.next(PING, 0).payload());
        assertThat(ByteBuffer.wrap(client.next(GOAWAY, 0).payload()).getInt()).isEqualTo(watch);
        watched.put(Nodes.points(1, 1));
        assertThat(client.next(DATA, watch).type()).isEqualTo(DATA);
      }
    }
  }

  @Test
  void aClientOutlivesManyLargeCallsThatAreCancelledOrRefused() {
    StepRequest large = StepRequest.newBuilder().setWorld("x".repeat(1 << 20)).build();
    try (Quadrat quadrat =
        Quadrat.options().timeout(Duration.ofSeconds(30)).connect(Nodes.lone().address())) {
      for (int i = 0; i < 60; i++) {
        try (Duplex<StepRequest, StepResponse> steps = quadrat.open(Rpcs.STEP)) {
          steps.send(StepRequest.newBuilder().setWorld(world.name()).build());
          steps.next();
          Collections.nCopies(4, large).forEach(steps::send);
          if (i % 2 == 0) {
            Checks.invalid("first world", steps::next);
          }
        }
        assertThat(quadrat.world(world.name()).intersect(Shapes.point(1, 1))).isEmpty();
      }
    }
  }

  @Test
  void anErrorInTheVeryFirstFramesIsStillExplained() throws IOException {
    try (RawHttp2 client = connect(Nodes.lone())) {
      client.send(DATA, 0, 7, new byte[5]);
      assertThat(ByteBuffer.wrap(client.next(GOAWAY, 0).payload()).getInt(4)).isEqualTo(1);
    }
  }

  private static int watch(RawHttp2 client, WorldClient world) throws IOException {
    int watch = client.call("ColliderService/Watch");
    client.send(
        DATA,
        0,
        watch,
        framed(
            WatchRequest.newBuilder()
                .setWorld(world.name())
                .setRegion(Shapes.rect(0, 0, 9, 9))
                .build()));
    assertThat(client.next(DATA, watch).type()).isEqualTo(DATA);
    return watch;
  }

  private static RawHttp2 connect(EmbeddedNode node) throws IOException {
    return new RawHttp2(URI.create("//" + node.address()).getPort());
  }
}
