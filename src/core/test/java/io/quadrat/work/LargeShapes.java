package io.quadrat.work;

import com.google.common.primitives.Doubles;
import io.quadrat.geometry.Quaternion;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.character.Obstacle;
import io.quadrat.geometry.character.Slide;
import io.quadrat.geometry.character.Surroundings;
import io.quadrat.geometry.globe.Zone;
import io.quadrat.geometry.parts.Chain;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.parts.ConvexPart;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.parts.Mesh;
import io.quadrat.geometry.parts.Part;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.query.Figures;
import io.quadrat.geometry.query.Members;
import io.quadrat.geometry.query.Passage;
import io.quadrat.geometry.query.Penetrations;
import io.quadrat.geometry.query.Regions;
import io.quadrat.geometry.query.Sweep;
import io.quadrat.geometry.query.Touch;
import io.quadrat.geometry.query.Way;
import io.quadrat.geometry.query.Within;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.geometry.solid.Hull;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Shapes of many pieces that lie along each other, and all that a query may ask about two. */
final class LargeShapes {
  /** One question about one pair. */
  record Case(String name, Supplier<?> work) {
    @Override
    public String toString() {
      return name;
    }
  }

  private final int size;

  /** Takes the vertices, or the triangles, of each shape. */
  LargeShapes(int size) {
    this.size = size;
  }

  /** Every question about every pair of one space. */
  Stream<Case> cases() {
    return Stream.of(flat(false), flat(true), solids())
        .flatMap(
            shapes ->
                shapes.keySet().stream()
                    .flatMap(
                        first ->
                            shapes.keySet().stream()
                                .flatMap(
                                    second ->
                                        questions(shapes.get(first), shapes.get(second))
                                            .entrySet()
                                            .stream()
                                            .map(
                                                each ->
                                                    new Case(
                                                        each.getKey()
                                                            + ": "
                                                            + first
                                                            + ", "
                                                            + second,
                                                        each.getValue())))));
  }

  private static Map<String, Supplier<?>> questions(Shape a, Shape b) {
    Vec motion = new Vec(0.3, a.isSolid() ? 0.2 : -0.9, a.isSolid() ? -0.9 : 0);
    Shape start = a.shifted(motion.times(-1));
    boolean onGlobe = a instanceof Zone;
    Map<String, Supplier<?>> all = new LinkedHashMap<>();
    all.put("touch", () -> Touch.test(a, b));
    all.put(
        "nearest",
        () -> Members.nearest(a, b, part -> Touch.test(a, part)) + Regions.distance(a, b));
    all.put(
        "pass", () -> new Way(List.of(start, a), onGlobe).firstTouch(new Way(List.of(b), onGlobe)));
    all.put("visit", () -> new Passage(start, a, onGlobe).through(b, 0.01, true));
    if (!a.isSolid() || ((Composite) a).whole() != null) {
      all.put("within", () -> Within.test(a, b));
    }
    if (!onGlobe) {
      all.put("way out", () -> Penetrations.of(a, b));
      all.put("deepest part", () -> Members.deepest(a, b));
      all.put("cast", () -> new Sweep(start, motion, false).impact(b));
      all.put("blocking cast", () -> new Sweep(start, motion, true).impact(b));
      all.put("slide", () -> slide(start, motion, b));
    }
    return all;
  }

  private static Object slide(Shape body, Vec motion, Shape obstacle) {
    Surroundings around =
        new Surroundings(
            List.of(new Obstacle(1, "", obstacle, null, false)),
            List.of(Convex.boxAround(body, obstacle, 100)));
    try {
      return new Slide(motion, body.isSolid() ? Vec.Z : Vec.Y, 0.001, 0.8, 0.1, 0.1, false)
          .run(body, around);
    } catch (Surroundings.TooIntricate refused) {
      return refused;
    }
  }

