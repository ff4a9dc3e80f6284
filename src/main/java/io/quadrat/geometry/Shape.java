package io.quadrat.geometry;

import java.util.List;

/** A closed convex shape. The constructors trust their caller; the API checks what users send. */
public sealed interface Shape extends Region
    permits Point, Circle, Rect, Box, Capsule, Polygon, Ball {
  ShapeKind kind();

  double minX();

  double minY();

  double maxX();

  double maxY();

  /** The same shape with its centre at (x, y). */
  Shape movedTo(double x, double y);

  /** The same shape at an absolute angle, so that a repeated move changes nothing. */
  default Shape turnedTo(double radians) {
    return this;
  }

  /** Describes the shape as corners and a radius around them. */
  void trace(Outline outline);

  default Rect bounds() {
    return new Rect(minX(), minY(), maxX(), maxY());
  }

  @Override
  default List<Rect> boxes() {
    return List.of(bounds());
  }

  @Override
  default boolean holds(double x, double y) {
    return Touch.test(this, new Point(x, y));
  }

  @Override
  default boolean touches(Shape other) {
    return Touch.test(this, other);
  }

  @Override
  default double distanceTo(Shape other) {
    return Touch.distance(x(), y(), other);
  }

  @Override
  default Cover cover(Rect box) {
    if (!touches(box)) {
      return Cover.NONE;
    }
    return Cover.of(
        true,
        holds(box.minX(), box.minY())
            && holds(box.maxX(), box.maxY())
            && holds(box.minX(), box.maxY())
            && holds(box.maxX(), box.minY()));
  }

  @Override
  default double leastDistance(double minX, double minY, double maxX, double maxY) {
    double dx = Math.max(0, Math.max(minX - x(), x() - maxX));
    double dy = Math.max(0, Math.max(minY - y(), y() - maxY));
    return Math.sqrt(dx * dx + dy * dy) * (1 - 1e-12);
  }
}
