package io.quadrat.geometry.plane;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;

/** A convex shape of the plane. */
public sealed interface Flat extends Shape permits Point, Circle, Capsule, Box, Polygon {
  @Override
  default boolean holds(double x, double y) {
    return Bounds.holds(this, x, y) && FlatTouch.test(this, new Point(x, y));
  }

  @Override
  default Cover cover(Rect box) {
    if (!box.overlaps(this) || !FlatTouch.test(this, box)) {
      return Cover.NONE;
    }
    return Cover.of(
        true,
        holds(box.minX(), box.minY())
            && holds(box.maxX(), box.maxY())
            && holds(box.minX(), box.maxY())
            && holds(box.maxX(), box.minY()));
  }
}
