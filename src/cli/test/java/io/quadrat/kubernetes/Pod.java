package io.quadrat.kubernetes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.quadrat.cli.NodeProcess;
import io.quadrat.testing.Waits;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.assertj.core.api.Assertions;

/**
 * A node process in place of a pod of the Deployment. This class does the kubelet's part: it mounts
 * the secrets, sets the variables, probes and signals. The pod's address is on loopback.
 */
final class Pod implements AutoCloseable {
  final String ip;
  private final Manifests manifests;
  private final JsonNode spec;
  private final JsonNode container;
  private final Path root;
  private final NodeProcess node;

  /** Starts a node that looks names up in the file {@code hosts}. */
  Pod(Manifests manifests, String ip, Path folder, Path hosts) throws IOException {
    this.manifests = manifests;
    this.ip = ip;
    spec = manifests.get("Deployment", "quadrat").at("/spec/template/spec");
    container = spec.at("/containers/0");
    root = Files.createDirectory(folder.resolve(ip));
    for (JsonNode mount : container.get("volumeMounts")) {
      mount(mount);
    }
    Map<String, String> variables = new HashMap<>();
    for (JsonNode variable : container.get("env")) {
      variables.put(variable.get("name").asText(), valueOf(variable));
    }
    variables.put(
        "JAVA_TOOL_OPTIONS",
        "-XX:TieredStopAtLevel=1 -Dquadrat.warm-up=100ms -Djdk.net.hosts.file="
            + hosts
            + " "
            + propertiesOfTheImage());
    node =
        new NodeProcess(
            NodeProcess.Jvm.of("256m", false),
            ip,
            address("grpc").getPort(),
            root.resolve("log"),
            List.of(),
            variables);
  }

  InetSocketAddress address(String port) {
    return new InetSocketAddress(ip, Manifests.port(container, port));
  }

  void awaitReady() {
    for (String probe : List.of("startupProbe", "readinessProbe")) {
      Waits.await(
          ip + " passes its " + probe,
          () -> {
            assertThat(node.process().isAlive()).as(this::log).isTrue();
            return passes(probe);
          });
    }
  }

  boolean passes(String name) {
    JsonNode probe = container.get(name);
    JsonNode get = probe.get("httpGet");
    URI uri =
        URI.create(
            "%s://%s:%d%s"
                .formatted(
                    get.path("scheme").asText("HTTP").toLowerCase(Locale.ROOT),
                    ip,
                    address(get.get("port").asText()).getPort(),
                    get.get("path").asText()));
    try {
      HttpURLConnection connection = (HttpURLConnection) uri.toURL().openConnection();
      connection.setRequestProperty("Connection", "close");
      connection.setReadTimeout(1000 * probe.path("timeoutSeconds").asInt(1));
      return connection.getResponseCode() == 200;
    } catch (IOException e) {
      return false;
    }
  }

  /** Sends SIGTERM. The future fails if the kubelet would have had to kill the node. */
  CompletableFuture<Process> terminate() {
    node.process().destroy();
    long grace = spec.get("terminationGracePeriodSeconds").asLong();
    return node.process().onExit().orTimeout(grace, TimeUnit.SECONDS);
  }

  String log() {
    return Assertions.contentOf(root.resolve("log").toFile());
  }

  private void mount(JsonNode mount) throws IOException {
    Path folder = Files.createDirectories(inside(mount.get("mountPath").asText()));
    JsonNode volume = Manifests.named(spec.get("volumes"), mount.get("name").asText());
    if (!volume.has("secret")) {
      return;
    }
    String secret = volume.at("/secret/secretName").asText();
    Map<String, String> keyOfFile = new HashMap<>();
    for (JsonNode item : volume.at("/secret/items")) {
      keyOfFile.put(item.get("path").asText(), item.get("key").asText());
    }
    if (keyOfFile.isEmpty()) {
      manifests
          .get("Secret", secret)
          .get("data")
          .fieldNames()
          .forEachRemaining(key -> keyOfFile.put(key, key));
    }
    for (Map.Entry<String, String> file : keyOfFile.entrySet()) {
      Files.writeString(folder.resolve(file.getKey()), secret(secret, file.getValue()));
    }
  }

  private String valueOf(JsonNode variable) {
    JsonNode from = variable.path("valueFrom");
    if (from.has("secretKeyRef")) {
      return secret(from.at("/secretKeyRef/name").asText(), from.at("/secretKeyRef/key").asText());
    }
    if (from.has("fieldRef")) {
      assertThat(from.at("/fieldRef/fieldPath").asText()).isEqualTo("status.podIP");
      return ip;
    }
    // A pod has a file system and a network to itself, and a process has not.
    String value = variable.get("value").asText();
    return value.startsWith("/") ? inside(value).toString() : value.replace("0.0.0.0", ip);
  }

  private String secret(String name, String key) {
    String encoded = manifests.get("Secret", name).get("data").required(key).asText();
    return new String(Base64.getMimeDecoder().decode(encoded), UTF_8);
  }

  private Path inside(String path) {
    return root.resolve(path.substring(1));
  }

  /** They shorten the DNS cache. The image's share of the memory would not suit a test. */
  private static String propertiesOfTheImage() throws IOException {
    return Pattern.compile("-D[\\w.]+=\\w+")
        .matcher(Files.readString(Path.of("k8s/Dockerfile")))
        .results()
        .map(property -> property.group())
        .collect(Collectors.joining(" "));
  }

  @Override
  public void close() {
    node.kill();
  }
}
