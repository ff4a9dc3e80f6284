package io.quadrat.bench;

import static io.quadrat.bench.SolidsBench.SIDE;

import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.geometry.Vec;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Filter;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Sight;
import io.quadrat.v1.Vector;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What guards see on a level: a sight, beside a hull around each cone and then a ray to each hit.
 */
final class SightBench {
  private static final int GUARDS = 5000;
  private static final int TARGETS = 5000;
  private static final int CRATES = 3000;
  private static final int PEOPLE = 1;
  private static final int WALLS = 2;
  private static final double RANGE = 20;
  private static final double HALF_ANGLE = 0.6;
  private static final double RADIUS = 0.4;
  private static final int SIDES = 8;

  private final SplittableRandom random = new SplittableRandom(1);
  private final List<Vec> targets = Stream.generate(() -> place(1)).limit(TARGETS).toList();
  private final List<Guard> guards = Stream.generate(this::guard).limit(GUARDS).toList();

  private record Guard(Vec eye, Vec facing) {
    boolean faces(Vec target) {
      Vec way = target.minus(eye);
      return way.length() <= RANGE + RADIUS && way.unit().dot(facing) >= Math.cos(HALF_ANGLE);
    }
  }

  /** From a guard to a target, by their numbers. */
  private record Line(int guard, long target) {}

  private SightBench() {}

  static void run(Bench bench) throws IOException {
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "2g");
        Quadrat quadrat = Quadrat.connect(node.address());
        RawCalls calls = new RawCalls(List.of(node.address()))) {
      SightBench sight = new SightBench();
      sight.fill(quadrat.create(Herd.square("level", SIDE).setDimensions(3)));
      sight.race(bench, calls);
    }
  }

  /** The peer's caller knows where the targets are, and its sifting and encoding are not timed. */
  private void race(Bench bench, RawCalls calls) {
    Contest.Queries sights =
        new Contest.Queries(calls, "level", guards.stream().map(SightBench::sight).toList());
    Contest.Queries hulls =
        new Contest.Queries(calls, "level", guards.stream().map(SightBench::hull).toList());
    hulls.run();
    List<Line> lines =
        lines(hulls.results()).stream()
            .filter(line -> guards.get(line.guard).faces(targets.get((int) line.target)))
            .toList();
    Contest.Queries rays =
        new Contest.Queries(calls, "level", lines.stream().map(this::ray).toList());
    Contest.run(
        bench,
        "5,000 sights on a level",
        sights,
        "a hull for each, and then rays",
        () -> {
          hulls.run();
          rays.run();
        });
    List<QueryResult> blocked = rays.results();
    List<Line> seen =
        IntStream.range(0, lines.size())
            .filter(i -> blocked.get(i).getIdsCount() == 0)
            .mapToObj(lines::get)
            .toList();
    Contest.check(
        !seen.isEmpty() && seen.size() < lines.size() && lines(sights.results()).equals(seen),
        "what the guards see");
    bench.note(lines.size() + " targets are in a cone, and " + seen.size() + " of them are seen.");
  }

  private static List<Line> lines(List<QueryResult> results) {
    return IntStream.range(0, results.size())
        .boxed()
        .flatMap(guard -> results.get(guard).getIdsList().stream().map(id -> new Line(guard, id)))
        .toList();
  }

  private void fill(WorldClient world) {
    List<Collider> all = new ArrayList<>();
    for (Vec target : targets) {
      all.add(Shapes.collider(all.size(), Shapes.sphere(vector(target), RADIUS)).build());
    }
    for (int i = 0; i < CRATES; i++) {
      Shape crate =
          Shapes.cuboid(
              vector(place(1)),
              Shapes.vector(random.nextDouble(0.3, 2), 0.3, 1.5),
              Shapes.rotation(vector(Vec.Z), random.nextDouble(Math.PI)));
      all.add(Shapes.collider(all.size(), crate).setLayers(WALLS).build());
    }
    all.add(Shapes.collider(all.size(), SolidsBench.terrain(150)).setLayers(WALLS).build());
    world.put(all);
  }

  private static Query sight(Guard guard) {
    return Shapes.intersect(Shapes.sphere(vector(guard.eye), RANGE))
        .setFilter(Filter.newBuilder().setLayers(PEOPLE))
        .setSight(
            Sight.newBuilder()
                .setFacing(vector(guard.facing))
                .setHalfAngle(HALF_ANGLE)
                .setBlockers(WALLS))
        .build();
  }

  /** A pyramid that just holds the cone. */
  private static Query hull(Guard guard) {
    Vec end = guard.eye.plus(guard.facing, RANGE);
    Vec left = Vec.Z.cross(guard.facing);
    double width = RANGE * Math.tan(HALF_ANGLE) / Math.cos(Math.PI / SIDES);
    Stream<Vec> rim =
        IntStream.range(0, SIDES)
            .mapToDouble(corner -> 2 * Math.PI * corner / SIDES)
            .mapToObj(
                angle ->
                    end.plus(left, width * Math.cos(angle)).plus(Vec.Z, width * Math.sin(angle)));
    double[] xyz =
        Stream.concat(Stream.of(guard.eye), rim)
            .flatMapToDouble(corner -> DoubleStream.of(corner.x(), corner.y(), corner.z()))
            .toArray();
    return Shapes.intersect(Shapes.hull(xyz))
        .setFilter(Filter.newBuilder().setLayers(PEOPLE))
        .build();
  }

  private Query ray(Line line) {
    Vec eye = guards.get(line.guard).eye;
    return Shapes.cast(
            Shapes.point(eye.x(), eye.y(), eye.z()),
            vector(targets.get((int) line.target).minus(eye)))
        .clearDetail()
        .setLimit(1)
        .setFilter(Filter.newBuilder().setLayers(WALLS))
        .build();
  }

  private Guard guard() {
    double heading = random.nextDouble(2 * Math.PI);
    return new Guard(place(1.7), new Vec(Math.cos(heading), Math.sin(heading), 0));
  }

  private Vec place(double above) {
    double x = random.nextDouble(5, SIDE - 5);
    double y = random.nextDouble(5, SIDE - 5);
    return new Vec(x, y, SolidsBench.height(x, y) + above);
  }

  private static Vector vector(Vec vec) {
    return Shapes.vector(vec.x(), vec.y(), vec.z());
  }
}
