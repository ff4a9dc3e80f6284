package io.quadrat.geometry;

/** A region on the sphere. The shapes that it meets are points. */
public sealed interface GeoRegion extends Region permits Cap, GeoRect, Area {
  @Override
  default boolean touches(Shape point) {
    return holds(point.x(), point.y());
  }

  @Override
  default double distanceTo(Shape point) {
    return Sphere.distance(x(), y(), point.x(), point.y());
  }

  @Override
  default double leastDistance(double minX, double minY, double maxX, double maxY) {
    return Sphere.leastDistance(x(), y(), minX, minY, maxX, maxY);
  }
}
