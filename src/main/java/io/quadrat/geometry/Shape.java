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
}
