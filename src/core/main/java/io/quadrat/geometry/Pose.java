package io.quadrat.geometry;

import org.jspecify.annotations.Nullable;

/**
 * Where vertices that are stored as they were put have got to: turned about their pivot, which is
 * then put at the centre. Each pose derives from the stored ones, so moves never deform a shape.
 */
public final class Pose {
  public static final Pose STILL = of(Vec.ZERO);

  private final Vec pivot;
  private final Vec centre;
  private final double angle;
  private final Quaternion orientation;
  private final Matrix matrix;
  private final double shift;
  private final boolean turned;
  private final boolean moved;

  private Pose(
      Vec pivot, Vec centre, double angle, Quaternion orientation, Matrix matrix, double shift) {
    this.pivot = pivot;
    this.centre = centre;
    this.angle = angle;
    this.orientation = orientation;
    this.matrix = matrix;
    this.shift = shift;
    turned = angle != 0 || !orientation.isNone();
    moved = turned || centre.x() != pivot.x() || centre.y() != pivot.y() || centre.z() != pivot.z();
  }

  /** As it was put. */
  public static Pose of(Vec pivot) {
    return new Pose(pivot, pivot, 0, Quaternion.NONE, Matrix.NONE, 0);
  }

  public Pose movedTo(Vec to) {
    return new Pose(pivot, to, angle, orientation, matrix, shift);
  }

  /** On a plane where a unit of x is so many units of y long. */
  public Pose turnedTo(double radians, double squeeze) {
    return new Pose(pivot, centre, radians, orientation, Matrix.turning(radians, squeeze), shift);
  }

  public Pose turnedTo(Quaternion to) {
    return new Pose(pivot, centre, angle, to, to.matrix(), shift);
  }

  /** Adds to each x last of all, so that a longitude of -180 becomes exactly 180. */
  public Pose shiftedBy(double east) {
    return new Pose(pivot, centre, angle, orientation, matrix, east);
  }

  public Vec centre() {
    return shift == 0 ? centre : centre.plus(Vec.X, shift);
  }

  public double angle() {
    return angle;
  }

  public Quaternion orientation() {
    return orientation;
  }

  public Matrix matrix() {
    return matrix;
  }

  public boolean isTurned() {
    return turned;
  }

  public boolean isStill() {
    return !moved && shift == 0;
  }

  public Vec apply(double x, double y, double z) {
    if (!moved) {
      return new Vec(x + shift, y, z);
    }
    Vec from = new Vec(x - pivot.x(), y - pivot.y(), z - pivot.z());
    Vec to = turned ? matrix.apply(from) : from;
    return new Vec(centre.x() + to.x() + shift, centre.y() + to.y(), centre.z() + to.z());
  }

  public Vec apply(Vec vertex) {
    return apply(vertex.x(), vertex.y(), vertex.z());
  }

  /** Of vertices with two or three numbers each. Callers must not change the result. */
  public double[] apply(double[] vertices, int axes) {
    if (isStill()) {
      return vertices;
    }
    double[] posed = new double[vertices.length];
    for (int i = 0; i < posed.length; i += axes) {
      Vec to = apply(vertices[i], vertices[i + 1], axes == 3 ? vertices[i + 2] : 0);
      posed[i] = to.x();
      posed[i + 1] = to.y();
      if (axes == 3) {
        posed[i + 2] = to.z();
      }
    }
    return posed;
  }

  /** Where a point of the plane lies among the stored vertices, up to rounding. */
  public Vec undo(double x, double y) {
    double dx = x - shift - centre.x();
    double dy = y - centre.y();
    return new Vec(
        pivot.x() + (matrix.y().y() * dx - matrix.x().y() * dy),
        pivot.y() + (matrix.x().x() * dy - matrix.y().x() * dx),
        0);
  }

  /** No vertex within so far of the pivot is put further off than this by rounding. */
  public double rounding(double reach) {
    double size =
        Math.abs(centre.x())
            + Math.abs(centre.y())
            + Math.abs(centre.z())
            + Math.abs(shift)
            + Math.abs(pivot.x())
            + Math.abs(pivot.y())
            + Math.abs(pivot.z())
            + reach;
    return 4e-15 * size * (1 + Math.abs(matrix.x().y()));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Pose pose
        && centre().equals(pose.centre())
        && angle == pose.angle
        && orientation.equals(pose.orientation);
  }

  @Override
  public int hashCode() {
    return centre().hashCode();
  }
}
