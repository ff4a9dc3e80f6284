package io.quadrat.geometry.plane;

import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Pose;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;

/** An oriented rectangle. The axis has length 1 and runs along the width. */
public record Box(
    double x, double y, double axisX, double axisY, double halfWidth, double halfHeight)
    implements Flat {
  /** Takes an axis of any length; (0, 0) means (1, 0). */
  public static Box along(
      double x, double y, double axisX, double axisY, double halfWidth, double halfHeight) {
    double given = Math.hypot(axisX, axisY);
    // An axis that was normalised before comes back unchanged.
    double length = Math.abs(given - 1) < 1e-15 ? 1 : given;
    return length == 0
        ? new Box(x, y, 1, 0, halfWidth, halfHeight)
        : new Box(x, y, axisX / length, axisY / length, halfWidth, halfHeight);
  }

  @Override
  public ShapeKind kind() {
    return ShapeKind.BOX;
  }

  @Override
  public double minX() {
    return x - reachX();
  }

  @Override
  public double minY() {
    return y - reachY();
  }

  @Override
  public double maxX() {
    return x + reachX();
  }

  @Override
  public double maxY() {
    return y + reachY();
  }

  @Override
  public Box movedTo(double toX, double toY, double z) {
    return new Box(toX, toY, axisX, axisY, halfWidth, halfHeight);
  }

  @Override
  public Box turnedTo(double radians) {
    return new Box(x, y, Math.cos(radians), Math.sin(radians), halfWidth, halfHeight);
  }

  @Override
  public double angle() {
    return Math.atan2(axisY, axisX);
  }

  @Override
  public Box posed(Pose pose) {
    Vec centre = pose.apply(x, y, 0);
    Vec axis = pose.matrix().apply(new Vec(axisX, axisY, 0));
    return along(centre.x(), centre.y(), axis.x(), axis.y(), halfWidth, halfHeight);
  }

  void trace(Outline outline) {
    double ux = axisX * halfWidth;
    double uy = axisY * halfWidth;
    double vx = -axisY * halfHeight;
    double vy = axisX * halfHeight;
    // Grouped as in reachX and reachY, so that no corner rounds past the bounding box.
    outline
        .begin(0)
        .add(x - (ux + vx), y - (uy + vy))
        .add(x + (ux - vx), y + (uy - vy))
        .add(x + (ux + vx), y + (uy + vy))
        .add(x - (ux - vx), y - (uy - vy));
  }

  /** ALL if a circle surely touches this, NONE if surely not, and SOME if rounding could decide. */
  Cover nearly(double px, double py, double radius) {
    double along = Math.abs((px - x) * axisX + (py - y) * axisY) - halfWidth;
    double across = Math.abs((py - y) * axisX - (px - x) * axisY) - halfHeight;
    double doubt = 1e-12 * (Math.abs(x) + Math.abs(y) + halfWidth + halfHeight + radius);
    if (!FlatTouch.within(Math.max(0, along - doubt), Math.max(0, across - doubt), radius)) {
      return Cover.NONE;
    }
    return Cover.of(
        true,
        doubt > 1e-100
            && FlatTouch.within(Math.max(0, along + doubt), Math.max(0, across + doubt), radius));
  }

  private double reachX() {
    return Math.abs(axisX * halfWidth) + Math.abs(axisY * halfHeight);
  }

  private double reachY() {
    return Math.abs(axisY * halfWidth) + Math.abs(axisX * halfHeight);
  }
}
