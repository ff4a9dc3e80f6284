package io.quadrat.geometry.query;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.GeoShape;
import io.quadrat.geometry.globe.Zone;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.plane.Box;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.plane.Polygon;
import io.quadrat.geometry.solid.Cuboid;
import io.quadrat.geometry.solid.SolidCapsule;
import java.util.List;

/** Questions about any region, be it a shape of any space or a sweep. */
public final class Regions {
  private Regions() {}

  public static boolean touches(Region region, Shape shape) {
    return region instanceof Sweep sweep ? sweep.touches(shape) : Touch.test((Shape) region, shape);
  }

  /** Whether it touches a world's bounds. */
  public static boolean reaches(Region region, Rect bounds) {
    if (region instanceof Sweep sweep) {
      return sweep.reaches(bounds);
    }
    Shape shape = (Shape) region;
    boolean inside =
        Figures.compositeOf(shape) == null
            ? bounds.holds(shape.x(), shape.y())
            : bounds.covers(shape);
    return inside || Touch.test(shape, bounds);
  }

  /** From its centre to the nearest part of a shape, or for a sweep along its way. */
  public static double distance(Region region, Shape shape) {
    return distance(region, shape, Double.MAX_VALUE);
  }

  /** The same, but above the bound any such number. */
  public static double distance(Region region, Shape shape, double bound) {
    return region instanceof Sweep sweep
        ? sweep.distanceTo(shape, bound)
        : Distance.fromCentre((Shape) region, shape, bound);
  }

  /** How far to grow a box, so that rounding in a test of this region cannot decide against it. */
  public static double slack(Region region) {
    if (region instanceof GeoShape) {
      return 1e-9;
    }
    Rect box = region.boxes().get(0);
    double height =
        Double.isInfinite(region.maxZ()) ? 0 : Math.abs(region.minZ()) + Math.abs(region.maxZ());
    return 1e-11 * (Math.abs(box.x()) + Math.abs(box.y()) + box.width() + box.height() + height)
        + 1e-150;
  }

  /** Boxes that reach every shape whose computed {@link #distance} is at most this. */
  public static List<Rect> reach(Region centre, double distance) {
    if (centre instanceof Sweep sweep) {
      return List.of(sweep.boxUpTo(distance).grown(slack(sweep)));
    }
    double radius = distance + 1e-12 * (distance + Math.abs(centre.x()) + Math.abs(centre.y()));
    return (centre instanceof GeoShape
            ? new Cap(centre.x(), centre.y(), radius)
            : new Circle(centre.x(), centre.y(), radius))
        .boxes();
  }

  /**
   * Whether a region may fill little of its bounding box: it has many pieces, or is long, thin and
   * askew.
   */
  public static boolean isSparse(Region region) {
    double area;
    if (region instanceof Sweep sweep) {
      Rect start = sweep.shape().bounds();
      area =
          start.width() * start.height()
              + start.width() * Math.abs(sweep.motion().y())
              + start.height() * Math.abs(sweep.motion().x());
    } else if (region instanceof Capsule capsule) {
      area =
          2
              * capsule.radius()
              * (capsule.maxX() - capsule.minX() + capsule.maxY() - capsule.minY());
    } else if (region instanceof Box box) {
      area = 4 * box.halfWidth() * box.halfHeight();
    } else if (region instanceof Polygon polygon) {
      area = polygon.area();
    } else {
      return region instanceof Composite
          || region instanceof Zone
          || region instanceof SolidCapsule
          || region instanceof Cuboid;
    }
    Rect box = region.boxes().get(0);
    return area < box.width() * box.height() / 4;
  }

  /** A stored shape as a query region. */
  public static Shape of(Shape shape, boolean geographic) {
    return geographic && shape instanceof Point ? new Cap(shape.x(), shape.y(), 0) : shape;
  }
}
