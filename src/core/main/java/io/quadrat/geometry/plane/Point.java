package io.quadrat.geometry.plane;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.ShapeKind;

/** A position. */
public record Point(double x, double y) implements Flat {
  /** The point of a rect that is nearest to a position. */
  public static Point nearestIn(Rect box, double x, double y) {
    return new Point(
        Math.max(box.minX(), Math.min(box.maxX(), x)),
        Math.max(box.minY(), Math.min(box.maxY(), y)));
  }

  @Override
  public ShapeKind kind() {
    return ShapeKind.POINT;
  }

  @Override
  public double minX() {
    return x;
  }

  @Override
  public double minY() {
    return y;
  }

  @Override
  public double maxX() {
    return x;
  }

  @Override
  public double maxY() {
    return y;
  }

  @Override
  public Point movedTo(double toX, double toY, double z) {
    return new Point(toX, toY);
  }

  @Override
  public boolean holds(double px, double py) {
    return px == x && py == y;
  }

  void trace(Outline outline) {
    outline.begin(0).add(x, y);
  }
}
