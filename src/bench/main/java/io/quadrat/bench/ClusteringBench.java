package io.quadrat.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quadrat.cli.NodeProcess;
import io.quadrat.cli.files.Loader;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Source;
import io.quadrat.v1.Collider;
import io.quadrat.v1.DbscanRequest;
import io.quadrat.v1.GetMapClustersRequest;
import io.quadrat.v1.Point;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Space;
import io.quadrat.v1.World;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * DBSCAN at 10 km and 5 points beside scikit-learn, and the greedy hierarchy beside supercluster,
 * on a file of places. Then both on ten jittered copies of each place.
 */
final class ClusteringBench {
  private static final int RUNS = 7;

  /** Each peer reads longitude,latitude lines, and prints its best time and a count to compare. */
  private static final String SKLEARN =
      """
      import sys, time, numpy as np
      from sklearn.cluster import DBSCAN
      x, y = np.radians(np.loadtxt(sys.argv[1], delimiter=",")).T
      at = np.c_[np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)]
      times = []
      for jobs in (1, -1) * 3:
          start = time.perf_counter()
          labels = DBSCAN(eps=2 * np.sin(5000 / 6371008.8), min_samples=5, algorithm="kd_tree", n_jobs=jobs).fit(at).labels_
          times.append(time.perf_counter() - start)
      print(min(times) * 1000, labels.max() + 1)
      """;

  private static final String SUPERCLUSTER =
      """
      import(require('url').pathToFileURL(require.resolve('supercluster'))).then(({ default: Supercluster }) => {
        const points = require('fs').readFileSync(process.argv[1], 'utf8').trim().split('\\n')
          .map((line) => ({ type: 'Feature', geometry: { type: 'Point', coordinates: line.split(',').map(Number) } }));
        let index, best = Infinity;
        for (let run = 0; run < 6; run++) {
          const start = performance.now();
          index = new Supercluster().load(points);
          best = Math.min(best, performance.now() - start);
        }
        console.log(best, index.getClusters([-180, -90, 180, 90], 0).length);
      });
      """;

  private ClusteringBench() {}

  static void run(Bench bench, String file) throws IOException {
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "4g");
        Quadrat quadrat = Quadrat.connect(node.address());
        Source source = Source.of(file)) {
      new Loader(source, new LoadOptions(), bench::note, share -> {}).into(quadrat, "places");
      List<Collider> places =
          quadrat
              .world("places")
              .scan(Selection.getDefaultInstance())
              .sorted(Comparator.comparingLong(Collider::getId))
              .toList();
      Path positions =
          Files.write(
              bench.folder().resolve("positions"),
              places.stream()
                  .map(
                      each ->
                          each.getShape().getPoint().getX()
                              + ","
                              + each.getShape().getPoint().getY())
                  .toList());
      measure(bench, quadrat, "places", RUNS, positions);

      SplittableRandom random = new SplittableRandom(1);
      WorldClient tenfold =
          quadrat.create(World.newBuilder().setName("tenfold").setSpace(Space.SPACE_GEOGRAPHIC));
      for (long copy = 0; copy < 10; copy++) {
        long first = copy * places.size();
        tenfold.put(
            IntStream.range(0, places.size())
                .mapToObj(
                    i -> {
                      Point at = places.get(i).getShape().getPoint();
                      return Shapes.collider(
                              first + i,
                              Shapes.point(
                                  Math.IEEEremainder(at.getX() + random.nextDouble(-0.1, 0.1), 360),
                                  Math.max(
                                      -90, Math.min(90, at.getY() + random.nextDouble(-0.1, 0.1)))))
                          .build();
                    })
                .toList());
      }
      measure(bench, quadrat, "tenfold", 2, null);
    }
  }

  private static void measure(
      Bench bench, Quadrat quadrat, String name, int runs, @Nullable Path positions)
      throws IOException {
    WorldClient world = quadrat.world(name);
    world.rebalance();
    Collider any = world.nearest(0, 0, 1).get(0).getCollider();
    Timings dbscan = new Timings();
    Timings greedy = new Timings();
    int clusters = 0;
    int markers = 0;
    for (int run = positions == null ? 0 : -3 * runs; run < runs; run++) {
      clusters =
          (run < 0 ? new Timings() : dbscan)
              .time(
                  () ->
                      quadrat.stream(
                              Rpcs.DBSCAN,
                              DbscanRequest.newBuilder()
                                  .setWorld(name)
                                  .setEps(10_000)
                                  .setMinPoints(5)
                                  .build())
                          .mapToInt(page -> Collections.max(page.getClustersList()) + 1)
                          .max()
                          .orElse(0));
      // Any write makes the next request build the hierarchy again.
      world.put(any);
      markers =
          (run < 0 ? new Timings() : greedy)
              .time(
                  () ->
                      quadrat
                          .call(
                              Rpcs.GET_MAP_CLUSTERS,
                              GetMapClustersRequest.newBuilder().setWorld(name).build())
                          .getClustersCount());
    }
    bench.report(
        "DBSCAN, " + name,
        dbscan,
        "scikit-learn at its best",
        positions == null
            ? null
            : peer(bench, clusters, "/usr/bin/python3", "-c", SKLEARN, positions.toString()));
    bench.report(
        "Greedy hierarchy, " + name,
        greedy,
        "supercluster at its best",
        positions == null
            ? null
            : peer(bench, markers, "node", "-e", SUPERCLUSTER, positions.toString()));
  }

  private static @Nullable Timings peer(Bench bench, int expected, String... command) {
    String[] printed;
    try {
      printed =
          new String(
                  new ProcessBuilder(command)
                      .redirectError(ProcessBuilder.Redirect.DISCARD)
                      .start()
                      .getInputStream()
                      .readAllBytes(),
                  UTF_8)
              .strip()
              .split(" ", -1);
    } catch (IOException notInstalled) {
      printed = new String[0];
    }
    if (printed.length != 2) {
      bench.note("The peer is not installed for " + command[0] + ".");
      return null;
    }
    if (Integer.parseInt(printed[1]) != expected) {
      throw new IllegalStateException(
          "the peer found " + printed[1] + " clusters, and we found " + expected);
    }
    Timings best = new Timings();
    best.add(Double.parseDouble(printed[0]));
    return best;
  }
}
