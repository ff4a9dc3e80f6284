package io.quadrat.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.quadrat.cli.Main;
import io.quadrat.client.FeedEventsTest;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;

/** What an API server cannot know: that the manifests agree with the node and with each other. */
class DeploymentTest {
  private final Config defaults = ConfigFactory.load("quadrat.conf");
  private final JsonNode template =
      read("base/deployment").get("Deployment", "quadrat").at("/spec/template");
  private final JsonNode container = template.at("/spec/containers/0");

  @Test
  void everyVariableIsASettingOfTheNode() {
    for (String file : List.of("base/deployment", "tls/deployment")) {
      JsonNode variables =
          read(file).get("Deployment", "quadrat").at("/spec/template/spec/containers/0/env");
      assertThat(variables.valueStream().map(variable -> variable.get("name").asText()))
          .isNotEmpty()
          .allMatch(
              name ->
                  defaults.hasPath(
                      name.toLowerCase(Locale.ROOT).replaceFirst("_", ".").replace('_', '-')));
    }
  }

  @Test
  void theImageExposesTheContainersPorts() {
    String ports = String.join(" ", container.get("ports").findValuesAsText("containerPort"));
    assertThat(Path.of("k8s/Dockerfile")).content().contains("EXPOSE " + ports + "\n");
    assertThat(Manifests.port(container, "grpc")).isEqualTo(defaults.getInt("quadrat.port"));
  }

  @Test
  void theGracePeriodCoversThePauseAndTheShutdown() {
    long pause = Long.parseLong(container.at("/lifecycle/preStop/exec/command/1").asText());
    Config phases = defaults.getConfig("akka.coordinated-shutdown.phases");
    long shutdown =
        Stream.of("service-requests-done", "cluster-sharding-shutdown-region", "cluster-exiting")
            .mapToLong(phase -> phases.getDuration(phase + ".timeout").toSeconds())
            .sum();
    assertThat(template.at("/spec/terminationGracePeriodSeconds").asLong())
        .isGreaterThan(pause + shutdown);
  }

  @Test
  void theServicesSelectThePodsAndNameTheirPorts() {
    assertThat(read("base/services").resources())
        .hasSize(2)
        .allSatisfy(
            service -> {
              assertThat(service.at("/spec/selector")).isEqualTo(template.at("/metadata/labels"));
              assertThat(container.get("ports").findValuesAsText("name"))
                  .containsAll(service.findValuesAsText("targetPort"));
            });
  }

  @Test
  void thePolicyOpensTheClientPortToClientsAndPrometheusAndTheRestToNodes() {
    assertThat(openTo("own", "app=quadrat")).containsExactly("cluster", "management");
    assertThat(openTo("own", "quadrat-client=true")).containsExactly("grpc");
    assertThat(openTo("monitoring", "app.kubernetes.io/name=prometheus")).containsExactly("grpc");
    assertThat(openTo("monitoring", "app=quadrat")).isEmpty();
    assertThat(openTo("other", "app.kubernetes.io/name=prometheus")).isEmpty();
    assertThat(openTo("own", "app=other")).isEmpty();
  }

  @Test
  void theWebhookSenderIsAClientWhoseCommandRuns() {
    JsonNode pod =
        read("webhook/deployment").get("Deployment", "quadrat-webhook").at("/spec/template");
    JsonNode sender = pod.at("/spec/containers/0");
    assertThat(sender.get("image")).isEqualTo(container.get("image"));
    assertThat(
            pod.at("/metadata/labels")
                .propertyStream()
                .flatMap(
                    label ->
                        openTo("own", label.getKey() + "=" + label.getValue().asText()).stream()))
        .containsExactly("grpc");
    int port = read("base/services").get("Service", "quadrat").at("/spec/ports/0/port").asInt();
    assertThat(Manifests.named(sender.get("env"), "QUADRAT_SERVER").get("value").asText())
        .isEqualTo("quadrat:" + port);

    Map<String, String> environment =
        Map.of(
            "QUADRAT_SERVER",
            Nodes.lone().address(),
            "QUADRAT_TOKEN",
            "any",
            "QUADRAT_WEBHOOK_SECRET",
            "whsec_" + "A".repeat(32));
    assertThat(sender.get("env").valueStream().map(each -> each.get("name").asText()))
        .containsAll(environment.keySet());
    WorldClient world = Nodes.one().create(Nodes.square());
    world.createFeed(FeedEventsTest.visits());
    // The feed is empty, so nothing is posted.
    String[] args =
        Stream.concat(
                sender.get("args").valueStream().map(JsonNode::asText), Stream.of("--no-follow"))
            .map(
                arg ->
                    arg.equals("fleet")
                        ? world.name()
                        : arg.replaceFirst("//[^/]+", "//127.0.0.1:1"))
            .toArray(String[]::new);
    StringWriter said = new StringWriter();
    assertThat(Main.run(new PrintWriter(said), new PrintWriter(said), environment, args))
        .as(said.toString())
        .isZero();
    assertThat(world.feeds().get(0).getReaders(0).getName()).isEqualTo("billing");
  }

  /** The ports that a pod with one label may reach, when the policy's namespace is "own". */
  private static List<String> openTo(String namespace, String label) {
    Predicate<JsonNode> admits =
        peer ->
            selects(peer.path("podSelector"), label)
                && (peer.has("namespaceSelector")
                    ? selects(
                        peer.get("namespaceSelector"), "kubernetes.io/metadata.name=" + namespace)
                    : namespace.equals("own"));
    return read("base/network-policy")
        .get("NetworkPolicy", "quadrat")
        .at("/spec/ingress")
        .valueStream()
        .filter(rule -> !rule.has("from") || rule.get("from").valueStream().anyMatch(admits))
        .flatMap(rule -> rule.get("ports").findValuesAsText("port").stream())
        .toList();
  }

  private static boolean selects(JsonNode selector, String label) {
    return selector
        .path("matchLabels")
        .propertyStream()
        .allMatch(wanted -> label.equals(wanted.getKey() + "=" + wanted.getValue().asText()));
  }

  private static Manifests read(String file) {
    return new Manifests(Assertions.contentOf(Path.of("k8s", file + ".yaml").toFile()));
  }
}
