package io.quadrat.geometry.plane;

import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Ellipse;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.ShapeKind;

/** A filled circle. */
public record Circle(double x, double y, double radius) implements Flat {
  @Override
  public ShapeKind kind() {
    return ShapeKind.CIRCLE;
  }

  @Override
  public double minX() {
    return x - radius;
  }

  @Override
  public double minY() {
    return y - radius;
  }

  @Override
  public double maxX() {
    return x + radius;
  }

  @Override
  public double maxY() {
    return y + radius;
  }

  @Override
  public Circle movedTo(double toX, double toY, double z) {
    return new Circle(toX, toY, radius);
  }

  @Override
  public boolean holds(double px, double py) {
    return FlatTouch.within(px - x, py - y, radius);
  }

  void trace(Outline outline) {
    outline.begin(radius).add(x, y);
  }

  @Override
  public Cover cover(Rect box) {
    double left = box.minX() - x;
    double right = x - box.maxX();
    double below = box.minY() - y;
    double above = y - box.maxY();
    return Cover.of(
        FlatTouch.within(
            Math.max(0, Math.max(left, right)), Math.max(0, Math.max(below, above)), radius),
        FlatTouch.within(Math.min(left, right), Math.min(below, above), radius));
  }

  @Override
  public Ellipse ellipse() {
    double sure = Math.max(0, radius - 1e-12 * (Math.abs(x) + Math.abs(y) + radius));
    return new Ellipse(x, y, 1, sure * sure, radius * radius);
  }
}
