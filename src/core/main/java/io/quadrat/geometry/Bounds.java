package io.quadrat.geometry;

/** Tests on the bounding boxes of shapes, which make no object. */
public final class Bounds {
  private Bounds() {}

  public static boolean holds(Shape shape, double x, double y) {
    return shape.minX() <= x && x <= shape.maxX() && shape.minY() <= y && y <= shape.maxY();
  }

  /** Whether they miss each other along x or y, whatever their heights. */
  public static boolean areApart(Shape a, Shape b) {
    return a.minX() > b.maxX() || b.minX() > a.maxX() || a.minY() > b.maxY() || b.minY() > a.maxY();
  }

  /** Whether the bounding boxes of two shapes touch. */
  public static boolean touch(Shape a, Shape b) {
    return a.minX() <= b.maxX()
        && b.minX() <= a.maxX()
        && a.minY() <= b.maxY()
        && b.minY() <= a.maxY()
        && a.minZ() <= b.maxZ()
        && b.minZ() <= a.maxZ();
  }

  /** Whether the bounding box of the first holds that of the second. */
  public static boolean covers(Shape a, Shape b) {
    return a.minX() <= b.minX()
        && b.maxX() <= a.maxX()
        && a.minY() <= b.minY()
        && b.maxY() <= a.maxY()
        && a.minZ() <= b.minZ()
        && b.maxZ() <= a.maxZ();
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
