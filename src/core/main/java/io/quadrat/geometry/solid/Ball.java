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
  private static final double[] NONE = {};

  /** The centre's coordinates after the third. */
  private final double[] higher;

  private final double radius;

  public Ball(double[] centre, double radius) {
    this(
        centre[0],
        centre[1],
        centre[2],
        centre.length == 3 ? NONE : Arrays.copyOfRange(centre, 3, centre.length),
        radius);
  }

  private Ball(double x, double y, double z, double[] higher, double radius) {
    super(x, y, z, x - radius, y - radius, z - radius, x + radius, y + radius, z + radius);
    this.higher = higher;
    this.radius = radius;
  }

  public static Ball at(Vec centre, double radius) {
    return new Ball(centre.x(), centre.y(), centre.z(), NONE, radius);
  }

  public int dimensions() {
    return 3 + higher.length;
  }

  /** Of the centre. */
  public double[] coordinates() {
    double[] centre = new double[dimensions()];
    centre[0] = x();
    centre[1] = y();
    centre[2] = z();
    System.arraycopy(higher, 0, centre, 3, higher.length);
    return centre;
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
  public Ball movedTo(double x, double y, double z) {
    return new Ball(x, y, z, higher, radius);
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
    double gap =
        Math.max(
            Math.abs(x() - other.x()),
            Math.max(Math.abs(y() - other.y()), Math.abs(z() - other.z())));
    for (int axis = 0; axis < higher.length; axis++) {
      gap = Math.max(gap, Math.abs(higher[axis] - other.higher[axis]));
    }
    return gap <= radius + other.radius;
  }

  /** Between the centres. */
  public double squaredGap(Ball other) {
    Vec between = centre().minus(other.centre());
    double sum = between.dot(between);
    for (int axis = 0; axis < higher.length; axis++) {
      double gap = higher[axis] - other.higher[axis];
      sum += gap * gap;
    }
    return sum;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Ball ball
        && radius == ball.radius
        && centre().equals(ball.centre())
        && Arrays.equals(higher, ball.higher);
  }

  @Override
  public int hashCode() {
    return centre().hashCode() * 31 + Arrays.hashCode(higher);
  }

  @Override
  public String toString() {
    return "Ball" + Arrays.toString(coordinates()) + " radius " + radius;
  }
}
