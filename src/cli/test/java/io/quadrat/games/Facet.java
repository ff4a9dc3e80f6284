package io.quadrat.games;

import io.quadrat.geometry.Vec;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A point, a segment or a triangle, and all within a radius of it. Distances come from trying every
 * corner and edge, so it shares no method with the controller.
 */
record Facet(List<Vec> corners, double radius, Vec low, Vec high) {
  static Facet of(double radius, Vec... corners) {
    Vec low = corners[0];
    Vec high = low;
    for (Vec corner : corners) {
      low = least(low, corner);
      high = most(high, corner);
    }
    Vec round = new Vec(radius, radius, radius);
    return new Facet(List.of(corners), radius, low.minus(round), high.plus(round));
  }

  Facet mapped(UnaryOperator<Vec> map) {
    Vec[] mapped = new Vec[corners.size()];
    for (int i = 0; i < mapped.length; i++) {
      mapped[i] = map.apply(corners.get(i));
    }
    return of(radius, mapped);
  }

  /** By boxes and planes alone, which is quick. */
  boolean mayBeWithin(Facet other, double reach) {
    return boxesWithin(low, high, other.low, other.high, reach)
        && !isBeyond(other, reach)
        && !other.isBeyond(this, reach);
  }

  private boolean isBeyond(Facet face, double reach) {
    if (face.corners.size() < 3) {
      return false;
    }
    Vec normal = face.normal().unit();
    double least = Double.POSITIVE_INFINITY;
    double most = Double.NEGATIVE_INFINITY;
    for (Vec corner : corners) {
      double height = corner.minus(face.corners.get(0)).dot(normal);
      least = Math.min(least, height);
      most = Math.max(most, height);
    }
    return Math.max(least, -most) - radius - face.radius > reach;
  }

  /** At most 0 if they touch. */
  double gap(Facet other) {
    double least = Math.min(toFace(other), other.toFace(this));
    for (int i = 0; i < edges(); i++) {
      for (int j = 0; j < other.edges(); j++) {
        least =
            Math.min(
                least, between(corner(i), corner(i + 1), other.corner(j), other.corner(j + 1)));
      }
    }
    return least - radius - other.radius;
  }

  /**
   * Where a line passes through it, or null. On the plane that is a segment, in space a triangle.
   */
  Vec pierced(Vec from, Vec to, boolean flat) {
    if (corners.size() != (flat ? 2 : 3)) {
      return null;
    }
    Vec normal = flat ? corner(1).minus(corner(0)).cross(Vec.Z) : normal();
    double before = from.minus(corner(0)).dot(normal);
    double after = to.minus(corner(0)).dot(normal);
    if ((before > 0) == (after > 0)) {
      return null;
    }
    Vec point = from.plus(to.minus(from), before / (before - after));
    return (flat ? point.minus(corner(0)).dot(point.minus(corner(1))) <= 0 : isOver(point, normal))
        ? point
        : null;
  }

  /** From a point on it to its nearest end or edge. */
  double toRim(Vec point) {
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < corners.size(); i++) {
      least = Math.min(least, toEdge(point, corner(i), corner(corners.size() == 3 ? i + 1 : i)));
    }
    return least;
  }

  static boolean boxesWithin(Vec low, Vec high, Vec otherLow, Vec otherHigh, double reach) {
    return low.x() - otherHigh.x() <= reach
        && otherLow.x() - high.x() <= reach
        && low.y() - otherHigh.y() <= reach
        && otherLow.y() - high.y() <= reach
        && low.z() - otherHigh.z() <= reach
        && otherLow.z() - high.z() <= reach;
  }

  static Vec least(Vec a, Vec b) {
    return new Vec(Math.min(a.x(), b.x()), Math.min(a.y(), b.y()), Math.min(a.z(), b.z()));
  }

  static Vec most(Vec a, Vec b) {
    return new Vec(Math.max(a.x(), b.x()), Math.max(a.y(), b.y()), Math.max(a.z(), b.z()));
  }

  /** From a corner to the inside of a triangle, or 0 where an edge passes through that. */
  private double toFace(Facet face) {
    double least = Double.POSITIVE_INFINITY;
    Vec normal = face.corners.size() == 3 ? face.normal().unit() : Vec.ZERO;
    for (int i = 0; i < corners.size() && !normal.equals(Vec.ZERO); i++) {
      if (face.pierced(corner(i), corner(i + 1), false) != null) {
        return 0;
      }
      if (face.isOver(corner(i), normal)) {
        least = Math.min(least, Math.abs(corner(i).minus(face.corner(0)).dot(normal)));
      }
    }
    return least;
  }

  private boolean isOver(Vec point, Vec normal) {
    for (int i = 0; i < 3; i++) {
      if (corner(i + 1).minus(corner(i)).cross(point.minus(corner(i))).dot(normal) < 0) {
        return false;
      }
    }
    return true;
  }

  private static double between(Vec a, Vec b, Vec c, Vec d) {
    Vec across = b.minus(a).cross(d.minus(c));
    double share = c.minus(a).cross(d.minus(c)).dot(across) / across.dot(across);
    double ends =
        Math.min(
            Math.min(toEdge(a, c, d), toEdge(b, c, d)), Math.min(toEdge(c, a, b), toEdge(d, a, b)));
    return share > 0 && share < 1 ? Math.min(ends, toEdge(a.plus(b.minus(a), share), c, d)) : ends;
  }

  private static double toEdge(Vec point, Vec from, Vec to) {
    Vec along = to.minus(from);
    double share = point.minus(from).dot(along) / Math.max(Double.MIN_NORMAL, along.dot(along));
    return point.minus(from).plus(along, -Math.max(0, Math.min(1, share))).length();
  }

  private Vec normal() {
    return corner(1).minus(corner(0)).cross(corner(2).minus(corner(0)));
  }

  private int edges() {
    return corners.size() == 3 ? 3 : 1;
  }

  private Vec corner(int number) {
    return corners.get(number % corners.size());
  }
}
