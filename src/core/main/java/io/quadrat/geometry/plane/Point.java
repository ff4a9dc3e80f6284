package io.quadrat.geometry.plane;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;

/** A position. */
public record Point(double x, double y) implements Shape {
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
