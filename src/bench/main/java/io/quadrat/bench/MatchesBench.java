package io.quadrat.bench;

import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.client.WorldClient;
import io.quadrat.work.Deadline;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What a {@link Match} costs, and how many a node holds. The client talks to one node. */
final class MatchesBench implements AutoCloseable {
  /** For each node, as each has its own compiler. */
  private static final Duration WARM_UP = Duration.ofSeconds(30);

  private static final int TOGETHER = 24;
  private static final int STARTS = 200;
  private static final int ROUNDS = 5;
  private static final int MOST_TRIALS = 7;
  private static final int TRIAL_SECONDS = 5;
  private static final double MOST_P99_MS = 8;

  private final List<NodeProcess> nodes;
  private final Quadrat quadrat;
  private final GameServer server;
  private final WorldClient level;
  private final List<Match> matches = new ArrayList<>();

  private MatchesBench(List<NodeProcess> nodes) {
    this.nodes = nodes;
    quadrat = Quadrat.connect(nodes.get(0).address());
    server = new GameServer(nodes.get(0).address());
    level = Match.createLevel(quadrat, "bench-" + UUID.randomUUID().toString().substring(0, 8));
  }

  /** With a database, it compares three nodes with one instead. */
  static void run(Bench bench, @Nullable String database) throws IOException, InterruptedException {
    if (database != null) {
      double alone = tickInCluster(bench, database, 1);
      reportTick(bench, "A match's tick on 1 node", alone, "");
      double three = tickInCluster(bench, database, 3);
      reportTick(
          bench,
          "A match's tick on 3 nodes",
          three,
          String.format(Locale.ROOT, ", %.2f times one node", three / alone));
      return;
    }
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "2g");
        MatchesBench run = new MatchesBench(List.of(node))) {
      double tick = run.tickCpuMillis();
      reportTick(bench, "A match's tick", tick, "");
      run.reportStart(bench, node);
      run.reportCapacity(bench, tick);
    }
  }

  private static double tickInCluster(Bench bench, String database, int size)
      throws IOException, InterruptedException {
    try (LocalCluster cluster = new LocalCluster(bench, database, size);
        MatchesBench run = new MatchesBench(cluster.nodes)) {
      double tick = run.tickCpuMillis();
      // The database outlives the run.
      run.matches.forEach(match -> run.quadrat.world(match.world()).delete());
      run.level.delete();
      return tick;
    }
  }

  private static void reportTick(Bench bench, String what, double millis, String more) {
    bench.report(
        what,
        String.format(Locale.ROOT, "%.3f ms of processor time%s", millis, more),
        Map.of("cpu_ms", millis));
  }

  /** The median of some rounds, in which the matches tick together as fast as they can. */
  private double tickCpuMillis() throws IOException, InterruptedException {
    rush(WARM_UP.multipliedBy(nodes.size()));
    Timings rounds = new Timings();
    for (int round = 0; round < ROUNDS; round++) {
      double cpu = cpuSeconds();
      long steps = server.steps();
      rush(Duration.ofSeconds(1));
      rounds.add(1000 * (cpuSeconds() - cpu) / (double) (server.steps() - steps));
    }
    return rounds.median();
  }

  private void rush(Duration time) throws IOException, InterruptedException {
    List<Match> playing = first(TOGETHER);
    for (Deadline end = Deadline.after(time); !end.hasPassed(); ) {
      server.tick(playing);
    }
  }

  /** Until its first tick is answered, so that nothing is left for later. */
  private void reportStart(Bench bench, NodeProcess node) throws IOException, InterruptedException {
    long before = node.liveBytes();
    Timings starts = new Timings();
    for (int i = 0; i < STARTS; i++) {
      long start = System.nanoTime();
      server.tick(List.of(startMatch()));
      starts.add((System.nanoTime() - start) / 1e6);
    }
    double kib = (double) (node.liveBytes() - before) / 1024 / STARTS;
    bench.report(
        "Starting a match, to the end of its first tick",
        String.format(Locale.ROOT, "%s; %.0f KiB of heap", starts, kib),
        Map.of("p50_ms", starts.median(), "p99_ms", starts.percentile(99), "heap_kib", kib));
  }

  /** Halves the range from none to as many as would fill every core. */
  private void reportCapacity(Bench bench, double tickMillis)
      throws IOException, InterruptedException {
    int cores = Runtime.getRuntime().availableProcessors();
    int tooMany = (int) (cores * 1000.0 / GameServer.RATE / tickMillis) + 2;
    int held = 0;
    for (int trial = 0; trial < MOST_TRIALS && tooMany - held > 1; trial++) {
      int count = (held + tooMany) / 2;
      List<Match> playing = first(count);
      server.play(playing, 1);
      Timings ticks = server.play(playing, TRIAL_SECONDS);
      bench.note("  " + count + " at 60 Hz: " + ticks);
      if (ticks.percentile(99) < MOST_P99_MS) {
        held = count;
      } else {
        tooMany = count;
      }
    }
    bench.report(
        "Matches at 60 Hz with a p99 under 8 ms",
        held + ", on " + cores + " cores that also run the client",
        Map.of("matches", held, "cores", cores));
  }

  private List<Match> first(int count) {
    while (matches.size() < count) {
      startMatch();
    }
    return List.copyOf(matches.subList(0, count));
  }

  private Match startMatch() {
    Match match = new Match(quadrat, level.name(), level.name() + "-" + matches.size());
    matches.add(match);
    return match;
  }

  private double cpuSeconds() {
    return nodes.stream().mapToDouble(NodeProcess::cpuSeconds).sum();
  }

  @Override
  public void close() {
    server.close();
    quadrat.close();
  }
}
