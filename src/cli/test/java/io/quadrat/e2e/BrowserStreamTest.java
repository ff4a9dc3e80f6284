package io.quadrat.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import io.quadrat.api.Json;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Events;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Rides;
import io.quadrat.v1.Changes;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.GetWorldRequest;
import io.quadrat.v1.GetWorldResponse;
import io.quadrat.v1.ReadFeedRequest;
import io.quadrat.v1.ReadFeedResponse;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.WatchManyRequest;
import io.quadrat.v1.WatchManyResponse;
import io.quadrat.v1.WatchSpec;
import java.io.BufferedReader;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What a page can do over HTTP/1: watches as lines of JSON, and every call as gRPC-Web. */
class BrowserStreamTest {
  private static final String CIRCLE = "{\"circle\":{\"x\":10,\"y\":10,\"radius\":%s}}";
  private final WorldClient world = Nodes.one().create(Nodes.square());

  @Test
  void aJsonWatchHasALineForEachUpdateThenHeartbeatsThenItsEnd() throws Exception {
    world.put(Shapes.collider("two\nlines", Shapes.point(10, 10)).build());
    HttpResponse<InputStream> reply = send(watch(Nodes.lone(), world, 5));
    assertThat(reply.headers().firstValue("Content-Type")).contains("application/x-ndjson");
    try (BufferedReader lines = lines(reply)) {
      assertThat(lines.readLine()).startsWith("{\"entered\":[").contains("\"two\\nlines\"");
      world.move("two\nlines", 50, 50);
      assertThat(nextNews(lines)).contains("\"exitedKeys\":[\"two\\nlines\"]");
      assertThat(lines.readLine()).isEqualTo("{}");
      world.delete();
      assertThat(nextNews(lines)).startsWith("{\"code\":\"NOT_FOUND\"");
      assertThat(lines.readLine()).isNull();
    }
  }

  @Test
  void aBadJsonWatchGetsItsHttpStatus() throws Exception {
    HttpResponse<InputStream> reply = send(watch(Nodes.lone(), world, -1));
    assertThat(reply.statusCode()).isEqualTo(400);
    assertThat(reply.body()).asString(UTF_8).contains("region.circle.radius");
  }

  @Test
  void aPageThatLeavesGivesItsWatchBack() throws Exception {
    try (EmbeddedNode node = EmbeddedNode.start(Map.of("limits.watches", 1))) {
      WorldClient only = node.client().create(Nodes.square());
      try (BufferedReader lines = lines(send(watch(node, only, 5)))) {
        assertThat(lines.readLine()).isEqualTo("{}");
        assertThat(statusOf(watch(node, only, 5))).isEqualTo(429);
      }
      while (statusOf(watch(node, only, 5)) != 200) {
        Thread.sleep(20);
      }
    }
  }

  @Test
  void aWatchEndsAsSoonAsItsCallerHangsUp() throws Exception {
    String body = "{\"world\":\"%s\",\"region\":%s}".formatted(world.name(), CIRCLE.formatted(5));
    String head =
        "POST /quadrat.v1.ColliderService/Watch HTTP/1.1\r\nHost: localhost\r\n"
            + "Content-Type: application/json\r\nContent-Length: "
            + body.length()
            + "\r\n\r\n";
    try (Socket socket =
        new Socket(
            InetAddress.getLoopbackAddress(),
            URI.create("//" + Nodes.lone().address()).getPort())) {
      socket.getOutputStream().write((head + body).getBytes(UTF_8));
      BufferedReader reply =
          new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
      assertThat(reply.lines().anyMatch("{}"::equals)).isTrue();
      socket.shutdownOutput();
      assertThat(reply.lines().filter(line -> line.startsWith("{")).findFirst().orElseThrow())
          .contains("CANCELLED");
    }
  }

  @Test
  void aQuietFeedRepeatsItsCursorOverGrpcWebAndCannotBeFollowedInJson() throws Exception {
    world.createFeed(Rides.feed());
    ReadFeedRequest request = Events.of(world, "rides").setFollow(true).build();
    try (DataInputStream body = web("FeedService/ReadFeed", request)) {
      ReadFeedResponse first = ReadFeedResponse.parseFrom(frame(body, 0));

      assertThat(first.getCursor().size()).isPositive();
      assertThat(ReadFeedResponse.parseFrom(frame(body, 0))).isEqualTo(first);
    }
    assertThat(
            statusOf(
                post(Nodes.lone(), "FeedService/ReadFeed", "application/json")
                    .POST(HttpRequest.BodyPublishers.ofString(Json.print(request)))))
        .isEqualTo(400);
  }

