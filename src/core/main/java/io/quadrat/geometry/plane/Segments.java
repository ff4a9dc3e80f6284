package io.quadrat.geometry.plane;

import java.math.BigDecimal;

/** Predicates on line segments. A segment may have length 0. */
public final class Segments {
  /** Shewchuk's bound on the rounding error of the orientation determinant, rounded up. */
  private static final double ERROR = 3.4e-16;

  /** Below this, the rounding error of a product may itself round. */
  private static final double TINY = 1e-280;

  private Segments() {}

  /** 1 if p is left of the line from a to b, -1 if right, 0 if on it. Exact. */
  public static int side(double ax, double ay, double bx, double by, double px, double py) {
    double left = (bx - ax) * (py - ay);
    double right = (by - ay) * (px - ax);
    if (Math.abs(left - right) > ERROR * (Math.abs(left) + Math.abs(right))) {
      return left > right ? 1 : -1;
    }
    if (((bx == ax || py == ay) && (by == ay || px == ax)) || (px == bx && py == by)) {
      return 0;
    }
    // Along a shared border every test comes here, and points that are near differ without
    // rounding.
    if (Math.abs(left) > TINY
        && isExact(bx, ax)
        && isExact(py, ay)
        && isExact(by, ay)
        && isExact(px, ax)) {
      return (int)
          Math.signum(
              left != right
                  ? left - right
                  : Math.fma(bx - ax, py - ay, -left) - Math.fma(by - ay, px - ax, -right));
    }
    return gap(bx, ax).multiply(gap(py, ay)).compareTo(gap(by, ay).multiply(gap(px, ax)));
  }

  /** Whether ab and cd share a point. */
  static boolean cross(
      double ax, double ay, double bx, double by, double cx, double cy, double dx, double dy) {
    return overlap(ax, bx, cx, dx)
        && overlap(ay, by, cy, dy)
        && side(ax, ay, bx, by, cx, cy) * side(ax, ay, bx, by, dx, dy) <= 0
        && side(cx, cy, dx, dy, ax, ay) * side(cx, cy, dx, dy, bx, by) <= 0;
  }

  static double squaredDistance(double px, double py, double ax, double ay, double bx, double by) {
    double ex = bx - ax;
    double ey = by - ay;
    double along = (px - ax) * ex + (py - ay) * ey;
    double squaredLength = ex * ex + ey * ey;
    if (along <= 0) {
      return (px - ax) * (px - ax) + (py - ay) * (py - ay);
    }
    if (along >= squaredLength) {
      return (px - bx) * (px - bx) + (py - by) * (py - by);
    }
    double across = (px - ax) * ey - (py - ay) * ex;
    return across * across / squaredLength;
  }

  private static boolean overlap(double a, double b, double c, double d) {
    return Math.min(a, b) <= Math.max(c, d) && Math.min(c, d) <= Math.max(a, b);
  }

  /** Whether a difference has no rounding error, by Knuth's two-sum. */
  private static boolean isExact(double to, double from) {
    double gap = to - from;
    double part = to - gap;
    return (to - (gap + part)) + (part - from) == 0;
  }

  private static BigDecimal gap(double to, double from) {
    return new BigDecimal(to).subtract(new BigDecimal(from));
  }
}
