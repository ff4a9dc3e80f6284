package io.quadrat.geometry.solid;

import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import java.util.List;

/** One two-sided piece of a mesh. It may have no area. */
public final class Triangle extends Solid {
  final Vec a;
  final Vec b;
  final Vec c;

  public Triangle(Vec a, Vec b, Vec c) {
    super(
        (a.x() + b.x() + c.x()) / 3,
        (a.y() + b.y() + c.y()) / 3,
        (a.z() + b.z() + c.z()) / 3,
        least(a.x(), b.x(), c.x()),
        least(a.y(), b.y(), c.y()),
        least(a.z(), b.z(), c.z()),
        most(a.x(), b.x(), c.x()),
        most(a.y(), b.y(), c.y()),
        most(a.z(), b.z(), c.z()));
    this.a = a;
    this.b = b;
    this.c = c;
  }

  @Override
  public ShapeKind kind() {
    return ShapeKind.MESH;
  }

  @Override
  public Triangle movedTo(double x, double y, double z) {
    return shifted(new Vec(x, y, z).minus(centre()));
  }

  @Override
  public Triangle shifted(Vec by) {
    return new Triangle(a.plus(by), b.plus(by), c.plus(by));
  }

  @Override
  public Vec support(Vec direction, Vec origin) {
    double towardB = b.minus(a).dot(direction);
    double towardC = c.minus(a).dot(direction);
    return (towardB > 0 && towardB >= towardC ? b : towardC > 0 ? c : a).minus(origin);
  }

  @Override
  public List<Vec> corners() {
    return List.of(a, b, c);
  }

  /** Its corners as nine numbers, seen from an origin. */
  public double[] coordinates(Vec origin) {
    double x = origin.x();
    double y = origin.y();
    double z = origin.z();
    return new double[] {
      a.x() - x, a.y() - y, a.z() - z, b.x() - x, b.y() - y, b.z() - z, c.x() - x, c.y() - y,
      c.z() - z
    };
  }

  /**
   * Whether a solid stays well to one side of the triangle's plane, all along a motion. Most that
   * stand on a mesh do, and this is far cheaper than their distance.
   */
  boolean isClearOf(Solid solid, Vec motion) {
    Vec ab = b.minus(a);
    Vec ac = c.minus(a);
    Vec normal = ab.cross(ac);
    Vec centre = solid.centre().minus(a);
    Vec out = normal.dot(centre) < 0 ? normal.times(-1) : normal;
    Vec nearest = solid.support(out.times(-1), a);
    // The corners count too, as a sliver's normal may point anywhere.
    double gap =
        nearest.dot(out) + Math.min(0, motion.dot(out)) - most(0, ab.dot(out), ac.dot(out));
    double doubt =
        1e-10
            * (a.sum()
                + ab.sum()
                + ac.sum()
                + centre.sum()
                + nearest.sum()
                + motion.sum()
                + solid.radius());
    return gap > (solid.radius() + doubt) * out.length() + 1e-150;
  }

  private static double least(double p, double q, double r) {
    return Math.min(p, Math.min(q, r));
  }

  private static double most(double p, double q, double r) {
    return Math.max(p, Math.max(q, r));
  }

  @Override
  public String toString() {
    return "Triangle" + corners();
  }
}