  @Test
  void grpcWebHasItsStatusInTheBody() throws Exception {
    GetWorldRequest.Builder request = GetWorldRequest.newBuilder().setName(world.name());
    try (DataInputStream body = web("WorldService/GetWorld", request.build())) {
      assertThat(GetWorldResponse.parseFrom(frame(body, 0)).getWorld().getName())
          .isEqualTo(world.name());
      assertThat(frame(body, 0x80)).asString(UTF_8).isEqualTo("grpc-status:0\r\n");
    }
    try (DataInputStream body = web("WorldService/GetWorld", request.setName("absent").build())) {
      assertThat(frame(body, 0x80)).asString(UTF_8).contains("grpc-status:5\r\n", "absent");
    }
  }

  @Test
  void overGrpcWebAStepEndsAndAWatchGoesOn() throws Exception {
    WatchManyRequest watch =
        WatchManyRequest.newBuilder()
            .setWorld(world.name())
            .addSet(WatchSpec.newBuilder().setRegion(Shapes.circle(0, 0, 50)))
            .build();
    StepRequest step =
        StepRequest.newBuilder()
            .setWorld(world.name())
            .setChanges(Changes.newBuilder().addAllPut(Nodes.points(1, 1, 1, 1)))
            .setContacts(ContactOptions.getDefaultInstance())
            .build();
    try (DataInputStream updates = web("ColliderService/WatchMany", watch)) {
      assertThat(WatchManyResponse.parseFrom(frame(updates, 0)).getUpdatesCount()).isOne();
      try (DataInputStream body = web("ColliderService/Step", step)) {
        assertThat(StepResponse.parseFrom(frame(body, 0)).getBegan().getBList())
            .containsExactly(1L);
        assertThat(frame(body, 0x80)).asString(UTF_8).contains("grpc-status:0");
      }
      assertThat(WatchManyResponse.parseFrom(frame(updates, 0)).getUpdates(0).getEnteredList())
          .isNotEmpty();
    }
  }

  @Test
  void grpcWebFromAnotherOriginIsRefused() throws Exception {
    Message request = GetWorldRequest.newBuilder().setName(world.name()).build();
    assertThat(
            statusOf(
                webRequest("WorldService/DeleteWorld", request)
                    .header("Origin", "http://other.test")))
        .isEqualTo(403);
    assertThat(world.describe().getWorld().getName()).isEqualTo(world.name());
  }

  private static HttpRequest.Builder watch(EmbeddedNode node, WorldClient world, double radius) {
    return post(node, "ColliderService/Watch", "application/json")
        .POST(
            HttpRequest.BodyPublishers.ofString(
                "{\"world\":\"%s\",\"region\":%s}"
                    .formatted(world.name(), CIRCLE.formatted(radius))));
  }

  private static BufferedReader lines(HttpResponse<InputStream> reply) {
    return new BufferedReader(new InputStreamReader(reply.body(), UTF_8));
  }

  private static String nextNews(BufferedReader lines) throws IOException {
    String line = lines.readLine();
    return line.equals("{}") ? nextNews(lines) : line;
  }

  private static DataInputStream web(String rpc, Message request) throws Exception {
    return new DataInputStream(send(webRequest(rpc, request)).body());
  }

  private static HttpRequest.Builder webRequest(String rpc, Message request) {
    byte[] bytes = request.toByteArray();
    ByteBuffer framed = ByteBuffer.allocate(5 + bytes.length).put((byte) 0).putInt(bytes.length);
    return post(Nodes.lone(), rpc, "application/grpc-web+proto")
        .POST(HttpRequest.BodyPublishers.ofByteArray(framed.put(bytes).array()));
  }

  private static byte[] frame(DataInputStream body, int flags) throws IOException {
    assertThat(body.read()).isEqualTo(flags);
    return body.readNBytes(body.readInt());
  }

  private static HttpRequest.Builder post(EmbeddedNode node, String rpc, String type) {
    return HttpRequest.newBuilder(URI.create("http://" + node.address() + "/quadrat.v1." + rpc))
        .header("Content-Type", type);
  }

  private static int statusOf(HttpRequest.Builder request) throws Exception {
    HttpResponse<InputStream> reply = send(request);
    reply.body().close();
    return reply.statusCode();
  }

  private static HttpResponse<InputStream> send(HttpRequest.Builder request) throws Exception {
    return HttpClient.newBuilder()
        .version(HttpClient.Version.HTTP_1_1)
        .build()
        .send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
  }
}
