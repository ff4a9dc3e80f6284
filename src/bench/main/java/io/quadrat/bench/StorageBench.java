package io.quadrat.bench;

import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.formats.Words;
import io.quadrat.v1.Detail;
import io.quadrat.v1.World;
import io.quadrat.work.Deadline;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** The embedded database: a cold start, and disk use under ticks. */
final class StorageBench {
  private static final int MILLION = 1_000_000;

  /** An id and two coordinates. */
  private static final int LIVE_BYTES_A_POINT = 24;

  private StorageBench() {}

  static void restart(Bench bench) throws IOException {
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "2g");
        Quadrat quadrat = Quadrat.connect(node.address())) {
      scatter(quadrat, "million", MILLION);
      node.kill();
    }
    long start = System.nanoTime();
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "2g");
        Quadrat quadrat = Quadrat.connect(node.address())) {
      long count =
          quadrat
              .world("million")
              .query(
                  Shapes.intersect(Shapes.rect(0, 0, MILLION, MILLION))
                      .setDetail(Detail.DETAIL_COUNT))
              .getCount();
      double seconds = (System.nanoTime() - start) / 1e9;
      if (count != MILLION) {
        throw new IllegalStateException("only " + count + " colliders came back");
      }
      bench.report(
          "Cold start after a kill, until a million colliders answer",
          String.format(Locale.ROOT, "%.1f s", seconds),
          Map.of("seconds", seconds));
    }
  }

  /** Makes a world with one point for each 1,000 square units. */
  static WorldClient scatter(Quadrat quadrat, String name, int points) {
    double side = Math.sqrt(1000.0 * points);
    SplittableRandom random = new SplittableRandom(1);
    WorldClient world =
        quadrat.create(World.newBuilder().setName(name).setBounds(Shapes.bounds(0, 0, side, side)));
    for (int from = 0; from < points; from += 50_000) {
      world.put(
          IntStream.range(from, Math.min(points, from + 50_000))
              .mapToObj(
                  id ->
                      Shapes.collider(
                              id, Shapes.point(random.nextDouble(side), random.nextDouble(side)))
                          .build())
              .toList());
    }
    world.rebalance();
    return world;
  }

  static void disk(Bench bench, Duration time) throws IOException, InterruptedException {
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "1g");
        Quadrat quadrat = Quadrat.connect(node.address());
        RawCalls calls = new RawCalls(List.of(node.address()))) {
      Fleet fleet = new Fleet("fleet", false);
      fleet.create(quadrat);
      long most = 0;
      int tick = 0;
      // A registry saves twice a second however fast the ticks come.
      for (Deadline end = Deadline.after(time); !end.hasPassed(); tick++) {
        Deadline next = Deadline.after(Duration.ofMillis(250));
        fleet.tick(calls, tick);
        most = Math.max(most, bench.diskBytes());
        TimeUnit.NANOSECONDS.sleep(next.left().toNanos());
      }
      double ratio = (double) most / (Fleet.POINTS * LIVE_BYTES_A_POINT);
      bench.report(
          "Disk use over " + Words.count(tick, "fleet tick"),
          String.format(
              Locale.ROOT, "at most %.1f MB, %.1f times the live data", most / 1e6, ratio),
          Map.of("bytes", most, "ratio", ratio));
    }
  }
}
