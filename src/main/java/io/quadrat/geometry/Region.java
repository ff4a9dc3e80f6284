package io.quadrat.geometry;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A part of a world that a query asks about: a planar shape or a piece of the sphere. */
public interface Region {
  /** Boxes that together cover the region and share no point. */
  List<Rect> boxes();

  /** The centre, from which the distance of a hit is measured. */
  double x();

  double y();

  /** Whether the region holds a point. Its border counts. */
  boolean holds(double x, double y);

  boolean touches(Shape shape);

  /** The distance from the centre to the nearest part of a shape. */
  double distanceTo(Shape shape);

  /** How much of a finite box it holds, up to rounding. See {@link Regions#slack}. */
  Cover cover(Rect box);

  /**
   * No more than {@link #distanceTo} for any shape within a box, up to rounding. It may be
   * infinite.
   */
  double leastDistance(double minX, double minY, double maxX, double maxY);

  /** Null unless it is round, and one formula holds all over it. */
  default @Nullable Ellipse ellipse() {
    return null;
  }
}
