package io.quadrat.bench;

import io.quadrat.cli.NodeProcess;
import io.quadrat.cli.Ports;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Nodes on this machine that have joined one another, on PostgreSQL. */
final class LocalCluster implements AutoCloseable {
  final List<NodeProcess> nodes = new ArrayList<>();

  LocalCluster(Bench bench, String database, int size) throws IOException {
    this(bench, database, size, false);
  }

  LocalCluster(Bench bench, String database, int size, boolean lean) throws IOException {
    int seed = Ports.free();
    try {
      for (int node = 0; node < size; node++) {
        nodes.add(
            NodeProcess.joining(
                NodeProcess.Jvm.of("2g", lean),
                bench.folder().resolve("log"),
                database,
                seed,
                node == 0 ? seed : Ports.free()));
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
