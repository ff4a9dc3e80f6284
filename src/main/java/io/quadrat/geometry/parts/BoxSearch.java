package io.quadrat.geometry.parts;

import io.quadrat.geometry.Shape;

/** A search for the pieces whose boxes touch that of a shape. */
public abstract class BoxSearch extends PieceSearch {
  private final double left;
  private final double bottom;
  private final double floor;
  private final double right;
  private final double top;
  private final double roof;

  protected BoxSearch(Shape near) {
    left = near.minX();
    bottom = near.minY();
    floor = near.minZ();
    right = near.maxX();
    top = near.maxY();
    roof = near.maxZ();
  }

  @Override
  protected double rank(
      double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
    return minX <= right
            && left <= maxX
            && minY <= top
            && bottom <= maxY
            && minZ <= roof
            && floor <= maxZ
        ? 0
        : SKIP;
  }
}
