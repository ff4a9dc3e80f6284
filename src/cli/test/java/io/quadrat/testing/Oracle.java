package io.quadrat.testing;

import io.quadrat.client.Shapes;
import io.quadrat.v1.Box;
import io.quadrat.v1.Capsule;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Rect;
import io.quadrat.v1.Shape;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.util.AffineTransformation;

/** Brute force on JTS and on vectors. It shares no code with what it checks. */
public final class Oracle {
  public static final double EARTH = 6_371_008.8;
  private static final GeometryFactory JTS = new GeometryFactory();

  private Oracle() {}

  /** A shape as a convex core and a radius. */
  public record Body(Geometry core, double radius) {
    public static Body of(Shape shape) {
      Rect r = shape.getRect();
      Box b = shape.getBox();
      Capsule c = shape.getCapsule();
      return switch (shape.getKindCase()) {
        case POINT -> hull(0, shape.getPoint().getX(), shape.getPoint().getY());
        case CIRCLE ->
            hull(shape.getCircle().getRadius(), shape.getCircle().getX(), shape.getCircle().getY());
        case RECT ->
            hull(
                0,
                r.getMinX(),
                r.getMinY(),
                r.getMaxX(),
                r.getMinY(),
                r.getMaxX(),
                r.getMaxY(),
                r.getMinX(),
                r.getMaxY());
        case CAPSULE -> hull(c.getRadius(), c.getX1(), c.getY1(), c.getX2(), c.getY2());
        case BOX ->
            hull(
                0,
                IntStream.range(0, 4)
                    .boxed()
                    .flatMapToDouble(
                        corner -> {
                          double w = corner % 2 == 0 ? b.getHalfWidth() : -b.getHalfWidth();
                          double h = corner < 2 ? b.getHalfHeight() : -b.getHalfHeight();
                          return DoubleStream.of(
                              b.getX() + w * b.getAxisX() - h * b.getAxisY(),
                              b.getY() + w * b.getAxisY() + h * b.getAxisX());
                        })
                    .toArray());
        default ->
            hull(
                0,
                shape.getPolygon().getXyList().stream().mapToDouble(Double::doubleValue).toArray());
      };
    }

    private static Body hull(double radius, double... xy) {
      Coordinate[] points =
          IntStream.range(0, xy.length / 2)
              .mapToObj(i -> new Coordinate(xy[2 * i], xy[2 * i + 1]))
              .toArray(Coordinate[]::new);
      return new Body(JTS.createMultiPointFromCoords(points).convexHull(), radius);
    }

    public Body shifted(double dx, double dy) {
      return new Body(AffineTransformation.translationInstance(dx, dy).transform(core), radius);
    }

    public double gap(Body other) {
      return core.distance(other.core) - radius - other.radius;
    }

    /** On the lattice of {@link #shape} a gap is either 0 or far above this tolerance. */
    public boolean touches(Body other) {
      return core.getEnvelopeInternal().distance(other.core.getEnvelopeInternal())
              <= radius + other.radius + 1e-9
          && gap(other) <= 1e-9;
    }
  }

  /** Any kind of shape on whole numbers, so that many only touch or lie on split lines. */
  public static Shape shape(Random random, int from, int to, int size) {
    double x = random.nextInt(from, to);
    double y = random.nextInt(from, to);
    double w = random.nextInt(size + 1);
    double h = random.nextInt(size + 1);
    return switch (random.nextInt(6)) {
      case 0 -> Shapes.point(x, y);
      case 1 -> Shapes.circle(x, y, w);
      case 2 -> Shapes.rect(x, y, x + w, y + h);
      case 3 ->
          random.nextBoolean()
              ? Shapes.box(x, y, w, h, 0)
              : Shapes.box(x, y, w + 0.5, h + 0.5, random.nextDouble(7));
      case 4 -> Shapes.capsule(x, y, x + w, y + h - random.nextInt(size + 1), random.nextInt(3));
      default ->
          random.nextBoolean()
              ? Shapes.polygon(x, y, x + w + 1, y, x, y + h + 1)
              : Shapes.polygon(x - w, y, x, y + h, x + w, y, x, y - h);
    };
  }

  /** The ids of the hits, in order. */
  public static List<Long> hits(
      Collection<Collider> colliders, Function<Collider, Body> bodies, Shape query, Rect bounds) {
    Body area = Body.of(Shape.newBuilder().setRect(bounds).build());
    Body asked = Body.of(query);
    return !asked.touches(area)
        ? List.of()
        : colliders.stream()
            .filter(each -> bodies.apply(each).touches(asked) && bodies.apply(each).touches(area))
            .sorted(
                Comparator.comparingLong((Collider each) -> -(long) each.getPriority())
                    .thenComparing(Collider::getId, Long::compareUnsigned))
            .map(Collider::getId)
            .toList();
  }

  /** The angle between two unit vectors, in metres. */
  public static double metres(double lon1, double lat1, double lon2, double lat2) {
    double a = Math.toRadians(lat1);
    double b = Math.toRadians(lat2);
    double turn = Math.toRadians(lon2 - lon1);
    double across =
        Math.hypot(
            Math.cos(b) * Math.sin(turn),
            Math.cos(a) * Math.sin(b) - Math.sin(a) * Math.cos(b) * Math.cos(turn));
    return EARTH
        * Math.atan2(
            across, Math.sin(a) * Math.sin(b) + Math.cos(a) * Math.cos(b) * Math.cos(turn));
  }
}
