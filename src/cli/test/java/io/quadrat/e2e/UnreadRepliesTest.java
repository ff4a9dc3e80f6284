package io.quadrat.e2e;

import static io.quadrat.testing.RawHttp2.DATA;
import static io.quadrat.testing.RawHttp2.END_STREAM;
import static io.quadrat.testing.RawHttp2.HEADERS;
import static io.quadrat.testing.RawHttp2.RST_STREAM;
import static io.quadrat.testing.RawHttp2.WINDOW_UPDATE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.Watcher;
import io.quadrat.client.WorldClient;
import io.quadrat.grid.budget.Account;
import io.quadrat.grid.budget.Resource;
import io.quadrat.server.Node;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.RawHttp2;
import io.quadrat.testing.Waits;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.ScanRequest;
import io.quadrat.v1.Shape;
import io.quadrat.v1.WatchRequest;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Clients that ask and do not read. */
class UnreadRepliesTest {
  private static final Shape ALL = Shapes.rect(0, 0, 100, 100);
  private static final int POINTS = 50_000;
  private static final long LIMIT = 4 << 20;

  private static Node node;
  private static Quadrat quadrat;
  private static WorldClient world;
  private static Account account;

  @BeforeAll
  static void start(@TempDir Path folder) {
    node =
        Node.start(Map.of("port", 0, "data", folder.toString(), "limits.bytes-in-flight", LIMIT))
            .ready()
            .join();
    quadrat = Nodes.client(node);
    world = quadrat.create(Nodes.square());
    var points = Nodes.points(new Random(1).doubles(2L * POINTS, 0, 100).toArray());
    for (int from = 0; from < POINTS; from += 5000) {
      world.put(points.subList(from, from + 5000));
    }
    account = node.grid().host().budget().of(world.name());
  }

  @AfterAll
  static void stop() {
    quadrat.close();
    node.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"Query", "Scan", "Watch"})
  void theyAreRefusedOnceTheirRepliesFillTheLimitAndOtherWorldsGoOn(String rpc) throws IOException {
    byte[] request =
        RawHttp2.framed(
            switch (rpc) {
              case "Scan" -> ScanRequest.newBuilder().setWorld(world.name()).build();
              case "Watch" ->
                  WatchRequest.newBuilder()
                      .setWorld(world.name())
                      .setRegion(Shapes.rect(0, 0, 40, 40))
                      .build();
              default ->
                  QueryRequest.newBuilder()
                      .setWorld(world.name())
                      .addQueries(Shapes.intersect(ALL))
                      .build();
            });
    WorldClient quiet = quadrat.create(Nodes.square());
    try (RawHttp2 client = new RawHttp2(node.port())) {
      // Each stream keeps its small window, so all replies begin and none ends.
      client.send(WINDOW_UPDATE, 0, 0, new byte[] {0x10, 0, 0, 0});
      List<Integer> calls = new ArrayList<>();
      String refusal = null;
      while (refusal == null && calls.size() < 200) {
        int call = client.call("ColliderService/" + rpc);
        client.send(DATA, END_STREAM, call, request);
        refusal = client.next(HEADERS, call).fields().get("grpc-message");
        calls.add(call);
      }
      assertThat(refusal).contains("limits.bytes-in-flight");
      quiet.put(Nodes.points(1, 1));
      assertThat(quiet.intersect(ALL)).hasSize(1);

      long held = inFlight();
      for (int call : calls.subList(0, calls.size() / 2)) {
        client.send(RST_STREAM, 0, call, new byte[] {0, 0, 0, 8});
      }
      Waits.await("the cancelled ones are freed", () -> inFlight() < held * 3 / 4);
    }
    Waits.await("all are freed", () -> inFlight() == 0);
    assertThat(world.intersect(ALL)).hasSize(POINTS);
  }

  @Test
  void aStreamThatIsReadHoldsNothingWhileItStaysOpen() {
    try (Watcher watcher = world.watch(WatchRequest.newBuilder().setRegion(ALL))) {
      for (int entered = 0; entered < POINTS; ) {
        entered += watcher.next().getEnteredCount();
      }
      Waits.await("its pages are freed", () -> inFlight() == 0);
    }
  }

  @Test
  void aReplyOverHttp1CountsUntilItsClientHasGone() throws IOException {
    String body =
        """
        {"world": "%s", "queries": [{"intersect": {"rect": {"maxX": 100, "maxY": 100}}}]}"""
            .formatted(world.name());
    String request =
        "POST /quadrat.v1.ColliderService/Query HTTP/1.1\r\nHost: localhost\r\n"
            + "Content-Type: application/json\r\nContent-Length: "
            + body.length()
            + "\r\n\r\n"
            + body;

    try (Socket client = new Socket()) {
      client.setReceiveBufferSize(4096);
      client.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), node.port()));
      // Enough to fill the sockets' buffers.
      client.getOutputStream().write(request.repeat(100).getBytes(UTF_8));
      Waits.await("a reply waits", () -> inFlight() > POINTS && account.held(Resource.READS) == 0);
    }
    Waits.await("it is freed", () -> inFlight() == 0);
  }

  private static long inFlight() {
    return account.held(Resource.IN_FLIGHT);
  }
}
