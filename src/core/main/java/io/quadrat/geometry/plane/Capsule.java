package io.quadrat.geometry.plane;

import io.quadrat.geometry.Pose;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;

/** All within a radius of a segment. */
public record Capsule(double x1, double y1, double x2, double y2, double radius) implements Flat {
  @Override
  public ShapeKind kind() {
    return ShapeKind.CAPSULE;
  }

  @Override
  public double x() {
    return (x1 + x2) / 2;
  }

  @Override
  public double y() {
    return (y1 + y2) / 2;
  }

  @Override
  public double minX() {
    return Math.min(x1, x2) - radius;
  }

  @Override
  public double minY() {
    return Math.min(y1, y2) - radius;
  }

  @Override
  public double maxX() {
    return Math.max(x1, x2) + radius;
  }

  @Override
  public double maxY() {
    return Math.max(y1, y2) + radius;
  }

  @Override
  public Capsule movedTo(double x, double y, double z) {
    return x == x() && y == y() ? this : around(x, y, (x2 - x1) / 2, (y2 - y1) / 2);
  }

  @Override
  public Capsule turnedTo(double radians) {
    double half = Math.hypot(x2 - x1, y2 - y1) / 2;
    return around(x(), y(), half * Math.cos(radians), half * Math.sin(radians));
  }

  @Override
  public double angle() {
    return Math.atan2(y2 - y1, x2 - x1);
  }

  @Override
  public Capsule posed(Pose pose) {
    Vec a = pose.apply(x1, y1, 0);
    Vec b = pose.apply(x2, y2, 0);
    return new Capsule(a.x(), a.y(), b.x(), b.y(), radius);
  }

  void trace(Outline outline) {
    outline.begin(radius).add(x1, y1).add(x2, y2);
  }

  private Capsule around(double x, double y, double dx, double dy) {
    return new Capsule(x - dx, y - dy, x + dx, y + dy, radius);
  }
}
