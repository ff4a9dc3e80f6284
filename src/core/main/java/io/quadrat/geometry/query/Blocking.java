package io.quadrat.geometry.query;

import io.quadrat.geometry.Entry;
import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Point;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tells a touch that stops a motion from one that only grazes, runs along or leaves. */
final class Blocking {
  /** How many times the rounding a shape must sink in, to be told from one that grazes. */
  private static final double SINK = 8;

  /** The share of its thickness by which a shape may be sunk in, and still run along a surface. */
  private static final double GIVE = 1e-6;

  private Blocking() {}

  /** How far a shape may overlap what it passes, as its caller's own rounding has put it there. */
  static double give(Shape shape) {
    double flat = Math.min(shape.maxX() - shape.minX(), shape.maxY() - shape.minY());
    return GIVE * (shape.isSolid() ? Math.min(flat, shape.maxZ() - shape.minZ()) : flat);
  }

  /**
   * For a convex piece of a cast and another that touch at an entry. Gives it with a normal that
   * stops them, or null.
   */
  static @Nullable Entry check(Sweep cast, Shape moving, Shape fixed, Entry entry) {
    double graze = Convex.graze(moving, fixed);
    Vec way = cast.motion().unit();
    Penetration start =
        entry.time() == 0 ? Convex.penetration(moving, fixed) : new Penetration(entry.normal(), 0);
    Vec normal = start.normal();
    double closing = -way.dot(normal);
    if (closing * cast.length() <= graze) {
      return null;
    }
    double give = give(cast.shape());
    double deep = Math.max(give, SINK * graze);
    double radius = Convex.radius(moving) + Convex.radius(fixed);
    if (start.depth() > deep || radius * closing * closing > 2 * deep) {
      return new Entry(entry.time(), normal);
    }
    boolean ofBody = cast.shape() instanceof Composite && give > 0 && moving.size() > give;
    if (!ofBody && width(moving, normal) + width(fixed, normal) <= 2 * SINK * graze) {
      // Neither has an inside to sink into, so it is a crossing or a parting.
      return entry.time() * cast.length() > SINK * graze ? entry : null;
    }
    Shape there = moving.shifted(cast.motion().times(entry.time()));
    return depthOfWay(there, way, fixed) > Math.max(give, 2 * graze)
        ? new Entry(entry.time(), normal)
        : null;
  }

  /** How far a shape would have to step aside to pass another, on an endless straight way. */
  private static double depthOfWay(Shape moving, Vec way, Shape fixed) {
    if (!moving.isSolid()) {
      Vec left = new Vec(-way.y(), way.x(), 0);
      return Math.min(
          Convex.overlap(moving, fixed, left), Convex.overlap(moving, fixed, left.times(-1)));
    }
    double far = 2 * (moving.size() + fixed.size());
    List<Vec> ends = new ArrayList<>();
    for (Vec corner : Convex.corners(moving)) {
      ends.add(corner.plus(way, far));
      ends.add(corner.plus(way, -far));
    }
    return Convex.penetration(Convex.around(ends, true), fixed).depth() + Convex.radius(moving);
  }

  /** The same check for an edge of rings, which stops only what would get inside them. */
  static @Nullable Entry checkEdge(
      Sweep cast, Shape moving, Capsule edge, Composite rings, Entry entry) {
    Vec motion = cast.motion();
    double graze = Convex.graze(moving, rings);
    Entry blocking = check(cast, moving, edge, entry);
    Vec centre = moving.centre().plus(motion, entry.time());
    if (moving.size() == 0 && (blocking == null || isAtEnd(centre, edge, SINK * graze))) {
      Vec ahead = centre.plus(motion.unit(), 1e4 * graze);
      Penetration way =
          rings.encloses(ahead.x(), ahead.y())
              ? Penetrations.of(new Point(ahead.x(), ahead.y()), rings)
              : null;
      return way != null && way.depth() > graze && way.normal().dot(motion) < 0
          ? new Entry(entry.time(), way.normal())
          : null;
    }
    if (blocking == null || !rings.encloses(moving.x(), moving.y())) {
      return blocking;
    }
    Vec before =
        Convex.point(moving, motion, edge, blocking).plus(blocking.normal(), 4 * SINK * graze);
    return blocking.time() == 0 || rings.encloses(before.x(), before.y()) ? null : blocking;
  }

  private static boolean isAtEnd(Vec point, Capsule edge, double within) {
    return Math.min(
            Vec.length(point.x() - edge.x1(), point.y() - edge.y1()),
            Vec.length(point.x() - edge.x2(), point.y() - edge.y2()))
        <= within;
  }

  private static double width(Shape shape, Vec direction) {
    return Convex.reach(shape, direction) + Convex.reach(shape, direction.times(-1));
  }
}
