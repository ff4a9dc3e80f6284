package io.quadrat.bench;

import io.quadrat.cli.NodeProcess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Nodes on this machine that have joined one another, on PostgreSQL. */
final class LocalCluster implements AutoCloseable {
  final List<NodeProcess> nodes = new ArrayList<>();

  LocalCluster(Bench bench, String database, int size) throws IOException {
    this(bench, database, size, false);
  }

  /** Lean nodes do without the warm-up and the optimising compiler. */
  LocalCluster(Bench bench, String database, int size, boolean lean) throws IOException {
    int seed = NodeProcess.freePort();
    try {
      for (int node = 0; node < size; node++) {
        List<String> options =
            new ArrayList<>(
                List.of(
                    "--database",
                    database,
                    "--join",
                    "127.0.0.1:" + seed,
                    "--cluster-port",
                    "" + (node == 0 ? seed : NodeProcess.freePort())));
        if (lean) {
          options.add("--set=warm-up=0");
        }
        nodes.add(
            new NodeProcess(
                "2g",
                "127.0.0.1",
                NodeProcess.freePort(),
                bench.folder().resolve("log"),
                options,
                lean ? Map.of("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1") : Map.of()));
      }
      for (NodeProcess node : nodes) {
        node.awaitReady();
      }
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  @Override
  public void close() {
    nodes.forEach(NodeProcess::kill);
  }
}
