package io.quadrat.geometry.query;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.GeoShape;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.geometry.globe.Zone;
import io.quadrat.geometry.globe.ZonePair;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.parts.PieceSearch;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.work.Deadline;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** The distance between the nearest parts of two shapes. On the globe it is in metres. */
public final class Gap {
  private Gap() {}

  /** Whether two shapes touch, or are at most so far apart. */
  public static boolean isWithin(Shape a, Shape b, double most, boolean onGlobe) {
    return Touch.test(a, b) || (most > 0 && between(a, b, onGlobe) <= most);
  }

  /** Boxes that reach all that is at most so far from a shape. */
  public static List<? extends Shape> reach(Shape shape, double most, boolean onGlobe) {
    if (!onGlobe) {
      return List.of(Convex.boxAround(shape, shape, most + Convex.graze(shape, shape)));
    }
    // A circle spans the most longitude nearest to a pole.
    double east = new Cap(0, Math.max(-shape.minY(), shape.maxY()), most).maxX();
    double north = new Cap(0, 0, most).maxY();
    return Sphere.boxes(
        shape.minX() - east, shape.minY() - north, shape.maxX() + east, shape.maxY() + north);
  }

  /**
   * For shapes of which neither lies in the other's rings. If they touch it is at most 0, and they
   * must move at least that far to come apart.
   */
  static double between(Shape a, Shape b, boolean onGlobe) {
    if (onGlobe) {
      return isRound(a) && isRound(b)
          ? Sphere.distance(a.x(), a.y(), b.x(), b.y()) - metresOf(a) - metresOf(b)
          : ZonePair.edgeGap(zoneOf(a), zoneOf(b), Double.MAX_VALUE);
    }
    if (isRound(a)) {
      return Distance.fromCentre(a, b, Double.MAX_VALUE) - Convex.radius(a);
    }
    return isRound(b)
        ? between(b, a, false)
        : least(a, b, own -> least(b, own, piece -> -Convex.penetration(own, piece).depth()));
  }

  static boolean isRound(Shape shape) {
    return shape instanceof Point
        || shape instanceof Circle
        || shape instanceof Ball
        || shape instanceof Cap;
  }

  /** The greatest radius in a shape on the globe. */
  static double metresOf(Shape shape) {
    return shape instanceof Cap cap
        ? cap.radius()
        : shape instanceof Zone zone ? zone.composite().figure().metres() : 0;
  }

  /** A shape on the globe as lines and rings with a radius. */
  static Zone zoneOf(Shape shape) {
    return ((GeoShape) Regions.of(shape, true)).zone();
  }

  /** The least gap that any piece of a shape has to another. */
  private static double least(Shape shape, Shape other, ToDoubleFunction<Shape> gap) {
    double[] least = {Double.POSITIVE_INFINITY};
    new PieceSearch() {
      @Override
      protected double rank(
          double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
        double x = Math.max(0, Math.max(minX - other.maxX(), other.minX() - maxX));
        double y = Math.max(0, Math.max(minY - other.maxY(), other.minY() - maxY));
        double z = Math.max(0, Math.max(minZ - other.maxZ(), other.minZ() - maxZ));
        return Math.sqrt(x * x + y * y + z * z);
      }

      @Override
      protected void offer(Shape piece) {
        Deadline.checkpoint();
        least[0] = Math.min(least[0], gap.applyAsDouble(piece));
        bound = least[0] <= 0 ? -1 : least[0];
      }
    }.run(shape);
    return least[0];
  }
}
