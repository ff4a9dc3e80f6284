package io.quadrat.geometry;

/**
 * The space that a shape's bounding box passes through on a straight way. It rules out what a cast
 * cannot meet, with few branches: most of a cast's time goes there, and no branch on the data can
 * be predicted.
 */
public class Corridor {
  protected static final double MISS = Double.POSITIVE_INFINITY;
  private static final double HAIR = 1e-280;

  private final Vec motion;
  private final boolean solid;
  private final double length;

  /** The bounding box at the start, and the share of the motion that a unit of each axis takes. */
  private final double minX;

  private final double minY;
  private final double minZ;
  private final double maxX;
  private final double maxY;
  private final double maxZ;
  private final double perX;
  private final double perY;
  private final double perZ;

  public Corridor(Shape shape, Vec motion) {
    this.motion = motion;
    solid = shape.isSolid();
    length = motion.length();
    minX = shape.minX();
    minY = shape.minY();
    minZ = shape.minZ();
    maxX = shape.maxX();
    maxY = shape.maxY();
    maxZ = shape.maxZ();
    perX = 1 / motion.x();
    perY = 1 / motion.y();
    perZ = 1 / motion.z();
  }

  public final Vec motion() {
    return motion;
  }

  public final double length() {
    return length;
  }

  protected final boolean isSolid() {
    return solid;
  }

  public final double minZ() {
    return minZ + Math.min(0, motion.z());
  }

  public final double maxZ() {
    return maxZ + Math.max(0, motion.z());
  }

  /** The box around the first part of the way. */
  public final Rect boxUpTo(double distance) {
    double share = distance < length ? distance / length : 1;
    double dx = motion.x() * share;
    double dy = motion.y() * share;
    return new Rect(
        minX + Math.min(0, dx),
        minY + Math.min(0, dy),
        maxX + Math.max(0, dx),
        maxY + Math.max(0, dy));
  }

  /**
   * How far it goes until it reaches a box, by the slab test. Its only branches are the same for
   * every box. A slab is a hair wider, as without motion 0 times infinity would be no number.
   */
  public final double leastDistance(
      double left, double bottom, double floor, double right, double top, double roof) {
    double low = (left - maxX - HAIR) * perX;
    double high = (right - minX + HAIR) * perX;
    double enter = Math.max(0, perX > 0 ? low : high);
    double leave = Math.min(1, perX > 0 ? high : low);
    low = (bottom - maxY - HAIR) * perY;
    high = (top - minY + HAIR) * perY;
    enter = Math.max(enter, perY > 0 ? low : high);
    leave = Math.min(leave, perY > 0 ? high : low);
    if (solid) {
      low = (floor - maxZ - HAIR) * perZ;
      high = (roof - minZ + HAIR) * perZ;
      enter = Math.max(enter, perZ > 0 ? low : high);
      leave = Math.min(leave, perZ > 0 ? high : low);
    }
    return enter <= leave ? enter * length : MISS;
  }

  /** Whether it surely misses the box of a shape, within a share of the motion. */
  protected final boolean passesBy(Shape other, double latest) {
    double slack =
        1e-12
            * (Math.abs(minX)
                + Math.abs(minY)
                + Math.abs(minZ)
                + length
                + maxX
                - minX
                + maxY
                - minY
                + maxZ
                - minZ);
    return leastDistance(
            Bounds.minX(other) - slack,
            Bounds.minY(other) - slack,
            Bounds.minZ(other) - slack,
            Bounds.maxX(other) + slack,
            Bounds.maxY(other) + slack,
            Bounds.maxZ(other) + slack)
        > latest * length + slack;
  }

  /** For boxes that are stored as seen from an origin. The slack is above their rounding. */
  public final Slabs slabs(Vec origin, double slack) {
    return new Slabs(start().minus(origin), half(slack), motion, solid ? 3 : 2);
  }

  /** The slack is above the rounding of all that is tested. */
  public final Lanes lanes(double slack) {
    return new Lanes(start(), half(slack), length > 1e-100 ? motion.times(1 / length) : Vec.ZERO);
  }

  private Vec start() {
    return new Vec(minX + maxX, minY + maxY, solid ? minZ + maxZ : 0).times(0.5);
  }

  private Vec half(double slack) {
    Vec start = start();
    return new Vec(
        maxX - start.x() + slack,
        maxY - start.y() + slack,
        solid ? maxZ - start.z() + slack : slack);
  }
}
