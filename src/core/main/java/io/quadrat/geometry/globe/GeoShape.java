package io.quadrat.geometry.globe;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Point;
import java.util.List;

/**
 * A shape on the globe. Its boxes lie within -180 to 180, so one that crosses the antimeridian has
 * two, and its bounding box goes all the way round. A stored point is a flat point, and a flat rect
 * stands for a span of longitudes and latitudes.
 */
public abstract class GeoShape implements Shape {
  /** From a place to its nearest part. Above the bound, any such number. */
  public abstract double metresFrom(double longitude, double latitude, double bound);

  /** The same shape as lines and rings with a radius. */
  public abstract Zone zone();

  abstract boolean touchesSpan(Rect span);

  @Override
  public abstract List<Rect> boxes();

  @Override
  public abstract boolean holds(double longitude, double latitude);

  @Override
  public double minX() {
    return boxes().size() > 1 ? -180 : boxes().get(0).minX();
  }

  @Override
  public double maxX() {
    return boxes().size() > 1 ? 180 : boxes().get(0).maxX();
  }

  @Override
  public double minY() {
    return boxes().get(0).minY();
  }

  @Override
  public double maxY() {
    return boxes().get(0).maxY();
  }

  @Override
  public final Shape shifted(Vec by) {
    return movedTo(Sphere.wrap(x() + by.x()), y() + by.y());
  }

  /** For a point, a span or another shape on the globe. */
  public final boolean touches(Shape other) {
    if (other instanceof Point) {
      return holds(other.x(), other.y());
    }
    if (other instanceof Rect span) {
      return overlaps(span) && touchesSpan(span);
    }
    GeoShape second = (GeoShape) other;
    if (!overlaps(second.boxes().get(0))
        && !overlaps(second.boxes().get(second.boxes().size() - 1))) {
      return false;
    }
    if (this instanceof Cap cap) {
      return second.isWithin(cap);
    }
    return second instanceof Cap cap ? isWithin(cap) : ZonePair.touches(zone(), second.zone());
  }

  /** In metres from its centre. Above the bound, any such number. */
  public final double distanceTo(Shape other, double bound) {
    return other instanceof GeoShape shape
        ? shape.metresFrom(x(), y(), bound)
        : Sphere.distance(x(), y(), other.x(), other.y());
  }

  @Override
  public final double leastDistance(
      double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
    return Sphere.leastDistance(x(), y(), minX, minY, maxX, maxY);
  }

  /** The same for a box of a drawing, which may run past 180 and on round the globe. */
  public final double leastDistanceToDrawn(double west, double south, double east, double north) {
    return Sphere.leastDistance(new Point(x(), y()), west, south, east, north, Double.MAX_VALUE);
  }

  /** Whether any of its boxes touches this one. */
  public final boolean overlaps(Rect box) {
    List<Rect> own = boxes();
    return own.get(0).overlaps(box) || (own.size() > 1 && own.get(1).overlaps(box));
  }

  /** Whether any of it is in a circle. */
  boolean isWithin(Cap cap) {
    return cap.radius() == 0
        ? holds(cap.x(), cap.y())
        : metresFrom(cap.x(), cap.y(), cap.radius()) <= cap.radius();
  }
}
