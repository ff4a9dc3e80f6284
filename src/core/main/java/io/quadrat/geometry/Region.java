package io.quadrat.geometry;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A part of a world that a query asks about. x and y are the ground, on which cells lie. What is
 * flat reaches up and down without end. It gives only its own geometry; {@code query.Regions} tests
 * it against a shape.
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

  /** How much of a finite box it holds, up to rounding. See {@code Regions.slack}. */
  Cover cover(Rect box);

  /**
   * No more than the distance from its centre to any shape within a box, up to rounding. It may be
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
