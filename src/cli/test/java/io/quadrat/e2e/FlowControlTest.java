package io.quadrat.e2e;

import static io.quadrat.testing.RawHttp2.DATA;
import static io.quadrat.testing.RawHttp2.END_STREAM;
import static io.quadrat.testing.RawHttp2.HEADERS;
import static io.quadrat.testing.RawHttp2.RST_STREAM;
import static io.quadrat.testing.RawHttp2.SETTINGS;
import static io.quadrat.testing.RawHttp2.WINDOW_UPDATE;
import static io.quadrat.testing.RawHttp2.framed;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.testing.Nodes;
import io.quadrat.testing.RawHttp2;
import io.quadrat.v1.reflection.ServerReflectionRequest;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The windows of HTTP/2 requests, frame by frame. */
class FlowControlTest {
  private static final byte[] CANCEL = {0, 0, 0, 8};
  private static final int PADDED = 8;
  private static final int STREAM_WINDOW = 2 << 20;
  private static final int CONNECTION_WINDOW = 16 << 20;

  /** Together they are twice the connection's window. */
  @Test
  void cancelledUploadsGiveTheirWindowBack() throws IOException {
    byte[] start = ByteBuffer.allocate(16_384).putInt(1, 20_000).array();
    try (RawHttp2 client = connect()) {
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
      assertStillServes(client);
    }
  }

  @Test
  void aLargeRequestMayBeSentWithoutWaitingForItsWindow() throws IOException {
    try (RawHttp2 client = connect()) {
      ByteBuffer settings = ByteBuffer.wrap(client.next(SETTINGS, 0).payload());
      Map<Short, Integer> values = new HashMap<>();
      while (settings.hasRemaining()) {
        values.put(settings.getShort(), settings.getInt());
      }
      assertThat(values).as("INITIAL_WINDOW_SIZE").containsEntry((short) 4, STREAM_WINDOW);
    }
  }

  @Test
  void anUploadThatIsRefusedEarlyMayStillBeFinished() throws IOException {
    try (RawHttp2 client = connect()) {
      int call = client.call("ColliderService/Write");
      client.send(DATA, 0, call, ByteBuffer.allocate(5).putInt(1, 20 << 20).array());
      assertThat(client.next(HEADERS, call).fields()).containsEntry("grpc-status", "8");
      assertThat(ByteBuffer.wrap(client.next(WINDOW_UPDATE, call).payload()).getInt())
          .isGreaterThan(20 << 20);
    }
  }

  /** Together they are more than either window. */
  @Test
  void paddingIsGivenBackToBothWindows() throws IOException {
    byte[] onlyPadding = new byte[256];
    onlyPadding[0] = (byte) 255;
    try (RawHttp2 client = connect()) {
      int call = client.call("NodeService/GetStatus");
      client.next(WINDOW_UPDATE, 0);
      long connection = CONNECTION_WINDOW;
      long stream = STREAM_WINDOW;
      for (long sent = 0; sent <= CONNECTION_WINDOW; sent += onlyPadding.length) {
        while (Math.min(connection, stream) < onlyPadding.length + 5) {
          RawHttp2.Frame update = client.next(WINDOW_UPDATE);
          int more = ByteBuffer.wrap(update.payload()).getInt();
          connection += update.stream() == 0 ? more : 0;
          stream += update.stream() == call ? more : 0;
        }
        client.send(DATA, PADDED, call, onlyPadding);
        connection -= onlyPadding.length;
        stream -= onlyPadding.length;
      }
      client.send(DATA, PADDED | END_STREAM, call, new byte[] {2, 0, 0, 0, 0, 0, 0, 0});
      client.next(DATA, call);
      assertThat(client.next(HEADERS, call).fields()).containsEntry("grpc-status", "0");
    }
  }

  /** The client reads nothing either, so the stream soon stops taking requests. */
  @Test
  void dataPastItsStreamsWindowResetsOnlyThatStream() throws IOException {
    byte[] request =
        framed(ServerReflectionRequest.newBuilder().setHost("h".repeat(16_000)).build());
    try (RawHttp2 client = connect()) {
      int call =
          client.open(
              "POST",
              "/grpc.reflection.v1.ServerReflection/ServerReflectionInfo",
              0,
              "content-type",
              "application/grpc");
      for (long sent = 0; sent < CONNECTION_WINDOW - request.length; sent += request.length) {
        client.send(DATA, 0, call, request);
      }
      assertThat(client.next(RST_STREAM, call).payload())
          .as("FLOW_CONTROL_ERROR")
          .containsExactly(0, 0, 0, 3);
      client.send(WINDOW_UPDATE, 0, 0, ByteBuffer.allocate(4).putInt(1 << 20).array());
      assertStillServes(client);
    }
  }

  @Test
  void dataAfterTheEndOfItsRequestResetsOnlyThatStream() throws IOException {
    try (RawHttp2 client = connect()) {
      int call =
          client.open(
              "POST", "/grpc.health.v1.Health/Watch", 0, "content-type", "application/grpc");
      client.send(DATA, END_STREAM, call, new byte[5]);
      client.next(DATA, call);
      client.send(DATA, 0, call, new byte[5]);
      assertThat(client.next(RST_STREAM, call).payload())
          .as("STREAM_CLOSED")
          .containsExactly(0, 0, 0, 5);
      assertStillServes(client);
    }
  }

  private static void assertStillServes(RawHttp2 client) throws IOException {
    int call = client.call("NodeService/GetStatus");
    client.send(DATA, END_STREAM, call, new byte[5]);
    assertThat(client.next(DATA, call).type()).isEqualTo(DATA);
  }

  private static RawHttp2 connect() throws IOException {
    return new RawHttp2(URI.create("//" + Nodes.lone().address()).getPort());
  }
}
