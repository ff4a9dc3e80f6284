package io.quadrat.geometry.query;

import io.quadrat.geometry.Entry;
import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Point;
import org.jspecify.annotations.Nullable;

/** Tells a touch that stops a motion from one that only grazes, runs along or leaves. */
final class Blocking {
  private static final int MOST_STEPS = 8;

  /** How many times the rounding a shape must sink in, to be told from one that grazes. */
  private static final double SINK = 8;

  private Blocking() {}

  /**
   * For convex shapes that touch at an entry. Gives it with the normal that stops them, or null.
   */
  static @Nullable Entry check(Shape moving, Vec motion, Shape fixed, Entry entry) {
    double graze = Convex.graze(moving, fixed);
    double length = motion.length();
    Vec way = motion.unit();
    Penetration start =
        entry.time() == 0 ? Convex.penetration(moving, fixed) : new Penetration(entry.normal(), 0);
    Vec normal = start.normal();
    double closing = -way.dot(normal);
    if (closing * length <= graze) {
      return null;
    }
    double radius = Convex.radius(moving) + Convex.radius(fixed);
    if (start.depth() > SINK * graze || radius * closing * closing > 2 * SINK * graze) {
      return new Entry(entry.time(), normal);
    }
    if (width(moving, normal) + width(fixed, normal) <= 2 * SINK * graze) {
      // Neither has an inside to sink into, so it is a crossing or a parting.
      return entry.time() * length > SINK * graze ? entry : null;
    }
    // A corner has many normals. A little further on, the overlap shows whether any lets it pass.
    double ahead = 0;
    for (int step = 0; step < MOST_STEPS && closing * length > graze; step++) {
      ahead += SINK * graze / closing;
      Penetration further =
          Convex.penetration(moving.shifted(motion.times(entry.time()).plus(way, ahead)), fixed);
      closing = -way.dot(further.normal());
      if (further.depth() > Math.max(0, start.depth()) + 2 * graze) {
        return new Entry(
            entry.time(),
            closing > 0 && further.normal().dot(normal) < 0.999999 ? further.normal() : normal);
      }
    }
    return null;
  }

  /** The same for an edge of rings, which stops only what would get inside them. */
  static @Nullable Entry checkEdge(
      Shape moving, Vec motion, Capsule edge, Composite rings, Entry entry) {
    double graze = Convex.graze(moving, rings);
    Entry blocking = check(moving, motion, edge, entry);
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
