package io.quadrat.bench;

import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.formats.Words;
import io.quadrat.v1.Detail;
import java.io.IOException;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * One million and ten million bare points at the same density: load time, heap, and a small query.
 */
final class ScaleBench {
  private static final int WARM_UP = 70_000;
  private static final int QUERIES = 10_000;

  private ScaleBench() {}

  static void run(Bench bench) throws IOException {
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "4g");
        Quadrat quadrat = Quadrat.connect(node.address())) {
      StorageBench.scatter(quadrat, "warm", 500_000).delete();
      long empty = node.liveBytes();
      for (int points : new int[] {1_000_000, 10_000_000}) {
        long start = System.nanoTime();
        WorldClient world = StorageBench.scatter(quadrat, "points", points);
        double side = world.describe().getWorld().getBounds().getMaxX();
        long count =
            world
                .query(
                    Shapes.intersect(Shapes.rect(0, 0, side, side)).setDetail(Detail.DETAIL_COUNT))
                .getCount();
        double seconds = (System.nanoTime() - start) / 1e9;
        double bytes = (double) (node.liveBytes() - empty) / points;
        SplittableRandom random = new SplittableRandom(2);
        Timings timings = new Timings();
        long hits = 0;
        for (int i = -WARM_UP; i < QUERIES; i++) {
          hits +=
              (i < 0 ? new Timings() : timings)
                  .time(
                      () ->
                          world.intersect(
                              Shapes.circle(
                                  random.nextDouble(100, side - 100),
                                  random.nextDouble(100, side - 100),
                                  100)))
                  .length;
        }
        if (count != points || Math.abs((double) hits / (WARM_UP + QUERIES) - 10 * Math.PI) > 0.5) {
          throw new IllegalStateException("the counts do not fit the density");
        }
        bench.report(
            Words.count(points, "point"),
            String.format(
                Locale.ROOT,
                "loaded in %.1f s; %.0f bytes of heap each; a small query %s",
                seconds,
                bytes,
                timings),
            Map.of("load_seconds", seconds, "bytes_each", bytes, "p50_ms", timings.median()));
        world.delete();
      }
    }
  }
}
