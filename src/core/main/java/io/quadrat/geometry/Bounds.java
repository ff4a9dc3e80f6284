package io.quadrat.geometry;

/**
 * The bounding boxes of shapes, and tests on them that make no object. Each side is read from a
 * {@link Boxed} where it can be, as a call on a known class needs no lookup.
 */
public final class Bounds {
  private Bounds() {}

  public static double minX(Shape shape) {
    return shape instanceof Boxed boxed ? boxed.minX() : shape.minX();
  }

  public static double minY(Shape shape) {
    return shape instanceof Boxed boxed ? boxed.minY() : shape.minY();
  }

  public static double minZ(Shape shape) {
    return shape instanceof Boxed boxed ? boxed.minZ() : shape.minZ();
  }

  public static double maxX(Shape shape) {
    return shape instanceof Boxed boxed ? boxed.maxX() : shape.maxX();
  }

  public static double maxY(Shape shape) {
    return shape instanceof Boxed boxed ? boxed.maxY() : shape.maxY();
  }

  public static double maxZ(Shape shape) {
    return shape instanceof Boxed boxed ? boxed.maxZ() : shape.maxZ();
  }

  public static boolean holds(Shape shape, double x, double y) {
    return minX(shape) <= x && x <= maxX(shape) && minY(shape) <= y && y <= maxY(shape);
  }

  /** Whether they miss each other along x or y, whatever their heights. */
  public static boolean areApart(Shape a, Shape b) {
    return minX(a) > maxX(b) || minX(b) > maxX(a) || minY(a) > maxY(b) || minY(b) > maxY(a);
  }

  /** Whether the bounding boxes of two shapes touch. */
  public static boolean touch(Shape a, Shape b) {
    return minX(a) <= maxX(b)
        && minX(b) <= maxX(a)
        && minY(a) <= maxY(b)
        && minY(b) <= maxY(a)
        && minZ(a) <= maxZ(b)
        && minZ(b) <= maxZ(a);
  }

  /** Whether the bounding box of the first holds that of the second. */
  public static boolean covers(Shape a, Shape b) {
    return minX(a) <= minX(b)
        && maxX(b) <= maxX(a)
        && minY(a) <= minY(b)
        && maxY(b) <= maxY(a)
        && minZ(a) <= minZ(b)
        && maxZ(b) <= maxZ(a);
  }

  /** A little less than the distance from a point to a box. */
  public static double distance(
      double x,
      double y,
      double z,
      double minX,
      double minY,
      double minZ,
      double maxX,
      double maxY,
      double maxZ) {
    double dx = Math.max(0, Math.max(minX - x, x - maxX));
    double dy = Math.max(0, Math.max(minY - y, y - maxY));
    double dz = Math.max(0, Math.max(minZ - z, z - maxZ));
    return Math.sqrt(dx * dx + dy * dy + dz * dz) * (1 - 1e-12);
  }
}
