package io.quadrat.geometry.solid;

import io.quadrat.geometry.Vec;
import org.jspecify.annotations.Nullable;

/**
 * The points of a hull as seen along a ray, which is then the origin of a plane. That settles most
 * rays in a few passes over them. Where rounding could decide it says nothing, and GJK is asked.
 */
final class HullShadow {
  private static final int MOST_STEPS = 16;

  /**
   * A triangle that is thinner than this share of the hull, or a hit this near its rim, is left.
   */
  private static final double SLIVER = 1e-5;

  private final Hull hull;
  private final double rounding;

  /** For each point: two coordinates across the ray, and how far along it. */
  private final double[] seen;

  /**
   * Three points by their place, counter-clockwise. If the ray meets the hull, they surround it.
   */
  private final int[] corners = new int[3];

  /** Takes a unit direction. */
  HullShadow(Hull hull, Vec from, Vec way, double rounding) {
    this.hull = hull;
    this.rounding = rounding;
    Vec u = (Math.abs(way.x()) < 0.9 ? Vec.X : Vec.Y).across(way).unit();
    Vec v = way.cross(u);
    double[] xyz = hull.xyz();
    seen = new double[xyz.length];
    for (int at = 0; at < xyz.length; at += 3) {
      Vec point = new Vec(xyz[at] - from.x(), xyz[at + 1] - from.y(), xyz[at + 2] - from.z());
      seen[at] = point.dot(u);
      seen[at + 1] = point.dot(v);
      seen[at + 2] = point.dot(way);
    }
    // With the first point go those that lie farthest round from it, to either side.
    for (int at = 3; at < seen.length; at += 3) {
      if (cross(0, at) > 0) {
        corners[1] = cross(corners[1], at) > 0 ? at : corners[1];
      } else {
        corners[2] = cross(corners[2], at) < 0 ? at : corners[2];
      }
    }
  }

  /** Whether all points surely lie to one side. */
  boolean isMissed() {
    if (cross(corners[1], corners[2]) > 0) {
      return false;
    }
    Vec middle = bearing(corners[1]).plus(bearing(corners[2]));
    for (int at = 0; at < seen.length; at += 3) {
      if (seen[at] * middle.x() + seen[at + 1] * middle.y() <= 1e3 * rounding) {
        return false;
      }
    }
    return true;
  }

  /**
   * The part of a face through which the ray surely enters, or null. This is the simplex method: a
   * point in front of the triangle takes the place of a corner, so that the ray stays inside.
   */
  @Nullable Triangle entrance() {
    double least = SLIVER * hull.size() * hull.size();
    for (int step = 0; step < MOST_STEPS; step++) {
      int a = corners[0];
      int b = corners[1];
      int c = corners[2];
      Vec weights = new Vec(cross(b, c), cross(c, a), cross(a, b));
      if (!(weights.x() > least && weights.y() > least && weights.z() > least)) {
        return null;
      }
      int front = frontmost(a, b, c);
      if (front < 0) {
        double distance = weights.dot(new Vec(seen[a + 2], seen[b + 2], seen[c + 2]));
        return distance > 1e3 * rounding * (weights.x() + weights.y() + weights.z())
            ? new Triangle(point(a), point(b), point(c))
            : null;
      }
      corners[surrounds(front, b, c) ? 0 : surrounds(front, c, a) ? 1 : 2] = front;
    }
    return null;
  }

  /** The point that lies farthest in front of the plane through three, or -1. */
  private int frontmost(int a, int b, int c) {
    Vec origin = at(a);
    Vec normal = at(b).minus(origin).cross(at(c).minus(origin));
    double least = -4 * rounding * normal.length();
    int front = -1;
    for (int at = 0; at < seen.length; at += 3) {
      double behind = at(at).minus(origin).dot(normal);
      if (behind < least) {
        least = behind;
        front = at;
      }
    }
    return front;
  }

  /** For two points that run counter-clockwise already. */
  private boolean surrounds(int point, int next, int last) {
    return cross(point, next) > 0 && cross(last, point) > 0;
  }

  private double cross(int a, int b) {
    return seen[a] * seen[b + 1] - seen[a + 1] * seen[b];
  }

  private Vec bearing(int at) {
    return new Vec(seen[at], seen[at + 1], 0).unit();
  }

  private Vec at(int at) {
    return new Vec(seen[at], seen[at + 1], seen[at + 2]);
  }

  private Vec point(int at) {
    double[] xyz = hull.xyz();
    return new Vec(xyz[at], xyz[at + 1], xyz[at + 2]);
  }
}
