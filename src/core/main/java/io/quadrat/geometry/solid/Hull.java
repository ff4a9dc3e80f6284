package io.quadrat.geometry.solid;

import io.quadrat.geometry.Lanes;
import io.quadrat.geometry.Pose;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The convex hull of some points. Its faces are never worked out: support points are all that the
 * routines need, so coplanar and repeated points do no harm. Callers must not change the array.
 */
public final class Hull extends Solid {
  private final double[] xyz;

  public Hull(double... xyz) {
    super(Block.around(xyz));
    this.xyz = xyz;
  }

  public double[] xyz() {
    return xyz;
  }

  @Override
  public ShapeKind kind() {
    return ShapeKind.HULL;
  }

  @Override
  public Hull movedTo(double x, double y, double z) {
    return posed(Pose.of(centre()).movedTo(new Vec(x, y, z)));
  }

  @Override
  public Hull posed(Pose pose) {
    return new Hull(pose.apply(xyz, 3));
  }

  @Override
  public Vec support(Vec direction, Vec origin) {
    int best = 0;
    double most = 0;
    for (int i = 3; i < xyz.length; i += 3) {
      double reach =
          (xyz[i] - xyz[0]) * direction.x()
              + (xyz[i + 1] - xyz[1]) * direction.y()
              + (xyz[i + 2] - xyz[2]) * direction.z();
      if (reach > most) {
        most = reach;
        best = i;
      }
    }
    return new Vec(xyz[best] - origin.x(), xyz[best + 1] - origin.y(), xyz[best + 2] - origin.z());
  }

  /** Whether it lies wholly to one side of a way. */
  public boolean isBeside(Lanes way) {
    int sides = -1;
    for (int i = 0; i < xyz.length && sides != 0; i += 3) {
      sides &= way.sides(xyz, i);
    }
    return sides != 0;
  }

  @Override
  public List<Vec> corners() {
    return IntStream.range(0, xyz.length / 3)
        .mapToObj(i -> new Vec(xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]))
        .toList();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Hull hull && Arrays.equals(xyz, hull.xyz);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(xyz);
  }

  @Override
  public String toString() {
    return "Hull" + Arrays.toString(xyz);
  }
}
