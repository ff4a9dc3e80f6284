package io.quadrat.kubernetes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quadrat.cli.Ports;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Path;

/** A real Prometheus on loopback, with the configuration in k8s/monitoring. */
final class Prometheus implements AutoCloseable {
  private final String address = "127.0.0.1:" + Ports.free();
  private final Daemon daemon;

  /** Changes only the pace, and what a Prometheus in a pod would find mounted. */
  Prometheus(Path monitoring, Path kubeconfig, Path token) throws IOException {
    Path file = monitoring.resolve("prometheus.yaml");
    JsonNode config = Manifests.YAML.readTree(file.toFile());
    ObjectNode job = config.withObject("/scrape_configs/0");
    job.put("scrape_interval", "200ms");
    job.withObject("/authorization").put("credentials_file", token.toString());
    job.withObject("/kubernetes_sd_configs/0").put("kubeconfig_file", kubeconfig.toString());
    Manifests.YAML.writeValue(file.toFile(), config);
    daemon =
        new Daemon(
            monitoring, "prometheus", "--config.file=" + file, "--web.listen-address=" + address);
  }

  /** The series that a query has now. A bad query has none, nor has any while Prometheus starts. */
  JsonNode query(String query) {
    daemon.checkAlive();
    URI uri =
        URI.create("http://" + address + "/api/v1/query?query=" + URLEncoder.encode(query, UTF_8));
    try (InputStream reply = uri.toURL().openStream()) {
      return new ObjectMapper().readTree(reply).at("/data/result");
    } catch (IOException e) {
      return MissingNode.getInstance();
    }
  }

  @Override
  public void close() {
    daemon.close();
  }
}
