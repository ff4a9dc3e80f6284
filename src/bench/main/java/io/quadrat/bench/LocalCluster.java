package io.quadrat.bench;

import io.quadrat.cli.NodeProcess;
import io.quadrat.cli.Ports;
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

  LocalCluster(Bench bench, String database, int size, boolean lean) throws IOException {
    int seed = Ports.free();
    try {
      for (int node = 0; node < size; node++) {
        List<String> options =
            List.of(
                "--database",
                database,
                "--join",
                "127.0.0.1:" + seed,
                "--cluster-port",
                "" + (node == 0 ? seed : Ports.free()));

        nodes.add(
            new NodeProcess(
                NodeProcess.Jvm.of("2g", lean),
                "127.0.0.1",
                Ports.free(),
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
