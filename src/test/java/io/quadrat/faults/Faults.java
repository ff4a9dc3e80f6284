package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.Quadrat;
import io.quadrat.testing.Checks;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;

/** The faults. Each returns once the cluster is whole and answering again. */
record Faults(Rig rig, Workload load) {
  private static final Duration HURRIED = Duration.ofSeconds(2);

  /** Returns the time until writes and reads were answered again. */
  Duration kill(int node) throws IOException {
    load.patience = HURRIED;
    long start = System.nanoTime();
    rig.kill(node);
    load.awaitProgress();
    Duration outage = report("kill", start);
    rejoin(node);
    return outage;
  }

  /** The node wakes with cells that are out of date, and with readers waiting on it. */
  void pause(int node) throws Exception {
    load.patience = HURRIED;
    long start = System.nanoTime();
    rig.signal("STOP", node);
    rig.awaitMembers(rig.running.size() - 1, node);
    load.awaitProgress();
    report("pause", start);
    rig.signal("CONT", node);
    rig.awaitExit(node);
    rejoin(node);
  }

  /** Clients and the database still reach the node that is cut off. */
  void partition(int node) throws IOException {
    load.patience = HURRIED;
    long start = System.nanoTime();
    rig.network.isolate(node);
    rig.awaitMembers(rig.running.size() - 1, node);
    load.awaitProgress();
    report("partition", start);
    rig.awaitExit(node);
    rig.network.heal();
    rejoin(node);
  }

  void restartDatabase() {
    long start = System.nanoTime();
    rig.postgres.stop();
    Checks.await("a write has failed", () -> load.history.doubtful.contains(load.history.issued));
    rig.postgres.start();
    load.awaitProgress();
    report("database restart", start);
  }

  void scaleOutAndIn() throws IOException {
    long start = System.nanoTime();
    rig.start(3, 4);
    try (Quadrat quadrat = Quadrat.connect(rig.address(4))) {
      Checks.await(
          "the new nodes have work",
          () ->
              quadrat.status().getNodesList().stream()
                      .filter(node -> node.getCellCount() + node.getRegistryCount() > 0)
                      .count()
                  == Rig.MOST);
    }
    for (int node : new int[] {3, 4}) {
      load.awaitProgress();
      rig.stop(node);
    }
    load.awaitProgress();
    report("3 to 5 to 3 nodes", start);
  }

  void restartGently(int node) throws IOException {
    long start = System.nanoTime();
    rig.stop(node);
    load.awaitProgress();
    report("clean stop", start);
    rejoin(node);
  }

  /** From here on, only UNAVAILABLE may fail an attempt. */
  void expectOnlyRetries() {
    load.patience = Duration.ofSeconds(30);
    load.awaitProgress();
    load.awaitProgress();
    assertThat(load.otherFailures)
        .allMatch(failure -> failure.matches("(?s)(DEADLINE_EXCEEDED|CANCELLED).*"));
    load.otherFailures.clear();
  }

  private void rejoin(int node) throws IOException {
    rig.start(node);
    rig.awaitMembers(rig.running.size(), -1);
    load.awaitProgress();
  }

  private static Duration report(String fault, long start) {
    Duration time = Duration.ofNanos(System.nanoTime() - start);
    System.out.printf(
        Locale.ROOT, "fault run: %s, answering after %.1f s%n", fault, time.toMillis() / 1e3);
    return time;
  }
}
