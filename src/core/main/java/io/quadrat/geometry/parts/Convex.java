package io.quadrat.geometry.parts;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Entry;
import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.FlatCast;
import io.quadrat.geometry.plane.FlatPenetration;
import io.quadrat.geometry.plane.FlatTouch;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.plane.Polygon;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.geometry.solid.Block;
import io.quadrat.geometry.solid.Hull;
import io.quadrat.geometry.solid.Solid;
import io.quadrat.geometry.solid.SolidCast;
import io.quadrat.geometry.solid.SolidTouch;
import io.quadrat.geometry.solid.Triangle;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Picks the routine for convex shapes, such as the pieces of a composite, by their space. */
public final class Convex {
  private Convex() {}

  /** The corners of its core, which its radius is around. */
  public static List<Vec> corners(Shape shape) {
    return shape instanceof Solid solid ? solid.corners() : FlatTouch.corners(shape);
  }

  /** The same as three numbers each, seen from an origin. */
  public static double[] coordinates(Shape shape, Vec origin) {
    if (shape instanceof Triangle triangle) {
      return triangle.coordinates(origin);
    }
    List<Vec> all = corners(shape);
    double[] xyz = new double[3 * all.size()];
    for (int i = 0; i < all.size(); i++) {
      Vec corner = all.get(i);
      xyz[3 * i] = corner.x() - origin.x();
      xyz[3 * i + 1] = corner.y() - origin.y();
      xyz[3 * i + 2] = corner.z() - origin.z();
    }
    return xyz;
  }

  public static double radius(Shape shape) {
    return shape instanceof Solid solid
        ? solid.radius()
        : shape instanceof Circle circle
            ? circle.radius()
            : shape instanceof Capsule capsule ? capsule.radius() : 0;
  }

  /** A rect, or for a solid a block, around two shapes and a margin. */
  public static Shape boxAround(Shape a, Shape b, double margin) {
    double minX = Math.min(Bounds.minX(a), Bounds.minX(b)) - margin;
    double minY = Math.min(Bounds.minY(a), Bounds.minY(b)) - margin;
    double maxX = Math.max(Bounds.maxX(a), Bounds.maxX(b)) + margin;
    double maxY = Math.max(Bounds.maxY(a), Bounds.maxY(b)) + margin;
    return a.isSolid()
        ? new Block(
            minX,
            minY,
            Math.min(Bounds.minZ(a), Bounds.minZ(b)) - margin,
            maxX,
            maxY,
            Math.max(Bounds.maxZ(a), Bounds.maxZ(b)) + margin)
        : new Rect(minX, minY, maxX, maxY);
  }

  public static boolean touches(Shape a, Shape b) {
    // Most bodies are circles, and a call on a known class costs nothing.
    if (a instanceof Circle first && b instanceof Circle second) {
      return first.minX() <= second.maxX()
          && second.minX() <= first.maxX()
          && first.minY() <= second.maxY()
          && second.minY() <= first.maxY()
          && FlatTouch.test(first, second);
    }
    if (Bounds.areApart(a, b)) {
      return false;
    }
    if (a instanceof Solid solid) {
      return SolidTouch.test(solid, b);
    }
    return b instanceof Solid solid ? SolidTouch.test(solid, a) : FlatTouch.test(a, b);
  }

  /** A point in the space of a shape. */
  public static Shape pointBeside(Shape shape, Vec at) {
    return shape.isSolid() ? Ball.at(at, 0) : new Point(at.x(), at.y());
  }

  /** How far it reaches from its centre along a unit vector. */
  public static double reach(Shape shape, Vec direction) {
    Vec centre = shape.centre();
    if (shape instanceof Solid solid) {
      return solid.support(direction, centre).dot(direction) + solid.radius();
    }
    double most = Double.NEGATIVE_INFINITY;
    for (Vec corner : corners(shape)) {
      most = Math.max(most, corner.minus(centre).dot(direction));
    }
    return most + radius(shape);
  }

  /** How far the first would have to move along a unit vector to be clear of the second. */
  public static double overlap(Shape moving, Shape fixed, Vec direction) {
    return fixed.centre().minus(moving.centre()).dot(direction)
        + reach(fixed, direction)
        + reach(moving, direction.times(-1));
  }

  /** The convex hull of some points, in space or on the plane. */
  public static Shape around(List<Vec> points, boolean solid) {
    if (!solid) {
      return Polygon.around(points);
    }
    double[] xyz = new double[3 * points.size()];
    for (int i = 0; i < points.size(); i++) {
      xyz[3 * i] = points.get(i).x();
      xyz[3 * i + 1] = points.get(i).y();
      xyz[3 * i + 2] = points.get(i).z();
    }
    return new Hull(xyz);
  }

  public static Penetration penetration(Shape moving, Shape fixed) {
    return moving instanceof Solid solid
        ? SolidTouch.penetration(solid, (Solid) fixed)
        : FlatPenetration.of(moving, fixed);
  }

  /** Null unless they touch within a share of the motion. */
  public static @Nullable Entry enter(Shape moving, Vec motion, Shape fixed, double latest) {
    Entry entry =
        moving instanceof Solid solid
            ? new SolidCast(solid, motion).enter((Solid) fixed, latest)
            : new FlatCast(moving, motion.x(), motion.y()).enter(fixed);
    return entry != null && entry.time() <= latest ? entry : null;
  }

  public static Vec point(Shape moving, Vec motion, Shape fixed, Entry entry) {
    return moving instanceof Solid solid
        ? new SolidCast(solid, motion).point((Solid) fixed, entry)
        : new FlatCast(moving, motion.x(), motion.y()).point(fixed, entry);
  }

  /** An overlap or a gap up to this is only rounding. */
  public static double graze(Shape a, Shape b) {
    return 1e-12 * Math.max(a.magnitude(), b.magnitude()) + 1e-150;
  }
}
