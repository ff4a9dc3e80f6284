package io.quadrat.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerPort;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.quadrat.cli.bench.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.testing.Certificates;
import io.quadrat.testing.Nodes;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manifests against the Kubernetes API's model, and against real nodes. */
class KubernetesTest {
  @TempDir Path folder;

  @Test
  void everyManifestHasOnlyKindsAndFieldsThatKubernetesKnows() throws Exception {
    assertThat(resources("base")).hasSize(6);
    for (HasMetadata resource :
        Stream.concat(resources("base").stream(), resources("dev").stream()).toList()) {
      assertThat(resource).isNotInstanceOf(GenericKubernetesResource.class);
      // The model keeps what it does not know in a map of its own on each object.
      assertThat(resource.toString()).doesNotContainPattern("additionalProperties=\\{[^}]");
    }
  }

  @Test
  void theDeploymentsSettingsFormAClusterThatPassesItsProbes() throws Exception {
    List<HasMetadata> base = resources("base");
    PodSpec pod = ((Deployment) base.get(0)).getSpec().getTemplate().getSpec();
    Container container = pod.getContainers().get(0);
    Map<String, Integer> ports =
        container.getPorts().stream()
            .collect(Collectors.toMap(ContainerPort::getName, ContainerPort::getContainerPort));
    Config defaults = ConfigFactory.load("quadrat.conf");
    assertThat(ports.get("grpc")).isEqualTo(defaults.getInt("quadrat.port"));
    assertThat(Files.readString(Path.of("k8s/Dockerfile")))
        .contains(
            "EXPOSE "
                + ports.get("grpc")
                + " "
                + ports.get("cluster")
                + " "
                + ports.get("management"));
    assertThat(pod.getTerminationGracePeriodSeconds())
        .isGreaterThan(
            5
                + Stream.of(
                        "service-requests-done",
                        "cluster-sharding-shutdown-region",
                        "cluster-exiting")
                    .mapToLong(
                        phase ->
                            defaults
                                .getDuration(
                                    "akka.coordinated-shutdown.phases." + phase + ".timeout")
                                .toSeconds())
                    .sum());

    Service headless = (Service) base.get(2);
    assertThat(headless.getSpec().getPublishNotReadyAddresses()).isTrue();
    List<String> pods = List.of("127.0.0.21", "127.0.0.22");
    Path hosts =
        Files.write(
            folder.resolve("hosts"),
            pods.stream().map(ip -> ip + " " + headless.getMetadata().getName()).toList());
    Path cert = Certificates.make(folder, "cluster");
    Map<String, String> mounted =
        Map.of(
            "access/tokens",
            Files.writeString(folder.resolve("tokens"), "0123456789abcdef write").toString(),
            "cluster/tls.crt",
            cert.toString(),
            "cluster/ca.crt",
            cert.toString(),
            "cluster/tls.key",
            cert + ".key");
    Map<String, String> secret =
        Map.of("database", Nodes.postgres().newDatabase(), "database-password", "unused");
    List<NodeProcess> nodes = new ArrayList<>();
    try {
      for (String ip : pods) {
        Map<String, String> variables =
            new HashMap<>(
                Map.of(
                    "JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -Djdk.net.hosts.file=" + hosts));
        for (EnvVar variable : container.getEnv()) {
          assertThat(
                  defaults.hasPath(
                      variable
                          .getName()
                          .toLowerCase(Locale.ROOT)
                          .replaceFirst("_", ".")
                          .replace('_', '-')))
              .as(variable.getName())
              .isTrue();
          String value =
              variable.getValueFrom() == null
                  ? variable.getValue()
                  : variable.getValueFrom().getFieldRef() != null
                      ? ip
                      : secret.get(variable.getValueFrom().getSecretKeyRef().getKey());
          variables.put(
              variable.getName(),
              value.startsWith("/")
                  ? mounted.get(value.replace("/etc/quadrat/", ""))
                  : value.replace("0.0.0.0", ip));
        }
        nodes.add(
            new NodeProcess(
                "256m", ip, ports.get("grpc"), folder.resolve("log"), List.of(), variables));
      }
      for (NodeProcess node : nodes) {
        node.awaitReady();
        for (Probe probe :
            List.of(
                container.getStartupProbe(),
                container.getLivenessProbe(),
                container.getReadinessProbe())) {
          URI uri = URI.create("http://" + node.address() + probe.getHttpGet().getPath());
          assertThat(((HttpURLConnection) uri.toURL().openConnection()).getResponseCode())
              .isEqualTo(200);
        }
      }
      new Socket(pods.get(0), ports.get("management")).close();
      try (Quadrat quadrat =
          Quadrat.options().token("0123456789abcdef").connect(nodes.get(1).address())) {
        assertThat(quadrat.status().getNodesList())
            .extracting(node -> node.getAddress())
            .isEqualTo(pods.stream().map(ip -> ip + ":" + ports.get("cluster")).toList());
      }
    } finally {
      nodes.forEach(NodeProcess::kill);
    }
  }

  private static List<HasMetadata> resources(String overlay) throws IOException {
    ObjectMapper yaml = new YAMLMapper();
    List<HasMetadata> resources = new ArrayList<>();
    for (JsonNode file :
        yaml.readTree(Path.of("k8s", overlay, "kustomization.yaml").toFile()).get("resources")) {
      if (file.asText().endsWith(".yaml")) {
        for (String document :
            Files.readString(Path.of("k8s", overlay, file.asText())).split("\n---\n", -1)) {
          resources.add(new KubernetesSerialization().unmarshal(document));
        }
      }
    }
    return resources;
  }
}
