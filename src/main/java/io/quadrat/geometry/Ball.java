package io.quadrat.geometry;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A sphere, or with radius 0 a point, in three or more dimensions. To a flat shape, such as the
 * bounds, it is its shadow on the first two axes.
 */
public record Ball(double[] centre, double radius) implements Shape {
  @Override
  public ShapeKind kind() {
    return radius == 0 ? ShapeKind.POINT : ShapeKind.CIRCLE;
  }

  @Override
  public double x() {
    return centre[0];
  }

  @Override
  public double y() {
    return centre[1];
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
  public double maxX() {
    return x() + radius;
  }

  @Override
  public double maxY() {
    return y() + radius;
  }

  @Override
  public Ball movedTo(double x, double y) {
    double[] moved = centre.clone();
    moved[0] = x;
    moved[1] = y;
    return new Ball(moved, radius);
  }

  @Override
  public void trace(Outline outline) {
    outline.begin(radius).add(x(), y());
  }

  @Override
  public double distanceTo(Shape other) {
    return other instanceof Ball ball
        ? Math.max(0, Math.sqrt(squaredGap(ball)) - ball.radius)
        : Touch.distance(x(), y(), other);
  }

  /** A box says nothing of the other axes, so it is never known to be inside. */
  @Override
  public Cover cover(Rect box) {
    return Cover.of(new Circle(x(), y(), radius).cover(box) != Cover.NONE, false);
  }

  /** Whether the cubes around two balls touch. */
  public boolean overlaps(Ball other) {
    for (int axis = 0; axis < centre.length; axis++) {
      if (Math.abs(centre[axis] - other.centre[axis]) > radius + other.radius) {
        return false;
      }
    }
    return true;
  }

  double squaredGap(Ball other) {
    double sum = 0;
    for (int axis = 0; axis < centre.length; axis++) {
      double gap = centre[axis] - other.centre[axis];
      sum += gap * gap;
    }
    return sum;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Ball ball
        && radius == ball.radius
        && Arrays.equals(centre, ball.centre);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(centre);
  }

  @Override
  public String toString() {
    return "Ball" + Arrays.toString(centre) + " radius " + radius;
  }
}
