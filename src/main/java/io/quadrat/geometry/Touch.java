package io.quadrat.geometry;

/** The test whether two shapes touch. It is symmetric, thread-safe and allocates nothing. */
final class Touch {
  private static final ThreadLocal<Outline[]> SCRATCH =
      ThreadLocal.withInitial(() -> new Outline[] {new Outline(), new Outline()});

  private Touch() {}

  static boolean test(Shape a, Shape b) {
    if (a.minX() > b.maxX() || b.minX() > a.maxX() || a.minY() > b.maxY() || b.minY() > a.maxY()) {
      return false;
    }
    if (a instanceof Circle p && b instanceof Circle q) {
      return within(p.x() - q.x(), p.y() - q.y(), p.radius() + q.radius());
    }
    if (a instanceof Rect && b instanceof Rect) {
      return true;
    }
    if (a instanceof Ball p && b instanceof Ball q) {
      double reach = p.radius() + q.radius();
      return p.squaredGap(q) <= reach * reach;
    }
    Outline[] scratch = SCRATCH.get();
    Outline first = scratch[0];
    Outline second = scratch[1];
    a.trace(first);
    b.trace(second);
    double reach = first.radius + second.radius;
    return (reach > 0 && (first.isNear(second, reach) || second.isNear(first, reach)))
        || first.meets(second);
  }

  static boolean within(double dx, double dy, double reach) {
    return dx * dx + dy * dy <= reach * reach;
  }

  /** From a point to the nearest part of a shape. */
  static double distance(double x, double y, Shape shape) {
    if (shape instanceof Point point) {
      return Math.sqrt((x - point.x()) * (x - point.x()) + (y - point.y()) * (y - point.y()));
    }
    Outline outline = SCRATCH.get()[0];
    shape.trace(outline);
    return outline.encloses(x, y)
        ? 0
        : Math.max(0, Math.sqrt(outline.squaredDistanceToEdges(x, y)) - outline.radius);
  }
}
