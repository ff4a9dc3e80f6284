package io.quadrat.geometry.solid;

import io.quadrat.geometry.Entry;
import io.quadrat.geometry.Matrix;
import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Quaternion;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A turned box in space. */
public final class Cuboid extends Solid {
  private static final Vec[] AXES = {Vec.X, Vec.Y, Vec.Z};

  private final Vec half;
  private final Quaternion rotation;
  private final Matrix matrix;
  private final Vec reach;

  public Cuboid(Vec centre, Vec half, Quaternion rotation) {
    this(centre, half, rotation, rotation.matrix());
  }

  private Cuboid(Vec centre, Vec half, Quaternion rotation, Matrix matrix) {
    this(centre, half, rotation, matrix, rotation.isNone() ? half : matrix.reach(half));
  }

  private Cuboid(Vec centre, Vec half, Quaternion rotation, Matrix matrix, Vec reach) {
    super(
        centre.x(),
        centre.y(),
        centre.z(),
        centre.x() - reach.x(),
        centre.y() - reach.y(),
        centre.z() - reach.z(),
        centre.x() + reach.x(),
        centre.y() + reach.y(),
        centre.z() + reach.z());
    this.half = half;
    this.rotation = rotation;
    this.matrix = matrix;
    this.reach = reach;
  }

  public Vec half() {
    return half;
  }

  @Override
  public Quaternion orientation() {
    return rotation;
  }

  @Override
  public ShapeKind kind() {
    return ShapeKind.CUBOID;
  }

  @Override
  public Cuboid movedTo(double x, double y, double z) {
    return new Cuboid(new Vec(x, y, z), half, rotation, matrix, reach);
  }

  @Override
  public Cuboid turnedTo(Quaternion orientation) {
    return new Cuboid(centre(), half, orientation);
  }

  @Override
  public Cuboid posed(Pose pose) {
    Vec to = pose.apply(centre());
    return pose.isTurned()
        ? new Cuboid(to, half, pose.orientation().after(rotation))
        : movedTo(to.x(), to.y(), to.z());
  }

  @Override
  public Vec support(Vec direction, Vec origin) {
    return centre().minus(origin).plus(corner(matrix.back(direction)));
  }

  @Override
  public List<Vec> corners() {
    return IntStream.range(0, 8)
        .mapToObj(i -> centre().plus(corner(new Vec((i & 1) - 0.5, (i & 2) - 0.5, (i & 4) - 0.5))))
        .toList();
  }

  /** From its nearest point to a place that is given from its centre. */
  Vec outward(Vec place) {
    Vec own = matrix.back(place);
    return matrix.apply(
        new Vec(beyond(own.x(), half.x()), beyond(own.y(), half.y()), beyond(own.z(), half.z())));
  }

  /**
   * A ray, by the slab test. The faces give way by the rounding, which decides only whether it
   * hits.
   */
  @Nullable Entry pierce(Vec from, Vec motion, double rounding) {
    Vec start = matrix.back(from.minus(centre()));
    Vec way = matrix.back(motion);
    double earliest = 0;
    double enter = 0;
    double leave = 1;
    Vec face = Vec.ZERO;
    for (Vec axis : AXES) {
      double at = start.dot(axis);
      double speed = way.dot(axis);
      double side = half.dot(axis);
      double toward = Math.copySign(1, speed) * at;
      if (speed == 0 && Math.abs(at) > side + rounding) {
        return null;
      }
      if (speed != 0) {
        leave = Math.min(leave, (side + rounding - toward) / Math.abs(speed));
        double near = (-side - rounding - toward) / Math.abs(speed);
        if (near > earliest) {
          earliest = near;
          enter = (-side - toward) / Math.abs(speed);
          face = axis.times(-Math.signum(speed));
        }
      }
    }
    return earliest > leave
        ? null
        : earliest == 0
            ? Entry.AT_START
            : new Entry(Math.min(enter, leave), matrix.apply(face).plus(Vec.ZERO));
  }

  private static double beyond(double at, double half) {
    return at > half ? at - half : at < -half ? at + half : 0;
  }

  private Vec corner(Vec signs) {
    return matrix.apply(
        new Vec(
            Math.copySign(half.x(), signs.x()),
            Math.copySign(half.y(), signs.y()),
            Math.copySign(half.z(), signs.z())));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Cuboid cuboid
        && centre().equals(cuboid.centre())
        && half.equals(cuboid.half)
        && rotation.equals(cuboid.rotation);
  }

  @Override
  public int hashCode() {
    return centre().hashCode();
  }

  @Override
  public String toString() {
    return "Cuboid[" + centre() + ", " + half + ", " + rotation + "]";
  }
}
