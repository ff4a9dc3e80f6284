package io.quadrat.geometry.parts;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.solid.Block;
import java.util.function.Predicate;

/** Whether two shapes on the plane or in space touch, where either may have many pieces. */
public final class PartsTouch {
  /** In boxes. So few cost less than the tests that would rule some out. */
  private static final int SHORT_SEARCH = 128;

  private PartsTouch() {}

  public static boolean test(Shape a, Shape b) {
    if (a instanceof Composite first) {
      return !Bounds.areApart(a, b)
          && (b instanceof Composite second ? parts(first, second) : parts(first, b));
    }
    return b instanceof Composite second
        ? !Bounds.areApart(a, b) && parts(second, a)
        : Convex.touches(a, b);
  }

  /**
   * Whether a part of the second is in the rings of the first. Where no pieces touch, that is all
   * that is left.
   */
  public static boolean encloses(Shape outer, Shape inner) {
    if (!(outer instanceof Composite rings) || !rings.figure().hasInside()) {
      return false;
    }
    if (inner instanceof Composite composite) {
      return composite.anyPart(
          rings, part -> part.anyIsland(composite.pose(), point -> encloses(rings, point)));
    }
    return encloses(rings, Convex.corners(inner).get(0));
  }

  /** Whether a piece of a shape that is near a convex one passes a test. */
  public static boolean anyNear(Shape shape, Shape convex, Predicate<Shape> test) {
    double size = convex.size();
    double slack = Convex.graze(shape, convex);
    PieceSearch search =
        new BoxSearch(convex) {
          @Override
          protected boolean narrows() {
            return steps() > SHORT_SEARCH;
          }

          @Override
          protected double rank(
              double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
            double rank = super.rank(minX, minY, minZ, maxX, maxY, maxZ);
            // Much of a large shape's own box may be empty, which is worth a test for a small one.
            if (rank == 0
                && !(convex instanceof Rect)
                && 4
                        * Math.max(
                            Math.max(maxX - minX, maxY - minY), shape.isSolid() ? maxZ - minZ : 0)
                    < size) {
              Shape box =
                  shape.isSolid()
                      ? new Block(minX, minY, minZ, maxX, maxY, maxZ)
                      : new Rect(minX, minY, maxX, maxY);
              return Convex.touches(convex, Convex.boxAround(box, box, slack)) ? 0 : SKIP;
            }
            return rank;
          }

          @Override
          protected void offer(Shape piece) {
            if (test.test(piece)) {
              stop();
            }
          }
        };
    search.run(shape);
    return search.hasStopped();
  }

  /**
   * Whether a piece of the first passes a test, among those that are near some piece of the second.
   */
  private static boolean anyNearParts(Composite shape, Composite other, Predicate<Shape> test) {
    PieceSearch search =
        new BoxSearch(other) {
          @Override
          protected boolean narrows() {
            return true;
          }

          @Override
          protected double rank(
              double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
            if (super.rank(minX, minY, minZ, maxX, maxY, maxZ) == SKIP) {
              return SKIP;
            }
            Shape box =
                shape.isSolid()
                    ? new Block(minX, minY, minZ, maxX, maxY, maxZ)
                    : new Rect(minX, minY, maxX, maxY);
            return PieceSearch.any(other, box, piece -> true) ? 0 : SKIP;
          }

          @Override
          protected void offer(Shape piece) {
            if (test.test(piece)) {
              stop();
            }
          }
        };
    search.run(shape);
    return search.hasStopped();
  }

  private static boolean encloses(Composite rings, Vec point) {
    return rings.encloses(point.x(), point.y());
  }

  private static boolean parts(Composite shape, Shape convex) {
    if (convex instanceof Point && !shape.isSolid()) {
      return shape.holds(convex.x(), convex.y());
    }
    return encloses(shape, convex)
        || anyNear(shape, convex, piece -> Convex.touches(convex, piece));
  }

  private static boolean parts(Composite a, Composite b) {
    Composite small = a.figure().vertices() <= b.figure().vertices() ? a : b;
    Composite large = a.figure().vertices() <= b.figure().vertices() ? b : a;
    return encloses(large, small)
        || anyNearParts(
            small, large, piece -> anyNear(large, piece, other -> Convex.touches(piece, other)))
        || encloses(small, large);
  }
}
