package io.quadrat.index.tree;

import io.quadrat.geometry.Shape;
import io.quadrat.index.collider.BodyBounds;

/**
 * The points of one cell: its low edges are in, its high edges out. Two boxes may overlap in many
 * cells, but only one holds the low corner of the overlap, and that one reports them.
 */
public record Territory(double minX, double minY, double maxX, double maxY) {
  public static final Territory EVERYWHERE =
      new Territory(
          Double.NEGATIVE_INFINITY,
          Double.NEGATIVE_INFINITY,
          Double.POSITIVE_INFINITY,
          Double.POSITIVE_INFINITY);

  public boolean holds(double x, double y) {
    return x >= minX && x < maxX && y >= minY && y < maxY;
  }

  /** Whether this is the cell to report two shapes whose boxes overlap. */
  public boolean reports(Shape a, Shape b) {
    return holds(
        Math.max(BodyBounds.minX(a), BodyBounds.minX(b)),
        Math.max(BodyBounds.minY(a), BodyBounds.minY(b)));
  }
}
