package io.quadrat.kubernetes;

import static io.quadrat.testing.Checks.refused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.grpc.Status;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.FeedEvents;
import io.quadrat.client.FeedEventsTest;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Tools;
import io.quadrat.testing.Waits;
import io.quadrat.v1.ReadFeedRequest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The alerts, the dashboard and the scrape configuration against a real node. */
@Timeout(120)
class MonitoringTest {
  private static final Path MONITORING = Path.of("k8s/monitoring");
  private static final String WRITER = "0123456789abcdef";
  private static final String SCRAPER = "fedcba9876543210";

  @TempDir static Path folder;
  private static EmbeddedNode node;
  private static ServedMetrics served;

  /** A series appears with the first call that it counts, so this makes one of each kind. */
  @BeforeAll
  static void startAndUseANode() throws Exception {
    Path tokens =
        Files.write(folder.resolve("tokens"), List.of(WRITER + " write", SCRAPER + " read"));
    node = EmbeddedNode.start(Map.of("tokens", tokens.toString(), "limits.request-bytes", 10_000));
    try (Quadrat quadrat = Quadrat.options().token(WRITER).connect(node.address())) {
      WorldClient world = quadrat.create(Nodes.square());
      world.put(Nodes.points(1, 1, 2, 2));
      assertThat(world.get(0)).hasSize(1);
      assertThat(world.intersect(Shapes.rect(0, 0, 9, 9))).hasSize(2);
      world.createFeed(FeedEventsTest.visits());
      try (FeedEvents feed =
          world.feed(ReadFeedRequest.newBuilder().setName("visits").setReader("billing"))) {
        feed.commit();
      }
      refused(
          Status.Code.RESOURCE_EXHAUSTED,
          "request-bytes",
          () -> world.put(Nodes.points(new double[4000])));
    }
    Waits.await("the last call is counted", () -> page().contains("quadrat_refusals_total{"));
    Waits.await("the reader is listed", () -> page().contains("quadrat_feed_lag_events{"));
    served = new ServedMetrics(page());
  }

  @AfterAll
  static void stop() {
    node.close();
  }

  @Test
  void theAlertsNameOnlyWhatANodeServes() throws Exception {
    JsonNode rules = Manifests.YAML.readTree(MONITORING.resolve("alerts.yaml").toFile());
    assertThat(rules.findParents("expr"))
        .isNotEmpty()
        .flatMap(
            rule -> served.unknownIn(rule.get("expr").asText(), rule.get("annotations").toString()))
        .isEmpty();
  }

  @Test
  void soDoesTheDashboard() throws Exception {
    assertThat(dashboard().findParents("expr"))
        .isNotEmpty()
        .flatMap(
            each -> served.unknownIn(each.get("expr").asText(), each.path("legendFormat").asText()))
        .isEmpty();
    String choices = dashboard().at("/templating/list/1/query").asText();
    assertThat(
            served.unknownIn(
                choices.replaceFirst("label_values\\((.*), (.*)\\)", "sum by ($2) ($1)"), ""))
        .isEmpty();
  }

  @Test
  void aWrongMetricLabelOrValueIsNoticed() {
    String query =
        "sum by (shard) (rate(quadrat_calls_seconds_count{method=~\"Query|Put\", code=\"OK\"}[5m]))"
            + " / quadrat_cell";
    assertThat(served.unknownIn(query, "{{method}} {{node}} {{ $labels.host }}"))
        .containsExactly(
            "method=~\"Query|Put\"", "code=\"OK\"", "quadrat_cell", "shard", "node", "host");
  }

  @Test
  void theAlertsFireWhenTheyShould() throws Exception {
    Tools.assume("promtool", "--version");
    assertThat(Tools.run(MONITORING, "promtool", "test", "rules", "alerts-test.yaml"))
        .contains("SUCCESS");
  }

  @Test
  void prometheusFindsThePodAndFillsEveryPanel(@TempDir Path own) throws Exception {
    Tools.assume("prometheus", "--version");
    ApiServer.assumeInstalled();
    Path k8s = Manifests.copyTo(own);
    Path token = Files.writeString(own.resolve("token"), SCRAPER);
    try (ApiServer api = new ApiServer(own);
        Prometheus prometheus =
            new Prometheus(k8s.resolve("monitoring"), api.kubeconfig(), token)) {
      registerTheNode(api, Manifests.render(k8s.resolve("base")));
      Waits.await("the pod is scraped", () -> !prometheus.query("quadrat_cells").isEmpty());
      assertThat(prometheus.query("up"))
          .singleElement()
          .returns("quadrat", up -> up.at("/metric/pod").asText());
      for (String panel : dashboard().findValuesAsText("expr")) {
        String query = panel.replace("$namespace", "maps").replace("$__rate_interval", "1m");
        Waits.await(query + " has a series", () -> !prometheus.query(query).isEmpty());
      }
    }
  }

  /** Makes a pod of the Deployment, and reports it as running where the node listens. */
  private static void registerTheNode(ApiServer api, Manifests base) throws Exception {
    JsonNode pod = Manifests.podOf(base.get("Deployment", "quadrat"));
    ((ObjectNode) Manifests.named(pod.at("/spec/containers/0/ports"), "grpc"))
        .put("containerPort", URI.create("http://" + node.address()).getPort());
    api.createRestricted("maps");
    api.apply("maps", pod.toString());
    api.kubectl(
        "patch",
        "pod/quadrat",
        "--namespace=maps",
        "--subresource=status",
        "--patch={\"status\": {\"phase\": \"Running\", \"podIP\": \"127.0.0.1\"}}");
  }

  private static JsonNode dashboard() throws IOException {
    return new ObjectMapper().readTree(MONITORING.resolve("dashboard.json").toFile());
  }

  private static String page() {
    try {
      URLConnection metrics =
          URI.create("http://" + node.address() + "/metrics").toURL().openConnection();
      metrics.setRequestProperty("Authorization", "Bearer " + SCRAPER);
      return new String(metrics.getInputStream().readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
