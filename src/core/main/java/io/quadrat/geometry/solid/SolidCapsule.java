package io.quadrat.geometry.solid;

import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Quaternion;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All within a radius of a segment in space. It turns from the way that it was put. */
public final class SolidCapsule extends Solid {
  private final double x1;
  private final double y1;
  private final double z1;
  private final double x2;
  private final double y2;
  private final double z2;
  private final double radius;
  private final Axis axis;

  /** From the centre to the second end: as it was put, and as it is turned. Moves share it. */
  public record Axis(Vec given, Quaternion orientation, Vec turned) {
    public static Axis of(Vec given, Quaternion orientation) {
      return new Axis(
          given, orientation, orientation.isNone() ? given : orientation.matrix().apply(given));
    }
  }

  public SolidCapsule(Vec first, Vec second, double radius) {
    this(first, second, radius, Axis.of(second.minus(first).times(0.5), Quaternion.NONE));
  }

  public SolidCapsule(Vec first, Vec second, double radius, Axis axis) {
    super(
        (first.x() + second.x()) / 2,
        (first.y() + second.y()) / 2,
        (first.z() + second.z()) / 2,
        Math.min(first.x(), second.x()) - radius,
        Math.min(first.y(), second.y()) - radius,
        Math.min(first.z(), second.z()) - radius,
        Math.max(first.x(), second.x()) + radius,
        Math.max(first.y(), second.y()) + radius,
        Math.max(first.z(), second.z()) + radius);
    x1 = first.x();
    y1 = first.y();
    z1 = first.z();
    x2 = second.x();
    y2 = second.y();
    z2 = second.z();
    this.radius = radius;
    this.axis = axis;
  }

  public Vec first() {
    return new Vec(x1, y1, z1);
  }

  public Vec second() {
    return new Vec(x2, y2, z2);
  }

  public Axis axis() {
    return axis;
  }

  @Override
  public double radius() {
    return radius;
  }

  @Override
  public ShapeKind kind() {
    return ShapeKind.CAPSULE;
  }

  @Override
  public Quaternion orientation() {
    return axis.orientation;
  }

  @Override
  public SolidCapsule movedTo(double x, double y, double z) {
    return x == x() && y == y() && z == z() ? this : around(new Vec(x, y, z), axis);
  }

  @Override
  public SolidCapsule turnedTo(Quaternion orientation) {
    return orientation.equals(axis.orientation)
        ? this
        : around(centre(), Axis.of(axis.given, orientation));
  }

  @Override
  public SolidCapsule posed(Pose pose) {
    return new SolidCapsule(pose.apply(first()), pose.apply(second()), radius);
  }

  @Override
  public Vec support(Vec direction, Vec origin) {
    return (direction.dot(axis.turned) > 0 ? second() : first()).minus(origin);
  }

  @Override
  public List<Vec> corners() {
    return List.of(first(), second());
  }

  private SolidCapsule around(Vec centre, Axis along) {
    return new SolidCapsule(centre.minus(along.turned), centre.plus(along.turned), radius, along);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SolidCapsule capsule
        && radius == capsule.radius
        && corners().equals(capsule.corners());
  }

  @Override
  public int hashCode() {
    return corners().hashCode();
  }

  @Override
  public String toString() {
    return "SolidCapsule" + corners() + " radius " + radius;
  }
}
