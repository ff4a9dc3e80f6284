package io.quadrat.geometry.solid;

import io.quadrat.geometry.Vec;

/** Where two segments in space come closest, as a share of each. Either may have length 0. */
public record ClosestPoints(double first, double second) {
  /** The first runs from the origin along a. The second starts at a place, and runs along b. */
  public static ClosestPoints of(Vec a, Vec start, Vec b) {
    Vec normal = a.cross(b);
    double onA = share(start.cross(b).dot(normal), normal.dot(normal));
    double onB = share(a.times(onA).minus(start).dot(b), b.dot(b));
    return new ClosestPoints(share(start.plus(b, onB).dot(a), a.dot(a)), onB);
  }

  /** From the point on the first to that on the second. */
  public Vec between(Vec a, Vec start, Vec b) {
    return start.plus(b, second).plus(a, -first);
  }

  private static double share(double part, double whole) {
    return part <= 0 ? 0 : part >= whole ? 1 : part / whole;
  }
}
