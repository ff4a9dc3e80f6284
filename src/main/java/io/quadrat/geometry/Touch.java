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
    double radiusA = radiusOf(a);
    double radiusB = radiusOf(b);
    if (radiusA >= 0 && radiusB >= 0) {
      return within(a.x() - b.x(), a.y() - b.y(), radiusA + radiusB);
    }
    Cover sure =
        a instanceof Box box && radiusB >= 0
            ? box.nearly(b.x(), b.y(), radiusB)
            : b instanceof Box turned && radiusA >= 0
                ? turned.nearly(a.x(), a.y(), radiusA)
                : Cover.SOME;
    if (sure != Cover.SOME) {
      return sure == Cover.ALL;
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

  /** Of a circle or a point, and negative for any other shape. */
  static double radiusOf(Shape shape) {
    return shape instanceof Circle circle ? circle.radius() : shape instanceof Point ? 0 : -1;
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
