package io.quadrat.faults;

import io.grpc.StatusRuntimeException;
import io.quadrat.cli.NodeProcess;
import io.quadrat.cli.Ports;
import io.quadrat.client.Quadrat;
import io.quadrat.testing.Postgres;
import io.quadrat.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.assertj.core.api.Assertions;

/** Up to five node processes, their network and a PostgreSQL. Thread-safe for different nodes. */
final class Rig implements AutoCloseable {
  static final int MOST = 5;

  final Postgres postgres = new Postgres();
  final Switchboard network = new Switchboard();

  /** The nodes that have become ready and have not been stopped, oldest first. */
  final List<Integer> running = new CopyOnWriteArrayList<>();

  private final String database = postgres.newDatabase();
  private final Path logs = Files.createDirectories(Path.of("target", "fault-logs"));
  private final int[] ports = IntStream.generate(Ports::free).limit(2 * MOST).toArray();
  private final int[] relays = new int[MOST];
  private final Map<Integer, NodeProcess> nodes = new ConcurrentHashMap<>();
  private final boolean lean;

  /** What the nodes that start from now on run. */
  volatile String classPath = System.getProperty("java.class.path");

  /** Five JVMs that warm up and compile at full strength would starve a small machine. */
  Rig() throws IOException {
    this(true);
  }

  private Rig(boolean lean) throws IOException {
    this.lean = lean;
    for (int node = 0; node < MOST; node++) {
      relays[node] = network.relay(node, ports[MOST + node]);
      Files.deleteIfExists(logs.resolve(node + ".log"));
    }
  }

  static Rig withDefaultSettings() throws IOException {
    return new Rig(false);
  }

  String address(int node) {
    return "127.0.0.1:" + ports[node];
  }

  String[] addresses() {
    return IntStream.range(0, MOST).mapToObj(this::address).toArray(String[]::new);
  }

  void start(int... numbers) throws IOException {
    for (int node : numbers) {
      launch(node);
    }
    for (int node : numbers) {
      nodes.get(node).awaitReady();
      running.add(node);
    }
  }

  /** Does not wait until the node is ready. Node 0 is the first seed. */
  void launch(int node) throws IOException {
    String seeds =
        IntStream.range(0, MOST)
            .mapToObj(seed -> Switchboard.host(seed) + ":" + relays[seed])
            .collect(Collectors.joining(","));
    List<String> options =
        List.of(
            "--database=" + database,
            "--join=" + seeds,
            "--cluster-host=" + Switchboard.host(node),
            "--cluster-port=" + relays[node],
            "--set=akka.remote.artery.bind.port=" + ports[MOST + node]);
    nodes.put(
        node,
        new NodeProcess(
            new NodeProcess.Jvm(classPath, lean ? "512m" : "2g", lean),
            "127.0.0.1",
            ports[node],
            logs.resolve(node + ".log"),
            options,
            Map.of()));
  }

  /** Waits until the node serves, and starts it whenever it has exited, as a supervisor would. */
  void revive(int node) throws IOException {
    for (int attempt = 0; ; attempt++) {
      if (!isAlive(node)) {
        running.remove((Integer) node);
        launch(node);
      }
      try {
        nodes.get(node).awaitReady();
        break;
      } catch (IOException exited) {
        if (attempt == 2) {
          throw exited;
        }
      }
    }
    if (!running.contains(node)) {
      running.add(node);
    }
  }

  boolean isAlive(int node) {
    return nodes.containsKey(node) && nodes.get(node).process().isAlive();
  }

  void kill(int node) {
    running.remove((Integer) node);
    nodes.get(node).kill();
  }

  void stop(int node) {
    running.remove((Integer) node);
    nodes.get(node).close();
  }

  void signal(String signal, int node) throws Exception {
    Tools.run(Path.of("."), "sh", "-c", "kill -" + signal + " " + nodes.get(node).process().pid());
  }

  /** Whether each running node sees just so many members, all up. */
  boolean isWhole() {
    return running.stream().allMatch(this::seesAll);
  }

  private boolean seesAll(int node) {
    try (Quadrat quadrat = Quadrat.options().retryFor(Duration.ZERO).connect(address(node))) {
      List<io.quadrat.v1.Node> members = quadrat.status().getNodesList();
      return members.size() == running.size()
          && members.stream().allMatch(member -> member.getState().equals("up"));
    } catch (StatusRuntimeException e) {
      return false;
    }
  }

  /** How often one node has found another lost. */
  long expulsions() {
    return IntStream.range(0, MOST)
        .mapToObj(this::log)
        .flatMap(String::lines)
        .filter(line -> line.contains("Expelled the node"))
        .count();
  }

  String log(int node) {
    Path log = logs.resolve(node + ".log");
    return Files.exists(log) ? Assertions.contentOf(log.toFile()) : "";
  }

  @Override
  public void close() throws Exception {
    nodes.values().forEach(NodeProcess::kill);
    network.close();
    postgres.close();
  }
}
