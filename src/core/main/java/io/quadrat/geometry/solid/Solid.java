package io.quadrat.geometry.solid;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Boxed;
import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Point;
import java.util.List;

/**
 * A convex shape in space: a core that gives support points, and a radius around it. To a flat
 * shape, such as the bounds, it is its shadow on the ground.
 */
public abstract class Solid extends Boxed {
  Solid(
      double x,
      double y,
      double z,
      double minX,
      double minY,
      double minZ,
      double maxX,
      double maxY,
      double maxZ) {
    super(true, x, y, z, minX, minY, minZ, maxX, maxY, maxZ);
  }

  Solid(Block box) {
    super(box.centre(), box);
  }

  public double radius() {
    return 0;
  }

  /**
   * The corner of the core that reaches farthest in a direction, less an origin that keeps the
   * digits.
   */
  public abstract Vec support(Vec direction, Vec origin);

  /** Points whose hull is the core. */
  public abstract List<Vec> corners();

  @Override
  public final boolean holds(double x, double y) {
    return Bounds.holds(this, x, y) && SolidTouch.test(this, new Point(x, y));
  }

  /** A box says nothing of the height, so it is never known to be inside. */
  @Override
  public Cover cover(Rect box) {
    return Cover.of(box.overlaps(this) && SolidTouch.test(this, box), false);
  }

  /** How far rounding may put two of these off. Nearer than that, they touch. */
  static double rounding(Solid a, Solid b) {
    return 2 * Math.ulp(Math.max(a.magnitude(), b.magnitude())) + 4e-15 * (a.size() + b.size());
  }
}
