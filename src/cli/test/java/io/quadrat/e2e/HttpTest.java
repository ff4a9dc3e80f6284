package io.quadrat.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.google.protobuf.Empty;
import com.google.protobuf.UnknownFieldSet;
import io.grpc.MethodDescriptor;
import io.grpc.protobuf.ProtoUtils;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.WorldClient;
import io.quadrat.server.Node;
import io.quadrat.testing.Nodes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpTest {
  private final WorldClient world = Nodes.one().create(Nodes.globe());

  @Test
  void jsonHasTheSameAnswersAndErrors() throws Exception {
    String put =
        "{\"world\":\""
            + world.name()
            + "\",\"changes\":{\"put\":[{\"id\":7,\"shape\":{\"point\":{\"x\":1,\"y\":%s}}}]}}";
    assertThat(send(post("ColliderService/Write", put.formatted(2))).statusCode()).isEqualTo(200);
    assertThat(send(post("ColliderService/Scan", "{\"world\":\"" + world.name() + "\"}")).body())
        .startsWith("[{\"colliders\":[{\"id\":\"7\"");
    assertThat(send(post("ColliderService/Write", put.formatted(200))).body())
        .contains("INVALID_ARGUMENT", "changes.put[0].shape.point.y");
    assertThat(send(post("ColliderService/Write", "[".repeat(100_000))).statusCode())
        .isEqualTo(400);
    assertThat(send(post("ColliderService/Get", "{\"world\":\"absent\",\"keys\":[\"\"]}")).body())
        .contains("INVALID_ARGUMENT", "keys[0]: is empty");
    assertThat(send(post("WorldService/GetWorld", "{\"name\":\"absent\"}")).statusCode())
        .isEqualTo(404);
    assertThat(
            send(get("/worlds/" + world.name() + "/clusters.geojson?zoom=2.5&bbox=-200,-95,200,95"))
                .body())
        .contains("\"coordinates\":[1.0,2.0]");
    assertThat(send(get("/worlds/" + world.name() + "/tiles/0/0/0.mvt")).body())
        .contains("clusters", "collider_id");
    assertThat(send(get("/metrics")).body())
        .contains(
            "quadrat_calls_seconds_bucket",
            "quadrat_query_fanout",
            "quadrat_cells",
            "quadrat_colliders",
            "quadrat_save_lag_seconds",
            "quadrat_repairs_total");
  }

  @Test
  void aPageFromAnotherOriginGetsNothingUnlessItIsAllowed() throws Exception {
    String delete = "{\"name\":\"" + world.name() + "\"}";
    assertThat(
            send(post("WorldService/DeleteWorld", delete).header("Origin", "http://other.test"))
                .statusCode())
        .isEqualTo(403);
    assertThat(
            send(post("WorldService/DeleteWorld", delete).setHeader("Content-Type", "text/plain"))
                .statusCode())
        .isEqualTo(400);
    try (Socket socket =
        new Socket(
            InetAddress.getLoopbackAddress(),
            URI.create("//" + Nodes.lone().address()).getPort())) {
      socket
          .getOutputStream()
          .write(
              "GET /metrics HTTP/1.1\r\nHost: rebound.test\r\nConnection: close\r\n\r\n"
                  .getBytes(UTF_8));
      assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
          .startsWith("HTTP/1.1 403");
    }
    assertThat(world.describe().getColliderCount()).isZero();
    try (EmbeddedNode open = EmbeddedNode.start(Map.of("cors", "http://other.test"))) {
      HttpResponse<String> reply =
          send(
              HttpRequest.newBuilder(URI.create("http://" + open.address() + "/readyz"))
                  .header("Origin", "http://other.test"));
      assertThat(reply.headers().firstValue("Access-Control-Allow-Origin"))
          .contains("http://other.test");
    }
  }

  @Test
  void aCacheIsToldThatAnswersVaryByOriginAlsoWhenThereIsNone() throws Exception {
    String tile = "/worlds/" + world.name() + "/tiles/0/0/0.mvt";
    assertThat(send(get(tile)).headers().allValues("Vary"))
        .containsExactlyInAnyOrder("Accept-Encoding", "Origin");
    assertThat(send(get(tile).header("Origin", "http://other.test")).headers().allValues("Vary"))
        .containsExactly("Origin");
  }

  /** The body comes in many chunks, and one that is refused early is still answered. */
  @ParameterizedTest
  @CsvSource({"application/json, 200", "text/plain, 400"})
  void aLargeUploadOfUnknownLengthGetsItsAnswer(String type, int status) throws Exception {
    byte[] body = ("{" + " ".repeat(3 << 20) + "}").getBytes(UTF_8);
    HttpRequest.Builder request =
        get("/quadrat.v1.NodeService/GetStatus")
            .header("Content-Type", type)
            .POST(HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body)));
    assertThat(send(request).statusCode()).isEqualTo(status);
  }

  @Test
  void aNodeWhosePortIsTakenSaysSo(@TempDir Path data) throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThatThrownBy(
              () -> Node.start(Map.of("port", taken.getLocalPort(), "data", data.toString())))
          .hasMessageContaining("cannot listen on 127.0.0.1:" + taken.getLocalPort());
    }
  }

  @Test
  void reflectionListsTheServices() {
    var bytes = ProtoUtils.marshaller(Empty.getDefaultInstance());
    var listServices =
        UnknownFieldSet.newBuilder().mergeLengthDelimitedField(7, ByteString.EMPTY).build();
    for (String version : List.of("v1", "v1alpha")) {
      try (var stream =
          Nodes.one()
              .open(
                  MethodDescriptor.newBuilder(bytes, bytes)
                      .setType(MethodDescriptor.MethodType.BIDI_STREAMING)
                      .setFullMethodName(
                          "grpc.reflection." + version + ".ServerReflection/ServerReflectionInfo")
                      .build())) {
        stream.send(Empty.newBuilder().setUnknownFields(listServices).build());
        assertThat(new String(stream.next().toByteArray(), StandardCharsets.ISO_8859_1))
            .contains("quadrat.v1.ColliderService", "grpc.health.v1.Health");
      }
    }
  }

  private static HttpRequest.Builder get(String path) {
    return HttpRequest.newBuilder(URI.create("http://" + Nodes.lone().address() + path));
  }

  private static HttpRequest.Builder post(String rpc, String body) {
    return get("/quadrat.v1." + rpc)
        .header("Content-Type", "application/json")
        .POST(HttpRequest.BodyPublishers.ofString(body));
  }

  private static HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
    return HttpClient.newBuilder()
        .version(HttpClient.Version.HTTP_1_1)
        .build()
        .send(request.build(), HttpResponse.BodyHandlers.ofString());
  }
}
