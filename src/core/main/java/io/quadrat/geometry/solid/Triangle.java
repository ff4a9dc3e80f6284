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
    this.a = a;
    this.b = b;
    this.c = c;
  }

  @Override
  public ShapeKind kind() {
    return ShapeKind.MESH;
  }

  @Override
  public double x() {
    return (a.x() + b.x() + c.x()) / 3;
  }

  @Override
  public double y() {
    return (a.y() + b.y() + c.y()) / 3;
  }

  @Override
  public double z() {
    return (a.z() + b.z() + c.z()) / 3;
  }

  @Override
  public double minX() {
    return least(a.x(), b.x(), c.x());
  }

  @Override
  public double minY() {
    return least(a.y(), b.y(), c.y());
  }

  @Override
  public double minZ() {
    return least(a.z(), b.z(), c.z());
  }

  @Override
  public double maxX() {
    return most(a.x(), b.x(), c.x());
  }

  @Override
  public double maxY() {
    return most(a.y(), b.y(), c.y());
  }

  @Override
  public double maxZ() {
    return most(a.z(), b.z(), c.z());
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
