package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.cli.bench.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Postgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.Assertions;

/** Up to five node processes, their network and a PostgreSQL. */
final class Rig implements AutoCloseable {
  static final int MOST = 5;

  final Postgres postgres = new Postgres();
  final Switchboard network = new Switchboard();

  /** The running nodes, oldest first. */
  final List<Integer> running = new CopyOnWriteArrayList<>();

  private final String database = postgres.newDatabase();
  private final Path logs = Files.createDirectories(Path.of("target", "fault-logs"));
  private final int[] ports =
      Stream.generate(Nodes::freePort).distinct().limit(2 * MOST).mapToInt(port -> port).toArray();
  private final int[] relays = new int[MOST];
  private final NodeProcess[] nodes = new NodeProcess[MOST];

  Rig() throws IOException {
    for (int node = 0; node < MOST; node++) {
      relays[node] = network.relay(node, ports[MOST + node]);
      Files.deleteIfExists(logs.resolve(node + ".log"));
    }
  }

  String address(int node) {
    return "127.0.0.1:" + ports[node];
  }

  String[] addresses() {
    return IntStream.range(0, MOST).mapToObj(this::address).toArray(String[]::new);
  }

  void start(int... numbers) throws IOException {
    String seeds =
        (running.isEmpty() ? Stream.of(0) : running.stream())
            .map(node -> Switchboard.host(node) + ":" + relays[node])
            .collect(Collectors.joining(","));
    for (int node : numbers) {
      List<String> options =
          List.of(
              "--database",
              database,
              "--join",
              seeds,
              "--cluster-host",
              Switchboard.host(node),
              "--cluster-port",
              "" + relays[node],
              "--set",
              "akka.remote.artery.bind.port=" + ports[MOST + node]);
      // Five JVMs that compile at full strength would starve a small machine.
      nodes[node] =
          new NodeProcess(
              "512m",
              "127.0.0.1",
              ports[node],
              logs.resolve(node + ".log"),
              options,
              Map.of("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1"));
    }
    for (int node : numbers) {
      nodes[node].awaitReady();
      running.add(node);
    }
  }

  void kill(int node) {
    running.remove((Integer) node);
    nodes[node].kill();
  }

  /** Fails unless the node leaves: one that only vanishes is downed by the rest, much later. */
  void stop(int node) {
    long downed = downings();
    nodes[node].close();
    running.remove((Integer) node);
    awaitMembers(running.size(), node);
    assertThat(downings()).as("the resolver's decisions").isEqualTo(downed);
  }

  void awaitMembers(int count, int notThrough) {
    int asked = running.stream().filter(node -> node != notThrough).findFirst().orElseThrow();
    try (Quadrat quadrat = Quadrat.connect(address(asked))) {
      Checks.await(
          "the cluster has " + count + " members", () -> quadrat.status().getNodesCount() == count);
    }
  }

  private long downings() {
    return IntStream.range(0, MOST)
        .mapToObj(node -> logs.resolve(node + ".log"))
        .filter(Files::exists)
        .flatMap(log -> Assertions.linesOf(log).stream())
        .filter(line -> line.contains("SBR took decision"))
        .count();
  }

  void signal(String signal, int node) throws Exception {
    assertThat(
            new ProcessBuilder("sh", "-c", "kill -" + signal + " " + nodes[node].process().pid())
                .start()
                .waitFor())
        .isZero();
  }

  void awaitExit(int node) {
    Checks.await(
        "the node that was cut off has stopped itself", () -> !nodes[node].process().isAlive());
    kill(node);
  }

  @Override
  public void close() throws Exception {
    List.copyOf(running).forEach(this::kill);
    network.close();
    postgres.close();
  }
}
