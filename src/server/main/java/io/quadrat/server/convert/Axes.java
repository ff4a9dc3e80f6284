package io.quadrat.server.convert;

import io.quadrat.geometry.Quaternion;
import io.quadrat.geometry.Vec;
import it.unimi.dsi.fastutil.doubles.DoubleArrays;

/**
 * Between a world's axes and ours, where z is up. A world with y up has its y and z swapped, in
 * both directions. That is a mirror image, so its rotations run the other way.
 */
public record Axes(boolean yUp) {
  public static final Axes Z_UP = new Axes(false);

  public Vec swap(Vec v) {
    return yUp ? new Vec(v.x(), v.z(), v.y()) : v;
  }

  public Quaternion swap(Quaternion q) {
    return yUp ? new Quaternion(0.0 - q.x(), 0.0 - q.z(), 0.0 - q.y(), q.w()) : q;
  }

  /** Of three numbers each. The argument stays as it is. */
  public double[] swap(double[] xyz) {
    double[] swapped = yUp ? xyz.clone() : xyz;
    for (int i = 0; yUp && i < xyz.length; i += 3) {
      DoubleArrays.swap(swapped, i + 1, i + 2);
    }
    return swapped;
  }

  /** Adding 0 turns -0 into 0. */
  public io.quadrat.v1.Vector write(Vec own) {
    Vec v = swap(own);
    return io.quadrat.v1.Vector.newBuilder()
        .setX(v.x() + 0.0)
        .setY(v.y() + 0.0)
        .setZ(v.z() + 0.0)
        .build();
  }

  io.quadrat.v1.Quaternion write(Quaternion own) {
    Quaternion q = swap(own);
    return io.quadrat.v1.Quaternion.newBuilder()
        .setX(q.x())
        .setY(q.y())
        .setZ(q.z())
        .setW(q.w())
        .build();
  }
}
