package io.quadrat.geometry;

import java.util.List;

/** Operations that planar and geographic regions share. */
public final class Regions {
  private Regions() {}

  /** All within a distance of a region's centre, in that region's own space. */
  public static Region around(Region centre, double distance) {
    if (centre instanceof GeoRegion) {
      return new Cap(centre.x(), centre.y(), distance);
    }
    return centre instanceof Ball ball
        ? new Ball(ball.centre(), distance)
        : new Circle(centre.x(), centre.y(), distance);
  }

  /** How far to grow a box, so that rounding in a test of this region cannot decide against it. */
  public static double slack(Region region) {
    if (region instanceof GeoRegion) {
      return 1e-9;
    }
    Rect box = region.boxes().get(0);
    return 1e-11 * (Math.abs(box.x()) + Math.abs(box.y()) + box.width() + box.height()) + 1e-150;
  }

  /** Boxes that reach every shape whose computed {@link Region#distanceTo} is at most this. */
  public static List<Rect> reach(Region centre, double distance) {
    if (centre instanceof Sweep sweep) {
      return List.of(sweep.boxUpTo(distance).grown(slack(sweep)));
    }
    double rounding = 1e-12 * (distance + Math.abs(centre.x()) + Math.abs(centre.y()));
    return around(centre, distance + rounding).boxes();
  }

  /**
   * Whether a planar region is long, thin and askew, so that it fills little of its bounding box.
   */
  public static boolean isSlanted(Region region) {
    double area;
    if (region instanceof Sweep sweep) {
      Rect start = sweep.shape().bounds();
      area =
          start.width() * start.height()
              + start.width() * Math.abs(sweep.dy())
              + start.height() * Math.abs(sweep.dx());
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
      return false;
    }
    Rect box = region.boxes().get(0);
    return area < box.width() * box.height() / 4;
  }

  /** A stored shape as a query region. */
  public static Region of(Shape shape, boolean geographic) {
    return geographic ? new Cap(shape.x(), shape.y(), 0) : shape;
  }

  /** Whether a region can have hits in these bounds. */
  public static boolean reaches(Region region, Rect bounds) {
    // A geographic hit is a point in both, which proves that they touch.
    return region instanceof GeoRegion
        || bounds.holds(region.x(), region.y())
        || region.touches(bounds);
  }
}
