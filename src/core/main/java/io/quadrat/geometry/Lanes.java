package io.quadrat.geometry;

/** The four sides of a corridor. They rule out the vertices beside it, with no branch. */
public final class Lanes {
  private final Vec start;
  private final Lane level;
  private final Lane upright;

  /** How far the box reaches to either side along a direction across the way. */
  private record Lane(double x, double y, double z, double reach) {
    static Lane of(double x, double y, double z, Vec half) {
      return new Lane(
          x, y, z, Math.abs(x) * half.x() + Math.abs(y) * half.y() + Math.abs(z) * half.z());
    }

    /** One bit for beyond each of its sides. */
    int sides(double dx, double dy, double dz) {
      double across = x * dx + y * dy + z * dz;
      return 2 * Signs.negative(reach - across) + Signs.negative(reach + across);
    }
  }

  /** For a box, by its centre and its half sides, that goes along a unit vector or stands still. */
  Lanes(Vec start, Vec half, Vec way) {
    this.start = start;
    level = Lane.of(-way.y(), way.x(), 0, half);
    double flat = way.x() * way.x() + way.y() * way.y();
    upright = Lane.of(-way.z() * way.x(), -way.z() * way.y(), flat, half);
  }

  /** Whether a triangle lies wholly to one side of the way, by where its vertices are stored. */
  public boolean passes(double[] xyz, int a, int b, int c) {
    return (sides(xyz, a) & sides(xyz, b) & sides(xyz, c)) != 0;
  }

  /**
   * One bit for each of four sides of the way that a vertex in space is beyond. The hull of
   * vertices that share a bit is not met.
   */
  public int sides(double[] xyz, int at) {
    double dx = xyz[at] - start.x();
    double dy = xyz[at + 1] - start.y();
    double dz = xyz[at + 2] - start.z();
    return 4 * level.sides(dx, dy, dz) + upright.sides(dx, dy, dz);
  }
}
