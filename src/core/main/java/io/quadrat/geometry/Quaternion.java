package io.quadrat.geometry;

/** A rotation in space, of length 1. */
public record Quaternion(double x, double y, double z, double w) {
  public static final Quaternion NONE = new Quaternion(0, 0, 0, 1);

  /** Takes one of any length. All zeros is no rotation. */
  public static Quaternion of(double x, double y, double z, double w) {
    double squared = x * x + y * y + z * z + w * w;
    double given =
        squared > 1e-290 && squared < 1e290
            ? Math.sqrt(squared)
            : Math.hypot(Math.hypot(x, y), Math.hypot(z, w));
    // One that was normalised before comes back unchanged.
    double length = Math.abs(given - 1) < 1e-15 ? 1 : given;
    return length == 0 ? NONE : new Quaternion(x / length, y / length, z / length, w / length);
  }

  public boolean isNone() {
    return x == 0 && y == 0 && z == 0;
  }

  /** The other rotation, and then this one. */
  public Quaternion after(Quaternion other) {
    return of(
        w * other.x + x * other.w + y * other.z - z * other.y,
        w * other.y - x * other.z + y * other.w + z * other.x,
        w * other.z + x * other.y - y * other.x + z * other.w,
        w * other.w - x * other.x - y * other.y - z * other.z);
  }

  /** A share of the shorter way to the other, at an even pace. */
  public Quaternion toward(Quaternion other, double share) {
    double cos = x * other.x + y * other.y + z * other.z + w * other.w;
    double angle = Math.acos(Math.min(1, Math.abs(cos)));
    double own = angle < 1e-6 ? 1 - share : Math.sin((1 - share) * angle);
    double theirs = Math.copySign(angle < 1e-6 ? share : Math.sin(share * angle), cos);
    return of(
        own * x + theirs * other.x,
        own * y + theirs * other.y,
        own * z + theirs * other.z,
        own * w + theirs * other.w);
  }

  public Matrix matrix() {
    return isNone()
        ? Matrix.NONE
        : Matrix.snapped(
            new Vec(1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)),
            new Vec(2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)),
            new Vec(2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)));
  }
}
