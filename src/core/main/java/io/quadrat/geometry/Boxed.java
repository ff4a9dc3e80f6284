package io.quadrat.geometry;

/**
 * A shape that keeps its centre and its bounding box. Inner loops ask for those far more often than
 * for anything else, and {@link Bounds} reads them without a call that has to be looked up.
 */
public abstract class Boxed implements Shape {
  private final double x;
  private final double y;
  private final double z;
  private final double minX;
  private final double minY;
  private final double minZ;
  private final double maxX;
  private final double maxY;
  private final double maxZ;
  private final boolean solid;

  protected Boxed(
      boolean solid,
      double x,
      double y,
      double z,
      double minX,
      double minY,
      double minZ,
      double maxX,
      double maxY,
      double maxZ) {
    this.solid = solid;
    this.x = x;
    this.y = y;
    this.z = z;
    this.minX = minX;
    this.minY = minY;
    this.minZ = minZ;
    this.maxX = maxX;
    this.maxY = maxY;
    this.maxZ = maxZ;
  }

  protected Boxed(Vec centre, Shape box) {
    this(
        box.isSolid(),
        centre.x(),
        centre.y(),
        centre.z(),
        box.minX(),
        box.minY(),
        box.minZ(),
        box.maxX(),
        box.maxY(),
        box.maxZ());
  }

  @Override
  public final double x() {
    return x;
  }

  @Override
  public final double y() {
    return y;
  }

  @Override
  public final double z() {
    return z;
  }

  @Override
  public final double minX() {
    return minX;
  }

  @Override
  public final double minY() {
    return minY;
  }

  @Override
  public final double minZ() {
    return minZ;
  }

  @Override
  public final double maxX() {
    return maxX;
  }

  @Override
  public final double maxY() {
    return maxY;
  }

  @Override
  public final double maxZ() {
    return maxZ;
  }

  @Override
  public final boolean isSolid() {
    return solid;
  }

  // The defaults of these three would look up each of their calls.

  @Override
  public final Vec centre() {
    return new Vec(x, y, z);
  }

  @Override
  public final double size() {
    return Math.max(Math.max(maxX - minX, maxY - minY), solid ? maxZ - minZ : 0);
  }

  @Override
  public final double magnitude() {
    double flat = Math.max(Math.max(-minX, maxX), Math.max(-minY, maxY));
    return solid ? Math.max(flat, Math.max(-minZ, maxZ)) : flat;
  }
}
