package io.quadrat.bench;

import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.formats.Words;
import java.io.IOException;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;

/**
 * The processor time of a fleet tick on one node and on three, all on this machine and on
 * PostgreSQL.
 */
final class ClusterBench {
  /** Each of three nodes sees a third of the calls, and its compiler works until about then. */
  private static final int WARM_UP = 1200;

  private static final int TICKS = 300;

  private ClusterBench() {}

  static void run(Bench bench, String database) throws IOException {
    double alone = measure(bench, database, 1, 0);
    measure(bench, database, 3, alone);
  }

  /** Returns the milliseconds of processor time for an even tick. */
  private static double measure(Bench bench, String database, int size, double alone)
      throws IOException {
    try (LocalCluster cluster = new LocalCluster(bench, database, size)) {
      double even = ticks(bench, cluster.nodes, false, alone);
      if (size > 1) {
        ticks(bench, cluster.nodes, true, alone);
      }
      return even;
    }
  }

  private static double ticks(Bench bench, List<NodeProcess> nodes, boolean crowded, double alone)
      throws IOException {
    List<String> addresses = nodes.stream().map(NodeProcess::address).toList();
    try (Quadrat quadrat = Quadrat.connect(addresses.get(0));
        RawCalls calls = new RawCalls(addresses)) {
      String name = "bench-" + UUID.randomUUID();
      Fleet fleet = new Fleet(name, crowded);
      fleet.create(quadrat);
      IntStream.range(0, crowded ? WARM_UP / 5 : WARM_UP).forEach(tick -> fleet.tick(calls, tick));
      double[] before = nodes.stream().mapToDouble(NodeProcess::cpuSeconds).toArray();
      IntStream.range(0, TICKS).forEach(tick -> fleet.tick(calls, tick));
      DoubleSummaryStatistics used =
          IntStream.range(0, nodes.size())
              .mapToDouble(node -> (nodes.get(node).cpuSeconds() - before[node]) * 1000 / TICKS)
              .summaryStatistics();
      fleet.check(0, fleet.tick(calls, 0));
      quadrat.world(name).delete();
      double share = used.getMax() / used.getSum();
      String versus =
          alone == 0
              ? ""
              : String.format(
                  Locale.ROOT,
                  ", %.2f times one node; the busiest has %.0f%%",
                  used.getSum() / alone,
                  100 * share);
      bench.report(
          "Fleet tick on " + Words.count(nodes.size(), "node") + (crowded ? ", crowded" : ""),
          Math.round(used.getSum()) + " ms of processor time" + versus,
          Map.of("cpu_ms", used.getSum(), "busiest", share));
      return used.getSum();
    }
  }
}
