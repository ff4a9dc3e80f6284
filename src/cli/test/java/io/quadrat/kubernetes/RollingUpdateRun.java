package io.quadrat.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.quadrat.client.Quadrat;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Durability;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The life of the Deployment with TLS on, played by processes: first pod, scaling, update. */
@Timeout(240)
class RollingUpdateRun {
  private static final String TOKEN = "0123456789abcdef";

  /** The lowest address of all, where nothing answers. It never leaves the headless service. */
  private static final String DEAD = "127.0.0.20";

  @TempDir Path folder;
  private final List<Pod> started = new ArrayList<>();
  private final List<String> listed = new ArrayList<>(List.of(DEAD));
  private final List<Pod> ready = new CopyOnWriteArrayList<>();
  private Manifests manifests;
  private ServiceProxy service;

  @Test
  void replacingEveryPodUnderTrafficLosesNothing() throws Exception {
    Manifests.assumeKubectl();
    Path overlay = secureOverlay();
    manifests = Manifests.render(overlay);
    service = new ServiceProxy();
    assertThat(manifests.get("Deployment", "quadrat").at("/spec/strategy/rollingUpdate"))
        .as("the strategy that this test plays")
        .isEqualTo(Manifests.YAML.readTree("{maxSurge: 1, maxUnavailable: 0}"));

    // A Deployment has one pod until the autoscaler raises that to its least.
    admit(start());
    int replicas =
        manifests.get("HorizontalPodAutoscaler", "quadrat").at("/spec/minReplicas").asInt();
    Stream.generate(this::start).limit(replicas - 1).toList().forEach(this::admit);

    Quadrat.Options options = Quadrat.options().token(TOKEN).tls(overlay.resolve("tls.crt"));
    try (Quadrat one = options.connect(service.address());
        Quadrat other = options.connect(service.address())) {
      awaitMembers(one);
      List<Traffic> traffic =
          List.of(
              new Traffic(one, other, Durability.DURABILITY_SYNC),
              new Traffic(other, one, Durability.DURABILITY_RELAXED));
      Checks.during(traffic.stream().flatMap(Traffic::steps).toList(), () -> roll(traffic));
      traffic.forEach(Traffic::read);
      awaitMembers(one);
    }
    assertThat(ready).isEqualTo(started.subList(replicas, 2 * replicas));
    for (Pod pod : started) {
      assertThat(pod.log())
          .as("each has warmed up, and none was taken for lost")
          .doesNotContain("Expelled the node", "without a warm-up");
    }
    new Socket(ready.get(0).ip, ready.get(0).address("management").getPort()).close();
  }

  /**
   * As the controller does, starts the next pod while the last is still stopping. It leaves out
   * minReadySeconds and the preStop pause, which only give the nodes more time.
   */
  private void roll(List<Traffic> traffic) {
    List<Pod> old = List.copyOf(ready);
    Pod surge = start();
    for (int i = 0; i < old.size(); i++) {
      admit(surge);
      assertThat(ready).allMatch(pod -> pod.passes("livenessProbe"));
      Pod leaving = old.get(i);
      ready.remove(leaving);
      service.endpoints.remove(leaving.address("grpc"));
      CompletableFuture<Process> exit = leaving.terminate();
      if (i + 1 < old.size()) {
        surge = start();
      }
      assertThat(exit.join().exitValue()).as(leaving::log).isIn(0, 143);
      listed.remove(leaving.ip);
      publish();
      traffic.forEach(Traffic::awaitProgress);
    }
  }

  private Pod start() {
    String ip = "127.0.0." + (21 + started.size());
    listed.add(ip);
    try {
      Pod pod = new Pod(manifests, ip, folder, publish());
      started.add(pod);
      return pod;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void admit(Pod pod) {
    pod.awaitReady();
    ready.add(pod);
    service.endpoints.add(pod.address("grpc"));
  }

  /** Writes the headless service's records to the pods' hosts file. */
  private Path publish() {
    JsonNode headless = manifests.get("Service", "quadrat-nodes");
    assertThat(headless.at("/spec/clusterIP").asText()).isEqualTo("None");
    assertThat(headless.at("/spec/publishNotReadyAddresses").asBoolean()).isTrue();
    List<String> records =
        listed.stream().map(ip -> ip + " " + headless.at("/metadata/name").asText()).toList();
    try {
      Path next = Files.write(folder.resolve("hosts.next"), records);
      return Files.move(next, folder.resolve("hosts"), StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void awaitMembers(Quadrat quadrat) {
    List<String> expected =
        ready.stream().map(pod -> pod.ip + ":" + pod.address("cluster").getPort() + " up").toList();
    Waits.await(
        "the members are " + expected,
        () ->
            quadrat.status().getNodesList().stream()
                .map(node -> node.getAddress() + " " + node.getState())
                .sorted()
                .toList()
                .equals(expected));
  }

  private Path secureOverlay() throws Exception {
    return Manifests.overlay(
        Manifests.copyTo(folder),
        "secure",
        """
        resources: [../base]
        components: [../tls]
        secretGenerator:
          - name: quadrat
            literals: ["database=%s", database-password=unused, tokens=%s write]
          - {name: quadrat-cluster-tls, files: [tls.crt, tls.key, ca.crt=tls.crt]}
          - {name: quadrat-tls, files: [tls.crt, tls.key]}
        """
            .formatted(Nodes.postgres().newDatabase(), TOKEN));
  }

  @AfterEach
  void stop() throws IOException {
    started.forEach(Pod::close);
    if (service != null) {
      service.close();
    }
  }
}
