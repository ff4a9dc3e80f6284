package io.quadrat.bench;

import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Query;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Vector;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a third dimension costs: capsules beside circles, a tower beside a plain, and finer terrain.
 */
final class SolidsBench {
  static final double SIDE = 300;
  private static final int QUERIES = 10_000;
  private static final int BLOCKS = 100_000;

  private final Bench bench;
  private final NodeProcess node;
  private final Quadrat quadrat;
  private final RawCalls calls;
  private final SplittableRandom random = new SplittableRandom(1);

  private SolidsBench(Bench bench, NodeProcess node, Quadrat quadrat, RawCalls calls) {
    this.bench = bench;
    this.node = node;
    this.quadrat = quadrat;
    this.calls = calls;
  }

  static void run(Bench bench) throws IOException {
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "2g");
        Quadrat quadrat = Quadrat.connect(node.address());
        RawCalls calls = new RawCalls(List.of(node.address()))) {
      SolidsBench solids = new SolidsBench(bench, node, quadrat, calls);
      solids.triangles();
      solids.tower();
      solids.capsules();
    }
  }

  private void capsules() {
    double[] homes = random.doubles(100_000, 10, SIDE - 10).toArray();
    WorldClient hills = space("hills", SIDE);
    hills.put(Shapes.collider(-1, terrain(150)).setLayers(2).build());
    Shape capsule = Shapes.capsule(Shapes.vector(0, 0, 0), Shapes.vector(0, 0, 1.3), 0.25);
    try (Herd capsules =
            new Herd(
                quadrat,
                hills,
                Shapes.collider(0, capsule).setMask(1),
                homes,
                0.1,
                SolidsBench::standing);
        Herd circles =
            new Herd(
                quadrat,
                quadrat.create(Herd.square("flat", SIDE)),
                Shapes.collider(0, Shapes.circle(0, 0, 0.25)),
                homes,
                0.1,
                xy -> xy)) {
      Contest.run(
          bench, "Step of 50,000 capsules on terrain", capsules, "as many circles", circles);
      Contest.check(
          !circles.contacts().isEmpty() && capsules.contacts().equals(circles.contacts()),
          "the capsules' contacts");
    }
  }

  /** One slab of blocks, lying and stood on end. */
  private void tower() {
    List<Vector> blocks = Stream.generate(this::inSlab).limit(BLOCKS).toList();
    List<Vector> asked = Stream.generate(this::inSlab).limit(QUERIES).toList();
    Contest.Queries tower =
        slab(
            "tower",
            blocks,
            asked,
            at ->
                Shapes.vector(
                    at.getZ(), at.getY() % 20, at.getX() + 1000 * Math.floor(at.getY() / 20)));
    Contest.Queries plain = slab("plain", blocks, asked, at -> at);
    Contest.run(
        bench, "10,000 queries among 100,000 cuboids in a tower", tower, "on a plain", plain);
    Contest.check(
        tower.results().equals(plain.results())
            && tower.results().stream().anyMatch(each -> each.getIdsCount() > 0),
        "the hits in the tower");
    quadrat.world("tower").delete();
    quadrat.world("plain").delete();
  }

  /** In one of 50 strips, which the tower stacks. Nothing reaches from one to another. */
  private Vector inSlab() {
    return Shapes.vector(
        random.nextDouble(3, 997),
        20 * random.nextInt(50) + random.nextDouble(3, 17),
        random.nextDouble(3, 13));
  }

  private Contest.Queries slab(
      String name, List<Vector> blocks, List<Vector> asked, UnaryOperator<Vector> placing) {
    space(name, 1000)
        .put(
            IntStream.range(0, BLOCKS)
                .mapToObj(
                    id ->
                        Shapes.collider(
                                id,
                                Shapes.cuboid(
                                    placing.apply(blocks.get(id)), Shapes.vector(1, 1, 1)))
                            .build())
                .toList());
    return new Contest.Queries(
        calls,
        name,
        asked.stream()
            .map(at -> Shapes.intersect(Shapes.sphere(placing.apply(at), 2)).build())
            .toList());
  }

  private void triangles() throws IOException {
    Shape coarse = terrain(150);
    Shape fine = terrain(474);
    Contest.run(
        bench,
        "Putting 450,000 triangles",
        () -> load("fine", fine),
        "45,000",
        () -> load("coarse", coarse));
    List<Query> rays =
        Stream.generate(
                () ->
                    Shapes.cast(
                            Shapes.point(
                                random.nextDouble(100, 200), random.nextDouble(100, 200), 10),
                            Shapes.vector(
                                random.nextDouble(-100, 100), random.nextDouble(-100, 100), -20))
                        .clearDetail()
                        .setLimit(1)
                        .build())
            .limit(QUERIES)
            .toList();
    Contest.Queries onFine = new Contest.Queries(calls, "fine", rays);
    Contest.run(
        bench,
        "10,000 rays on 450,000 triangles",
        onFine,
        "on 45,000",
        new Contest.Queries(calls, "coarse", rays));
    Contest.check(
        quadrat
            .world("fine")
            .query(
                rays.stream()
                    .map(ray -> ray.toBuilder().setDetail(Detail.DETAIL_HITS).build())
                    .toList())
            .stream()
            .map(result -> result.getHits(0).getPoint())
            .allMatch(at -> Math.abs(at.getZ() - height(at.getX(), at.getY())) < 0.01),
        "where the rays land");
    double large = heapOf("more", fine);
    double small = heapOf("less", coarse);
    bench.report(
        "Heap of 450,000 triangles",
        String.format(Locale.ROOT, "%.1f MB; of 45,000: %.1f MB", large / 1e6, small / 1e6),
        Map.of("bytes", large, "peer_bytes", small));
  }

  private double heapOf(String name, Shape mesh) throws IOException {
    long before = node.liveBytes();
    load(name, mesh);
    return (double) (node.liveBytes() - before);
  }

  private void load(String name, Shape mesh) {
    WorldClient world =
        quadrat.worlds().stream().anyMatch(each -> each.getName().equals(name))
            ? quadrat.world(name)
            : quadrat.create(Herd.square(name, SIDE).setDimensions(3).clearDurability());
    world.put(Shapes.collider(1, mesh).build());
  }

  private WorldClient space(String name, double side) {
    return quadrat.create(Herd.square(name, side).setDimensions(3));
  }

  static Shape terrain(int tiles) {
    int row = tiles + 1;
    return Shapes.mesh(
        IntStream.range(0, row * row)
            .boxed()
            .flatMapToDouble(
                i -> onGround(i % row * SIDE / tiles, Math.floorDiv(i, row) * SIDE / tiles, 0))
            .toArray(),
        IntStream.range(0, tiles * tiles)
            .map(i -> i + i / tiles)
            .flatMap(v -> IntStream.of(v, v + 1, v + row, v + 1, v + row + 1, v + row))
            .toArray());
  }

  private static double[] standing(double[] xy) {
    return IntStream.range(0, xy.length / 2)
        .boxed()
        .flatMapToDouble(i -> onGround(xy[2 * i], xy[2 * i + 1], 0.9))
        .toArray();
  }

  private static DoubleStream onGround(double x, double y, double above) {
    return DoubleStream.of(x, y, height(x, y) + above);
  }

  static double height(double x, double y) {
    return 2 * Math.sin(x / 9) * Math.cos(y / 13);
  }
}
