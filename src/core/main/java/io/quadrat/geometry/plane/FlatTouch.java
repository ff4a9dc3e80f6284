package io.quadrat.geometry.plane;

import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import java.util.ArrayList;
import java.util.List;

/**
 * Whether two convex shapes of the plane touch. It is symmetric, thread-safe and allocates nothing.
 */
public final class FlatTouch {
  private static final ThreadLocal<Outline[]> SCRATCH =
      ThreadLocal.withInitial(() -> new Outline[] {new Outline(), new Outline()});

  private FlatTouch() {}

  /** For shapes whose bounding boxes touch. */
  public static boolean test(Shape a, Shape b) {
    double radiusA = radiusOf(a);
    double radiusB = radiusOf(b);
    if (a instanceof Circle first && b instanceof Circle second) {
      return within(first.x() - second.x(), first.y() - second.y(), radiusA + radiusB);
    }
    if (radiusA >= 0 && radiusB >= 0) {
      return within(a.x() - b.x(), a.y() - b.y(), radiusA + radiusB);
    }
    if (a instanceof Rect rect && radiusB >= 0) {
      return isNear(rect, b, radiusB);
    }
    if (b instanceof Rect rect && radiusA >= 0) {
      return isNear(rect, a, radiusA);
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
    Outline[] scratch = SCRATCH.get();
    Outline first = scratch[0].trace(a);
    Outline second = scratch[1].trace(b);
    double reach = first.radius + second.radius;
    return (reach > 0 && (first.isNear(second, reach) || second.isNear(first, reach)))
        || first.meets(second);
  }

  /** From a point to the nearest part of a shape. */
  public static double distance(double x, double y, Shape shape) {
    Outline outline = SCRATCH.get()[0].trace(shape);
    return outline.encloses(x, y)
        ? 0
        : Math.max(0, Math.sqrt(outline.squaredDistanceToEdges(x, y)) - outline.radius);
  }

  /** The corners of a shape's core, in order. */
  public static List<Vec> corners(Shape shape) {
    Outline outline = SCRATCH.get()[0].trace(shape);
    List<Vec> corners = new ArrayList<>(outline.size);
    for (int i = 0; i < outline.size; i++) {
      corners.add(new Vec(outline.xs[i], outline.ys[i], 0));
    }
    return corners;
  }

  /** Of a circle or a point, and negative for any other shape. */
  static double radiusOf(Shape shape) {
    return shape instanceof Circle circle ? circle.radius() : shape instanceof Point ? 0 : -1;
  }

  private static boolean isNear(Rect rect, Shape centre, double radius) {
    double dx = Math.max(0, Math.max(rect.minX() - centre.x(), centre.x() - rect.maxX()));
    double dy = Math.max(0, Math.max(rect.minY() - centre.y(), centre.y() - rect.maxY()));
    return within(dx, dy, radius);
  }

  static boolean within(double dx, double dy, double reach) {
    return dx * dx + dy * dy <= reach * reach;
  }
}
