package io.quadrat.geometry;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A closed, immutable shape. The constructors trust their caller; the API checks what users send.
 */
public interface Shape extends Region {
  ShapeKind kind();

  double minX();

  double minY();

  double maxX();

  double maxY();

  /** The same shape with its centre at a place. A flat one ignores z. */
  Shape movedTo(double x, double y, double z);

  default Shape movedTo(double x, double y) {
    return movedTo(x, y, z());
  }

  default Shape shifted(Vec by) {
    return movedTo(x() + by.x(), y() + by.y(), z() + by.z());
  }

  /** The same flat shape at an absolute angle, so that a repeated move changes nothing. */
  default Shape turnedTo(double radians) {
    return this;
  }

  /** The same for a solid. */
  default Shape turnedTo(Quaternion orientation) {
    return this;
  }

  /** What it was last turned to, or NaN if it has no angle. */
  default double angle() {
    return Double.NaN;
  }

  default @Nullable Quaternion orientation() {
    return null;
  }

  /** A convex part of a compound, as it lies when that has a pose. */
  default Shape posed(Pose pose) {
    Vec to = pose.apply(x(), y(), z());
    return movedTo(to.x(), to.y(), to.z());
  }

  /** Whether it has three or more dimensions. */
  default boolean isSolid() {
    return false;
  }

  default Vec centre() {
    return new Vec(x(), y(), z());
  }

  default Rect bounds() {
    return new Rect(minX(), minY(), maxX(), maxY());
  }

  /** The longest side of its bounding box. */
  default double size() {
    return Math.max(Math.max(maxX() - minX(), maxY() - minY()), isSolid() ? maxZ() - minZ() : 0);
  }

  /** The greatest size of any of its coordinates, which rounding is relative to. */
  default double magnitude() {
    double flat = Math.max(Math.max(-minX(), maxX()), Math.max(-minY(), maxY()));
    return isSolid() ? Math.max(flat, Math.max(-minZ(), maxZ())) : flat;
  }

  @Override
  default List<Rect> boxes() {
    return List.of(bounds());
  }

  @Override
  default double leastDistance(
      double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
    return Bounds.distance(x(), y(), z(), minX, minY, minZ, maxX, maxY, maxZ);
  }
}
