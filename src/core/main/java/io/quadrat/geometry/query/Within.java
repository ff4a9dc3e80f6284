package io.quadrat.geometry.query;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.globe.GeoShape;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.parts.PieceSearch;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.work.Deadline;
import java.util.List;
import java.util.function.Predicate;

/** Whether a shape lies wholly within a region. It may touch the region's border. */
public final class Within {
  private Within() {}

  /** In space, the region must be convex. */
  public static boolean test(Shape region, Shape shape) {
    if (shape instanceof Point) {
      return region.holds(shape.x(), shape.y());
    }
    if (region instanceof GeoShape outer) {
      return GeoWithin.test(outer, (GeoShape) shape);
    }
    if (region instanceof Ball outer && shape instanceof Ball inner) {
      return Math.sqrt(outer.squaredGap(inner)) + inner.radius() <= outer.radius();
    }
    double graze = Convex.graze(region, shape);
    if (!Bounds.covers(Convex.boxAround(region, region, graze), shape)) {
      return false;
    }
    if (region instanceof Composite parts) {
      return parts.whole() != null
          ? test(parts.whole(), shape)
          : Arrangement.covers(List.of(parts), shape);
    }
    return region instanceof Rect
        || !anyUncovered(shape, List.of(region), piece -> !holdsCorners(region, piece, graze));
  }

  /**
   * Whether a piece passes a test, among those that are not in a box which one of the regions
   * covers.
   */
  static boolean anyUncovered(Shape shape, List<? extends Shape> regions, Predicate<Shape> test) {
    PieceSearch search =
        new PieceSearch() {
          @Override
          protected double rank(
              double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
            Rect box = new Rect(minX, minY, maxX, maxY);
            return !shape.isSolid()
                    && regions.stream().anyMatch(region -> region.cover(box) == Cover.ALL)
                ? SKIP
                : 0;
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

  private static boolean holdsCorners(Shape region, Shape piece, double graze) {
    double radius = Convex.radius(piece);
    return Convex.corners(piece).stream()
        .map(corner -> Convex.pointBeside(piece, corner))
        .allMatch(
            point -> {
              Deadline.checkpoint();
              return radius == 0
                  ? Touch.test(region, point)
                  : Convex.penetration(point, region).depth() >= radius - graze;
            });
  }
}
