package io.quadrat.geometry;

/**
 * The space that a box passes through on a straight way. It rules out what a cast cannot meet, with
 * few branches: most of a cast's time goes there, and no branch on the data can be predicted.
 */
public final class Corridor {
  private static final double MISS = Double.POSITIVE_INFINITY;
  private static final long WHOLE_WAY = Double.doubleToRawLongBits(1);

  /** In place of infinity, which times 0 is no number. */
  private static final double STANDING = 1e300;

  private final double length;
  private final Slab x;
  private final Slab y;
  private final Slab z;
  private final Vec start;
  private final Lane level;
  private final Lane upright;

  /**
   * One axis: where a stored box has the side that is met first and last, the sides of the moving
   * box that meet them, and the share of the way that a unit takes.
   */
  private record Slab(int near, int far, double front, double back, double per) {
    static Slab of(int axis, int axes, double min, double max, double motion) {
      double per = Math.max(-STANDING, Math.min(STANDING, 1 / motion));
      return per > 0
          ? new Slab(axis, axis + axes, max, min, per)
          : new Slab(axis + axes, axis, min, max, per);
    }

    // From 0 up, doubles are in the order of their bits, which are quicker to compare.
    long enter(double[] boxes, int at) {
      return Double.doubleToRawLongBits((boxes[at + near] - front) * per);
    }

    long leave(double[] boxes, int at) {
      return Double.doubleToRawLongBits((boxes[at + far] - back) * per);
    }
  }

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
    this.length = length;
    boolean solid = shape.isSolid();
    int axes = solid ? 3 : 2;
    Vec min = new Vec(shape.minX(), shape.minY(), solid ? shape.minZ() : 0);
    Vec max = new Vec(shape.maxX(), shape.maxY(), solid ? shape.maxZ() : 0);
    x = Slab.of(0, axes, min.x() - slack, max.x() + slack, motion.x());
    y = Slab.of(1, axes, min.y() - slack, max.y() + slack, motion.y());
    z = solid ? Slab.of(2, axes, min.z() - slack, max.z() + slack, motion.z()) : x;
    start = min.plus(max).times(0.5);
    Vec half = max.minus(start).plus(new Vec(slack, slack, slack));
    Vec way = length > 1e-100 ? motion.times(1 / length) : Vec.ZERO;
    level = Lane.of(-way.y(), way.x(), 0, half);
    double flat = way.x() * way.x() + way.y() * way.y();
    upright = Lane.of(-way.z() * way.x(), -way.z() * way.y(), flat, half);
  }

  /**
   * How far the way goes before it reaches a stored box: its least coordinates, then its greatest.
   */
  public double distanceTo(double[] boxes, int at) {
    long enter =
        Math.max(Math.max(0, x.enter(boxes, at)), Math.max(y.enter(boxes, at), z.enter(boxes, at)));
    long leave =
        Math.min(
            Math.min(WHOLE_WAY, x.leave(boxes, at)),
            Math.min(y.leave(boxes, at), z.leave(boxes, at)));
    return enter <= leave ? Double.longBitsToDouble(enter) * length : MISS;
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
