package io.quadrat.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Streams;
import io.grpc.CallOptions;
import io.grpc.ClientStreamTracer;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.stub.ClientCalls;
import io.quadrat.cli.Ports;
import io.quadrat.client.Duplex;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.client.Stepper;
import io.quadrat.client.Watcher;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Tools;
import io.quadrat.v1.Collider;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.ScanRequest;
import io.quadrat.v1.ScanResponse;
import io.quadrat.v1.Shape;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.WatchResponse;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Clients and proxies that know nothing of Quadrat. */
class StockClientTest {
  private static final Shape ALL = Shapes.rect(0, 0, 100, 100);

  @TempDir Path folder;

  private final WorldClient world = Nodes.one().create(Nodes.square());

  @Test
  void theRetryPolicyOfGrpcJavaFires() {
    Map<String, ?> policy =
        Map.of(
            "maxAttempts",
            3.0,
            "initialBackoff",
            "0.01s",
            "maxBackoff",
            "0.01s",
            "backoffMultiplier",
            1.0,
            "retryableStatusCodes",
            List.of("NOT_FOUND"));
    ManagedChannel channel =
        stock()
            .defaultServiceConfig(
                Map.of(
                    "methodConfig",
                    List.of(Map.of("name", List.of(Map.of()), "retryPolicy", policy))))
            .build();
    AtomicInteger attempts = new AtomicInteger();
    CallOptions counting =
        CallOptions.DEFAULT.withStreamTracerFactory(
            new ClientStreamTracer.Factory() {
              @Override
              public ClientStreamTracer newClientStreamTracer(
                  ClientStreamTracer.StreamInfo info, Metadata headers) {
                attempts.incrementAndGet();
                return new ClientStreamTracer() {};
              }
            });
    Checks.refused(
        Status.Code.NOT_FOUND,
        "absent",
        () ->
            ClientCalls.blockingUnaryCall(
                channel,
                Rpcs.QUERY,
                counting,
                QueryRequest.newBuilder().setWorld("absent").build()));
    channel.shutdownNow();
    assertThat(attempts).hasValue(3);
  }

  @Test
  void pagesFitTheFourMebibytesOfAStockClient() {
    Collider.Builder wordy =
        Shapes.collider(0, Shapes.point(1, 1))
            .setProperties(Shapes.properties(Map.of("text", "\u20ac".repeat(5000))));
    world.put(IntStream.range(0, 1000).mapToObj(id -> wordy.setId(id).build()).toList());
    ManagedChannel channel = stock().build();
    assertThat(
            Streams.stream(
                    ClientCalls.blockingServerStreamingCall(
                        channel,
                        Rpcs.SCAN,
                        CallOptions.DEFAULT,
                        ScanRequest.newBuilder().setWorld(world.name()).build()))
                .mapToInt(ScanResponse::getCollidersCount)
                .sum())
        .isEqualTo(1000);
    channel.shutdownNow();
    try (Duplex<WatchRequest, WatchResponse> watch = Nodes.one().open(Rpcs.WATCH)) {
      watch.send(WatchRequest.newBuilder().setWorld(world.name()).setRegion(ALL).build());
      int entered = 0;
      for (boolean more = true; more; ) {
        WatchResponse page = watch.next();
        assertThat(page.getSerializedSize()).isLessThan(4 << 20);
        entered += page.getEnteredCount();
        more = page.getMore();
      }
      assertThat(entered).isEqualTo(1000);
    }
  }

  @ParameterizedTest
  @CsvSource({"'{}', 200", "'{} {}', 400", "'{}]', 400"})
  void javasOwnClientPostsOneJsonObject(String json, int status) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(
                URI.create(
                    "http://" + Nodes.lone().address() + "/quadrat.v1.WorldService/ListWorlds"))
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(" ".repeat(40_000) + json))
            .build();
    assertThat(
            HttpClient.newHttpClient()
                .send(request, HttpResponse.BodyHandlers.discarding())
                .statusCode())
        .isEqualTo(status);
  }

  @Test
  void grpcurlDescribesEveryKindOfSymbolAndCalls() throws Exception {
    Tools.assume("grpcurl", "-version");
    String address = Nodes.lone().address();
    for (String symbol : List.of("Detail", "PropertyTest.Range", "ColliderService.Query")) {
      assertThat(
              Tools.run(
                  folder, "grpcurl", "-plaintext", address, "describe", "quadrat.v1." + symbol))
          .startsWith("quadrat.v1." + symbol + " is a");
    }
    assertThat(
            Tools.run(
                folder,
                "grpcurl",
                "-plaintext",
                "-d",
                "{\"name\":\"" + world.name() + "\"}",
                address,
                "quadrat.v1.WorldService/GetWorld"))
        .contains("SPACE_PLANAR");
  }

  @Test
  void callsErrorsAndStreamsPassThroughNginx() throws Exception {
    Tools.assume("nginx", "-v");
    int port = Ports.free();
    Path settings =
        Files.writeString(
            folder.resolve("nginx.conf"),
            """
            daemon off; master_process off; pid nginx.pid; events {}
            http {
              access_log off;
              client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
              server {
                listen 127.0.0.1:%d http2;
                client_max_body_size 0;
                location / { grpc_pass %s; grpc_read_timeout 1d; grpc_send_timeout 1d; }
              }
            }
            """
                .formatted(port, Nodes.lone().address()));
    Process nginx =
        new ProcessBuilder(
                "nginx", "-p", folder.toString(), "-e", "error.log", "-c", settings.toString())
            .start();
    try (Quadrat quadrat = Quadrat.connect("127.0.0.1:" + port);
        Watcher watch =
            quadrat
                .world(world.name())
                .watch(WatchRequest.newBuilder().setRegion(Shapes.point(200, 200)));
        Stepper steps = quadrat.world(world.name()).stepper()) {
      assertThat(watch.next().getEnteredList()).isEmpty();
      quadrat
          .world(world.name())
          .put(Nodes.points(new Random(1).doubles(100_000, 0, 100).toArray()));
      assertThat(
              steps
                  .step(StepRequest.newBuilder().addQueries(Shapes.intersect(ALL)))
                  .getResults(0)
                  .getIdsCount())
          .isEqualTo(50_000);
      Checks.refused(Status.Code.NOT_FOUND, "absent", quadrat.world("absent")::describe);
    } finally {
      nginx.destroyForcibly().waitFor();
    }
  }

  private static ManagedChannelBuilder<?> stock() {
    return Grpc.newChannelBuilder(Nodes.lone().address(), InsecureChannelCredentials.create());
  }
}
