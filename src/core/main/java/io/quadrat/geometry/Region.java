package io.quadrat.geometry;

import io.quadrat.geometry.query.Regions;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A part of a world that a query asks about. x and y are the ground, on which cells lie. What is
 * flat reaches up and down without end.
 */
public interface Region {
  /** Boxes that together cover the region and share no point. */
  List<Rect> boxes();

  /** The centre, from which the distance of a hit is measured. */
  double x();

  double y();

  default double z() {
    return 0;
  }

  default double minZ() {
    return Double.NEGATIVE_INFINITY;
  }

  default double maxZ() {
    return Double.POSITIVE_INFINITY;
  }

  /** Whether the region holds a point. Its border counts. */
  boolean holds(double x, double y);

  boolean touches(Shape shape);

  /** Whether it touches a world's bounds. */
  default boolean reaches(Rect bounds) {
    return bounds.holds(x(), y()) || touches(bounds);
  }

  /**
   * The distance from the centre to the nearest part of a shape. Above the bound, any such number.
   */
  double distanceTo(Shape shape, double bound);

  default double distanceTo(Shape shape) {
    return distanceTo(shape, Double.MAX_VALUE);
  }

  /** How much of a finite box it holds, up to rounding. See {@link Regions#slack}. */
  Cover cover(Rect box);

  /**
   * No more than {@link #distanceTo} for any shape within a box, up to rounding. It may be
   * infinite.
   */
  double leastDistance(
      double minX, double minY, double minZ, double maxX, double maxY, double maxZ);

  /** The same for a box of any height. */
  default double leastDistance(Rect box) {
    return leastDistance(box.minX(), box.minY(), box.minZ(), box.maxX(), box.maxY(), box.maxZ());
  }

  /** Null unless it is round, and one formula holds all over it. */
  default @Nullable Ellipse ellipse() {
    return null;
  }
}
