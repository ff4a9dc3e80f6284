package io.quadrat.geometry.solid;

import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Circle;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A sphere, or with radius 0 a point, in three or more dimensions. */
public final class Ball extends Solid {
  private final double[] coordinates;
  private final double radius;

  public Ball(double[] coordinates, double radius) {
    this.coordinates = coordinates;
    this.radius = radius;
  }

  public static Ball at(Vec centre, double radius) {
    return new Ball(new double[] {centre.x(), centre.y(), centre.z()}, radius);
  }

  /** Of the centre. Callers must not change them. */
  public double[] coordinates() {
    return coordinates;
  }

  @Override
  public double radius() {
    return radius;
  }

  @Override
  public ShapeKind kind() {
    return radius == 0 ? ShapeKind.POINT : ShapeKind.CIRCLE;
  }

  @Override
  public double x() {
    return coordinates[0];
  }

  @Override
  public double y() {
    return coordinates[1];
  }

  @Override
  public double z() {
    return coordinates[2];
  }

  @Override
  public double minX() {
    return x() - radius;
  }

  @Override
  public double minY() {
    return y() - radius;
  }

  @Override
  public double minZ() {
    return z() - radius;
  }

  @Override
  public double maxX() {
    return x() + radius;
  }

  @Override
  public double maxY() {
    return y() + radius;
  }

  @Override
  public double maxZ() {
    return z() + radius;
  }

  @Override
  public Ball movedTo(double x, double y, double z) {
    double[] moved = coordinates.clone();
    moved[0] = x;
    moved[1] = y;
    moved[2] = z;
    return new Ball(moved, radius);
  }

  @Override
  public Vec support(Vec direction, Vec origin) {
    return centre().minus(origin);
  }

  @Override
  public List<Vec> corners() {
    return List.of(centre());
  }

  @Override
  public Cover cover(Rect box) {
    return Cover.of(shadow().cover(box) != Cover.NONE, false);
  }

  Circle shadow() {
    return new Circle(x(), y(), radius);
  }

  /** Whether the cubes around two balls touch. */
  public boolean overlaps(Ball other) {
    for (int axis = 0; axis < coordinates.length; axis++) {
      if (Math.abs(coordinates[axis] - other.coordinates[axis]) > radius + other.radius) {
        return false;
      }
    }
    return true;
  }

  /** Between the centres. */
  public double squaredGap(Ball other) {
    double sum = 0;
    for (int axis = 0; axis < coordinates.length; axis++) {
      double gap = coordinates[axis] - other.coordinates[axis];
      sum += gap * gap;
    }
    return sum;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Ball ball
        && radius == ball.radius
        && Arrays.equals(coordinates, ball.coordinates);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(coordinates);
  }

  @Override
  public String toString() {
    return "Ball" + Arrays.toString(coordinates) + " radius " + radius;
  }
}
