package io.quadrat.geometry;

/** A linear map, by its rows. */
public record Matrix(Vec x, Vec y, Vec z) {
  public static final Matrix NONE = new Matrix(Vec.X, Vec.Y, Vec.Z);

  /** A turn on a plane where a unit of x is so many units of y long. */
  static Matrix turning(double radians, double squeeze) {
    double cos = Math.cos(radians);
    double sin = snap(Math.sin(radians));
    return snapped(new Vec(cos, -sin / squeeze, 0), new Vec(sin * squeeze, cos, 0), Vec.Z);
  }

  /** Quarter turns come out exact, so that faces which should touch do. */
  static Matrix snapped(Vec x, Vec y, Vec z) {
    return new Matrix(snap(x), snap(y), snap(z));
  }

  public Vec apply(Vec v) {
    return new Vec(x.dot(v), y.dot(v), z.dot(v));
  }

  /** By the transpose, which undoes a rotation. */
  public Vec back(Vec v) {
    return new Vec(
        x.x() * v.x() + y.x() * v.y() + z.x() * v.z(),
        x.y() * v.x() + y.y() * v.y() + z.y() * v.z(),
        x.z() * v.x() + y.z() * v.y() + z.z() * v.z());
  }

  /** The half extents of the box around a mapped box. */
  public Vec reach(Vec half) {
    return new Vec(reach(x, half), reach(y, half), reach(z, half));
  }

  private static double reach(Vec row, Vec half) {
    return Math.abs(row.x()) * half.x()
        + Math.abs(row.y()) * half.y()
        + Math.abs(row.z()) * half.z();
  }

  private static Vec snap(Vec row) {
    return new Vec(snap(row.x()), snap(row.y()), snap(row.z()));
  }

  private static double snap(double value) {
    double whole = Math.rint(value);
    return Math.abs(value - whole) < 1e-15 ? whole : value;
  }
}
