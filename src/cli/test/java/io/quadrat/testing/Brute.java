package io.quadrat.testing;

import com.google.common.collect.Lists;
import com.google.common.primitives.Doubles;
import io.quadrat.v1.Capsule;
import io.quadrat.v1.Circle;
import io.quadrat.v1.Cuboid;
import io.quadrat.v1.Point;
import io.quadrat.v1.Polygon;
import io.quadrat.v1.Quaternion;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.operation.union.UnaryUnionOp;

/** Any shape on the plane or in space as a list of pieces, which are all tried. */
public final class Brute {
  private static final GeometryFactory JTS = new GeometryFactory();
  private static final double TOUCHING = 1e-8;

  private final List<Oracle.Body> flat;
  private final List<Polytope> solid;

  /** The least and the greatest of each coordinate. */
  private final double[][] box = {{1e300, 1e300, 1e300}, {-1e300, -1e300, -1e300}};

  private Brute(List<Oracle.Body> flat, List<Polytope> solid) {
    this.flat = flat;
    this.solid = solid;
    flat.forEach(
        body ->
            Stream.of(body.core().getCoordinates())
                .forEach(at -> widen(new double[] {at.x, at.y, 0}, body.radius())));
    solid.forEach(piece -> piece.points().forEach(at -> widen(at, piece.radius())));
  }

  public static Brute of(Shape shape, int dimensions) {
    List<Shape> parts = shape.hasCompound() ? shape.getCompound().getPartsList() : List.of(shape);
    return dimensions == 2
        ? new Brute(parts.stream().flatMap(Brute::bodies).toList(), List.of())
        : new Brute(List.of(), parts.stream().flatMap(Brute::polytopes).toList());
  }

  /** Only for a shape on the plane that has no radius. */
  public Geometry geometry() {
    return UnaryUnionOp.union(flat.stream().map(Oracle.Body::core).toList());
  }

  public Brute shifted(Vector by, double times) {
    double[] offset = Polytope.plus(new double[3], array(by), times);
    return new Brute(
        flat.stream().map(body -> body.shifted(offset[0], offset[1])).toList(),
        solid.stream().map(piece -> piece.shifted(offset)).toList());
  }

  /** At most 0 if they touch. */
  public double gap(Brute other) {
    return DoubleStream.concat(
            flat.stream().flatMapToDouble(own -> other.flat.stream().mapToDouble(own::gap)),
            solid.stream().flatMapToDouble(own -> other.solid.stream().mapToDouble(own::gap)))
        .min()
        .orElseThrow();
  }

  /** Never more than the gap. */
  public double boxGap(Brute other) {
    return IntStream.range(0, 3)
        .mapToDouble(
            axis -> Math.max(box[0][axis] - other.box[1][axis], other.box[0][axis] - box[1][axis]))
        .max()
        .orElseThrow();
  }

  public boolean touches(Brute other) {
    return boxGap(other) <= TOUCHING && gap(other) <= TOUCHING;
  }

  /**
   * The share of a motion at which it first touches, or infinity. No step is longer than the gap.
   */
  public double firstTouch(Vector motion, Brute other) {
    double length = Polytope.length(array(motion));
    for (double share = 0; share <= 1; ) {
      Brute here = shifted(motion, share);
      double gap = here.boxGap(other) > 0.5 ? here.boxGap(other) : here.gap(other);
      if (gap <= TOUCHING) {
        return share;
      }
      share += gap / length;
    }
    return Double.POSITIVE_INFINITY;
  }

  private void widen(double[] at, double radius) {
    for (int axis = 0; axis < 3; axis++) {
      box[0][axis] = Math.min(box[0][axis], at[axis] - radius);
      box[1][axis] = Math.max(box[1][axis], at[axis] + radius);
    }
  }

  private static Stream<Oracle.Body> bodies(Shape shape) {
    return switch (shape.getKindCase()) {
      case POLYGON -> Stream.of(new Oracle.Body(JTS.createPolygon(ring(shape.getPolygon())), 0));
      case AREA ->
          shape.getArea().getPartsList().stream()
              .map(
                  part ->
                      new Oracle.Body(
                          JTS.createPolygon(
                              ring(part.getOutline()),
                              part.getHolesList().stream()
                                  .map(Brute::ring)
                                  .toArray(LinearRing[]::new)),
                          0));
      case PATH ->
          Stream.of(
              new Oracle.Body(
                  JTS.createLineString(places(shape.getPath().getXyList(), 0)),
                  shape.getPath().getRadius()));
      default -> Stream.of(Oracle.Body.of(shape));
    };
  }

  private static LinearRing ring(Polygon ring) {
    return JTS.createLinearRing(places(ring.getXyList(), 1));
  }

  private static Coordinate[] places(List<Double> xy, int closing) {
    return IntStream.range(0, xy.size() / 2 + closing)
        .map(i -> 2 * i % xy.size())
        .mapToObj(i -> new Coordinate(xy.get(i), xy.get(i + 1)))
        .toArray(Coordinate[]::new);
  }

  private static Stream<Polytope> polytopes(Shape shape) {
    Point point = shape.getPoint();
    Circle ball = shape.getCircle();
    Capsule capsule = shape.getCapsule();
    return switch (shape.getKindCase()) {
      case POINT ->
          Stream.of(
              new Polytope(triples(List.of(point.getX(), point.getY(), point.getHigher(0))), 0));
      case CIRCLE ->
          Stream.of(
              new Polytope(
                  triples(List.of(ball.getX(), ball.getY(), ball.getHigher(0))), ball.getRadius()));
      case CAPSULE ->
          Stream.of(
              new Polytope(
                  triples(
                      List.of(
                          capsule.getX1(),
                          capsule.getY1(),
                          capsule.getZ1(),
                          capsule.getX2(),
                          capsule.getY2(),
                          capsule.getZ2())),
                  capsule.getRadius()));
      case CUBOID ->
          Stream.of(
              new Polytope(
                  IntStream.range(0, 8).mapToObj(i -> corner(shape.getCuboid(), i)).toList(), 0));
      case HULL -> Stream.of(new Polytope(triples(shape.getHull().getXyzList()), 0));
      default ->
          Lists.partition(
                  Lists.transform(
                      shape.getMesh().getTrianglesList(),
                      triples(shape.getMesh().getXyzList())::get),
                  3)
              .stream()
              .map(corners -> new Polytope(List.copyOf(corners), 0));
    };
  }

  private static double[] corner(Cuboid cuboid, int number) {
    double[] own = array(cuboid.getHalfExtents());
    Arrays.setAll(own, axis -> ((number >> axis) & 1) == 0 ? own[axis] : -own[axis]);
    Quaternion turn = cuboid.getRotation();
    double[] axis = {turn.getX(), turn.getY(), turn.getZ()};
    double[] turned =
        Polytope.plus(
            own,
            Polytope.cross(axis, Polytope.plus(Polytope.cross(axis, own), own, turn.getW())),
            2);
    return Polytope.plus(array(cuboid.getCenter()), turned, 1);
  }

  private static List<double[]> triples(List<Double> xyz) {
    return Lists.partition(xyz, 3).stream().map(Doubles::toArray).toList();
  }

  private static double[] array(Vector vector) {
    return new double[] {vector.getX(), vector.getY(), vector.getZ()};
  }
}
