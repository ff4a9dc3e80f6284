package io.quadrat.geometry;

/**
 * The space that a box passes through on a straight way. It rules out what a cast cannot meet, with
 * few branches: most of a cast's time goes there, and no branch on the data can be predicted.
 */
public final class Corridor {
  private final boolean solid;
  private final Vec motion;
  private final double length;
  private final Vec start;
  private final Vec half;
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

  /** The box is that of a shape, grown by a slack above the rounding of all that is tested. */
  public Corridor(Shape shape, Vec motion, double length, double slack) {
    this.motion = motion;
    this.length = length;
    solid = shape.isSolid();
    Vec min = new Vec(shape.minX(), shape.minY(), solid ? shape.minZ() : 0);
    Vec max = new Vec(shape.maxX(), shape.maxY(), solid ? shape.maxZ() : 0);
    start = min.plus(max).times(0.5);
    half = max.minus(start).plus(new Vec(slack, slack, slack));
    Vec way = length > 1e-100 ? motion.times(1 / length) : Vec.ZERO;
    level = Lane.of(-way.y(), way.x(), 0, half);
    double flat = way.x() * way.x() + way.y() * way.y();
    upright = Lane.of(-way.z() * way.x(), -way.z() * way.y(), flat, half);
  }

  public double length() {
    return length;
  }

  /** For boxes that are stored as seen from an origin. */
  public Slabs from(Vec origin) {
    return new Slabs(start.minus(origin), half, motion, solid ? 3 : 2);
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