  /** All follow one winding line. */
  Map<String, Shape> flat(boolean onGlobe) {
    double radius = onGlobe ? 20_000 : 0.2;
    String where = onGlobe ? " on the globe" : "";
    Map<String, Shape> shapes = new LinkedHashMap<>();
    shapes.put("line" + where, chain(ShapeKind.PATH, line(0), 0, onGlobe));
    shapes.put("road" + where, chain(ShapeKind.PATH, line(0), radius, onGlobe));
    shapes.put("lane" + where, chain(ShapeKind.PATH, line(0.05), radius / 2, onGlobe));
    shapes.put("state" + where, chain(ShapeKind.AREA, closed(-10), 0, onGlobe));
    shapes.put("county" + where, chain(ShapeKind.AREA, closed(-5), 0, onGlobe));
    shapes.put("neighbour" + where, chain(ShapeKind.AREA, closed(10), 0, onGlobe));
    double[] line = line(0);
    List<Part> beads =
        IntStream.range(0, size / 4)
            .<Part>mapToObj(
                i ->
                    onGlobe
                        ? Chain.of(
                            Chain.Form.CIRCLE,
                            new double[] {line[8 * i], line[8 * i + 1]},
                            radius / 4,
                            true)
                        : new ConvexPart(new Circle(line[8 * i], line[8 * i + 1], radius / 4)))
            .toList();
    shapes.put("beads" + where, shape(ShapeKind.COMPOUND, onGlobe, beads));
    return shapes;
  }

  private Map<String, Shape> solids() {
    Random random = new Random(1);
    double[] dome =
        IntStream.range(0, Math.min(size, 4096))
            .mapToObj(
                i ->
                    new Vec(random.nextGaussian(), random.nextGaussian(), random.nextGaussian())
                        .unit())
            .flatMapToDouble(at -> DoubleStream.of(20 + 15 * at.x(), 20 + 15 * at.y(), 5 * at.z()))
            .toArray();
    List<Part> rocks =
        IntStream.range(0, size / 4)
            .<Part>mapToObj(
                i ->
                    new ConvexPart(
                        Ball.at(new Vec(random.nextDouble(40), random.nextDouble(40), 0), 0.3)))
            .toList();
    Map<String, Shape> shapes = new LinkedHashMap<>();
    shapes.put("hills", terrain(1));
    shapes.put("floor", terrain(0));
    shapes.put("turned hills", terrain(1).turnedTo(Quaternion.of(0, 0, 0.1, 1)));
    shapes.put("dome", shape(ShapeKind.HULL, false, List.of(new ConvexPart(new Hull(dome)))));
    shapes.put("rocks", shape(ShapeKind.COMPOUND, false, rocks));
    return shapes;
  }

  private double[] line(double north) {
    return IntStream.range(0, size)
        .mapToDouble(i -> 40.0 * i / (size - 1))
        .flatMap(x -> DoubleStream.of(x, north + Math.sin(x / 3)))
        .toArray();
  }

  private double[] closed(double y) {
    return Doubles.concat(line(0), new double[] {40, y, 0, y});
  }

  private Shape terrain(double height) {
    int side = (int) Math.sqrt(size / 2.0) + 1;
    double[] xyz =
        IntStream.range(0, side * side)
            .boxed()
            .flatMapToDouble(
                i -> {
                  double x = 40.0 * (i % side) / side;
                  double y = 40.0 * Math.floorDiv(i, side) / side;
                  return DoubleStream.of(x, y, height * Math.sin(x / 3) * Math.cos(y / 4));
                })
            .toArray();
    int[] triangles =
        IntStream.range(0, side * (side - 1))
            .filter(i -> i % side < side - 1)
            .flatMap(i -> IntStream.of(i, i + 1, i + side, i + 1, i + side + 1, i + side))
            .toArray();
    return shape(ShapeKind.MESH, false, List.of(new Mesh(xyz, triangles)));
  }

  private static Shape chain(ShapeKind kind, double[] xy, double radius, boolean onGlobe) {
    Chain.Form form = kind == ShapeKind.PATH ? Chain.Form.PATH : Chain.Form.AREA;
    return shape(kind, onGlobe, List.of(Chain.of(form, xy, radius, onGlobe)));
  }

  private static Shape shape(ShapeKind kind, boolean onGlobe, List<Part> parts) {
    return Figures.shapeOf(new Figure(kind, onGlobe, parts, null));
  }
}
