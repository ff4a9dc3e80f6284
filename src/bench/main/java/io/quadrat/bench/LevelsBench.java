package io.quadrat.bench;

import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.formats.Words;
import io.quadrat.v1.Area;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Shape;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Slides beside casts in a cave of 100,000 edges, walks, and the heap of a stored vertex. */
final class LevelsBench {
  private static final int PILLARS = 100;
  private static final int CORNERS = 10;
  private static final double SPACING = 10;
  private static final double SIDE = PILLARS * SPACING;
  private static final int BODIES = 10_000;
  private static final int LARGEST = 500_000;

  private LevelsBench() {}

  static void run(Bench bench) throws IOException {
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "2g");
        Quadrat quadrat = Quadrat.connect(node.address());
        RawCalls calls = new RawCalls(List.of(node.address()))) {
      SplittableRandom random = new SplittableRandom(1);
      slides(bench, quadrat, calls, random);
      WalksBench.run(bench, quadrat);
      long before = node.liveBytes();
      WorldClient coast = quadrat.create(Herd.square("coast", SIDE).setDepth(6));
      for (int id = 0; id < 4; id++) {
        coast.put(
            Shapes.collider(
                    id, Shapes.polygon(star(random, SIDE / 2, SIDE / 2, SIDE * 0.7, LARGEST)))
                .build());
      }
      Contest.check(
          coast.intersect(Shapes.rect(0, 0, SIDE, SIDE)).length == 4, "the large polygons");
      double bytes = (node.liveBytes() - before) / (4.0 * LARGEST);
      bench.report(
          "Four polygons of 500,000 vertices over 64 cells",
          String.format(Locale.ROOT, "%.0f bytes of heap a vertex", bytes),
          Map.of("bytes_each", bytes));
    }
  }

  private static void slides(
      Bench bench, Quadrat quadrat, RawCalls calls, SplittableRandom random) {
    Area.Builder rock = Area.newBuilder();
    for (int i = 0; i < PILLARS * PILLARS; i++) {
      int row = i / PILLARS;
      rock.addPartsBuilder()
          .setOutline(
              Shapes.polygon(
                      star(
                          random,
                          (i % PILLARS + 0.5) * SPACING,
                          (row + 0.5) * SPACING,
                          4.5,
                          CORNERS))
                  .getPolygon());
    }
    WorldClient cave = quadrat.create(Herd.square("cave", SIDE));
    cave.put(Shapes.collider(1, Shapes.compound(Shape.newBuilder().setArea(rock).build())).build());
    List<Shape> bodies =
        Stream.generate(
                () ->
                    Shapes.circle(
                        random.nextDouble(5, SIDE - 5), random.nextDouble(5, SIDE - 5), 0.5))
            .filter(body -> cave.intersect(body).length == 0)
            .limit(BODIES)
            .toList();
    List<Query> casts =
        bodies.stream()
            .map(
                body ->
                    Shapes.cast(body, random.nextDouble(-2, 2), random.nextDouble(-2, 2))
                        .clearDetail()
                        .setLimit(1)
                        .build())
            .toList();
    Contest.Queries slides =
        new Contest.Queries(
            calls,
            "cave",
            casts.stream()
                .map(
                    cast ->
                        Query.newBuilder()
                            .setSlide(
                                Shapes.slide(cast.getCast().getShape(), cast.getCast().getMotion()))
                            .build())
                .toList());
    Contest.Queries straight = new Contest.Queries(calls, "cave", casts);
    Contest.run(bench, "10,000 slides among 100,000 edges", slides, "as many casts", straight);
    List<QueryResult> slid = slides.results();
    List<QueryResult> met = straight.results();
    List<QueryResult> after =
        cave.query(
            IntStream.range(0, BODIES)
                .mapToObj(
                    i ->
                        Shapes.intersect(
                                Shapes.circle(
                                    bodies.get(i).getCircle().getX()
                                        + slid.get(i).getMotion().getX(),
                                    bodies.get(i).getCircle().getY()
                                        + slid.get(i).getMotion().getY(),
                                    0.5))
                            .build())
                .toList());
    Contest.check(
        IntStream.range(0, BODIES)
            .allMatch(
                i ->
                    after.get(i).getIdsCount() == 0
                        && slid.get(i).getIdsCount() >= met.get(i).getIdsCount()),
        "where the slides end");
    bench.note(
        Words.count(slid.stream().filter(each -> each.getIdsCount() > 0).count(), "slide")
            + " met a wall");
  }

  private static double[] star(
      SplittableRandom random, double x, double y, double radius, int corners) {
    return IntStream.range(0, corners)
        .boxed()
        .flatMapToDouble(
            i -> {
              double reach = radius * random.nextDouble(0.6, 1);
              return DoubleStream.of(
                  x + reach * Math.cos(2 * Math.PI * i / corners),
                  y + reach * Math.sin(2 * Math.PI * i / corners));
            })
        .toArray();
  }
}
