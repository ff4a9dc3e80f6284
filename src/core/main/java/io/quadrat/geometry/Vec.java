package io.quadrat.geometry;

/** A position or a direction. On the plane z is 0. */
public record Vec(double x, double y, double z) {
  public static final Vec ZERO = new Vec(0, 0, 0);
  public static final Vec X = new Vec(1, 0, 0);
  public static final Vec Y = new Vec(0, 1, 0);
  public static final Vec Z = new Vec(0, 0, 1);

  /** As {@link Math#hypot}, which is slow and only needed where the squares would underflow. */
  public static double length(double x, double y) {
    double squared = x * x + y * y;
    return squared > 1e-290 || (x == 0 && y == 0) ? Math.sqrt(squared) : Math.hypot(x, y);
  }

  /** Of the sizes of its parts. It is no less than its length. */
  public double sum() {
    return Math.abs(x) + Math.abs(y) + Math.abs(z);
  }

  public double length() {
    double squared = dot(this);
    return squared > 1e-290 || (x == 0 && y == 0 && z == 0)
        ? Math.sqrt(squared)
        : Math.hypot(Math.hypot(x, y), z);
  }

  public Vec plus(Vec other) {
    return new Vec(x + other.x, y + other.y, z + other.z);
  }

  /** This plus a multiple of the other. */
  public Vec plus(Vec other, double times) {
    return new Vec(x + other.x * times, y + other.y * times, z + other.z * times);
  }

  public Vec minus(Vec other) {
    return new Vec(x - other.x, y - other.y, z - other.z);
  }

  public Vec times(double factor) {
    return new Vec(x * factor, y * factor, z * factor);
  }

  public double dot(Vec other) {
    return x * other.x + y * other.y + z * other.z;
  }

  public Vec cross(Vec other) {
    return new Vec(y * other.z - z * other.y, z * other.x - x * other.z, x * other.y - y * other.x);
  }

  /** Of length 1, unless it is 0. */
  public Vec unit() {
    double length = length();
    return length == 0 ? ZERO : new Vec(x / length, y / length, z / length);
  }

  /** Without its part along a unit vector. */
  public Vec across(Vec unit) {
    return plus(unit, -dot(unit));
  }
}
