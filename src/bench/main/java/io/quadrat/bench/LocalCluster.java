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
    int seed = NodeProcess.freePort();
    try {
      for (int node = 0; node < size; node++) {
        List<String> options =
            List.of(
                "--database",
                database,
                "--join",
                "127.0.0.1:" + seed,
                "--cluster-port",
                "" + (node == 0 ? seed : NodeProcess.freePort()));
        nodes.add(
            new NodeProcess(
                "2g",
                "127.0.0.1",
                NodeProcess.freePort(),
                bench.folder().resolve("log"),
                options,
                Map.of()));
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
