package io.quadrat.e2e;

import static io.quadrat.testing.RawHttp2.CLOSED;
import static io.quadrat.testing.RawHttp2.DATA;
import static io.quadrat.testing.RawHttp2.END_STREAM;
import static io.quadrat.testing.RawHttp2.GOAWAY;
import static io.quadrat.testing.RawHttp2.HEADERS;
import static io.quadrat.testing.RawHttp2.PING;
import static io.quadrat.testing.RawHttp2.RST_STREAM;
import static io.quadrat.testing.RawHttp2.SETTINGS;
import static io.quadrat.testing.RawHttp2.WINDOW_UPDATE;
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
import io.quadrat.v1.GetWorldRequest;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.WatchRequest;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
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

  /** Together they are twice the connection's window. */
  @Test
  void cancelledUploadsGiveTheirWindowBack() throws IOException {
    byte[] start = ByteBuffer.allocate(16_384).putInt(1, 20_000).array();
    try (RawHttp2 client = connect(Nodes.lone())) {
      long window = 65_535;
      for (int i = 0; i < 2000; i++) {
        while (window < start.length) {
          window += ByteBuffer.wrap(client.next(WINDOW_UPDATE, 0).payload()).getInt();
        }
        int call = client.call(i % 2 == 0 ? "ColliderService/Query" : "ColliderService/Step");
        client.send(DATA, 0, call, start);
        client.send(RST_STREAM, 0, call, CANCEL);
        window -= start.length;
      }
      int call = client.call("NodeService/GetStatus");
      client.send(DATA, END_STREAM, call, new byte[5]);
      assertThat(client.next(DATA, call).type()).isEqualTo(DATA);
    }
  }

  @Test
  void aLargeRequestMayBeSentWithoutWaitingForItsWindow() throws IOException {
    try (RawHttp2 client = connect(Nodes.lone())) {
      ByteBuffer settings = ByteBuffer.wrap(client.next(SETTINGS, 0).payload());
      Map<Short, Integer> values = new HashMap<>();
      while (settings.hasRemaining()) {
        values.put(settings.getShort(), settings.getInt());
      }
      assertThat(values).as("INITIAL_WINDOW_SIZE").containsEntry((short) 4, 2 << 20);
    }
  }

  @Test
  void anErrorInTheVeryFirstFramesIsStillExplained() throws IOException {
    try (RawHttp2 client = connect(Nodes.lone())) {
      client.send(DATA, 0, 7, new byte[5]);
      assertThat(ByteBuffer.wrap(client.next(GOAWAY, 0).payload()).getInt(4)).isEqualTo(1);
    }
  }

  @Test
  void anUploadThatIsRefusedEarlyMayStillBeFinished() throws IOException {
    try (RawHttp2 client = connect(Nodes.lone())) {
      int call = client.call("ColliderService/Write");
      client.send(DATA, 0, call, ByteBuffer.allocate(5).putInt(1, 20 << 20).array());
      assertThat(client.next(HEADERS, call).fields()).containsEntry("grpc-status", "8");
      assertThat(ByteBuffer.wrap(client.next(WINDOW_UPDATE, call).payload()).getInt())
          .isGreaterThan(20 << 20);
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
