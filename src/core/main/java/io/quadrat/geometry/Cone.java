package io.quadrat.geometry;

/** The directions within a half angle of a unit axis, its border included. */
public record Cone(Vec axis, double cos, double sin) {
  private static final Cone ALL = new Cone(Vec.X, -1, 0);

  /** An axis of length 0 means all around. */
  public static Cone of(Vec axis, double halfAngle) {
    return axis.length() == 0 || halfAngle >= Math.PI
        ? ALL
        : new Cone(axis, Math.cos(halfAngle), Math.sin(halfAngle));
  }

  /** For a point as seen from the apex, which it also holds. */
  public boolean holds(double x, double y, double z) {
    Vec point = new Vec(x, y, z);
    double along = point.dot(axis);
    if (along < 0 && cos > 0.5) {
      return false;
    }
    // The sine of the angle that is left to the border keeps its digits for a narrow cone too.
    double across = point.cross(axis).length();
    return along * sin - across * cos >= -1e-14 * (Math.abs(along) + across);
  }
}
