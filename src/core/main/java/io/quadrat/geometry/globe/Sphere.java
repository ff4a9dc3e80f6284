package io.quadrat.geometry.globe;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Point;
import java.util.List;

/** The Earth as a sphere. Positions are longitude and latitude in degrees; lengths are metres. */
public final class Sphere {
  public static final double RADIUS = 6_371_008.8;
  public static final double METRES_PER_DEGREE = RADIUS * Math.PI / 180;
  public static final Rect GLOBE = new Rect(-180, -90, 180, 90);

  private Sphere() {}

  /** The great-circle distance, by the haversine formula. */
  public static double distance(double lon1, double lat1, double lon2, double lat2) {
    double north = Math.sin(Math.toRadians(lat2 - lat1) / 2);
    double east = Math.sin(Math.toRadians(wrap(lon2 - lon1)) / 2);
    double haversine = north * north + cos(lat1) * cos(lat2) * east * east;
    return 2 * RADIUS * Math.asin(Math.min(1, Math.sqrt(haversine)));
  }

  /**
   * A little less than the distance to the nearest point of a box, which may reach past the globe.
   */
  static double leastDistance(
      double lon, double lat, double west, double south, double east, double north) {
    // Near the far side of the globe, the haversine keeps only half its digits.
    return distance(lon, lat, west, south, east, north) * (1 - 1e-7);
  }

  /**
   * A little less than the distance between a shape's box and another. Both may reach past the
   * globe. Above the bound, any such number.
   */
  public static double leastDistance(
      Shape a, double west, double south, double east, double north, double bound) {
    double up = Math.max(0, Math.max(south - a.maxY(), a.minY() - north));
    double across =
        Math.abs(wrap((west + east - a.minX() - a.maxX()) / 2))
            - (east - west + a.maxX() - a.minX()) / 2
            - 1e-12;
    if (across <= 0 || up * METRES_PER_DEGREE > bound) {
      return up * METRES_PER_DEGREE * (1 - 1e-7);
    }
    double northward = Math.sin(Math.toRadians(up) / 2);
    double eastward = Math.sin(Math.toRadians(across) / 2);
    double squeeze =
        cos(Math.min(90, Math.max(-south, north)))
            * cos(Math.min(90, Math.max(-a.minY(), a.maxY())));
    return 2
        * RADIUS
        * Math.asin(Math.min(1, Math.sqrt(northward * northward + squeeze * eastward * eastward)))
        * (1 - 1e-7);
  }

  /** No point of a box is farther than this from its middle. */
  public static double reach(Rect box) {
    return Vec.length(
            box.width() * cos(Math.min(90, Math.abs(Point.nearestIn(box, 0, 0).y()))), box.height())
        / 2
        * METRES_PER_DEGREE;
  }

  /** Where a great circle leads from a place, by a bearing in radians from north. */
  public static Vec destination(double lon, double lat, double bearing, double metres) {
    Vec from = unit(lon, lat);
    Vec east = new Vec(-Math.sin(Math.toRadians(lon)), Math.cos(Math.toRadians(lon)), 0);
    Vec heading = from.cross(east).times(Math.cos(bearing)).plus(east, Math.sin(bearing));
    Vec to = from.times(Math.cos(metres / RADIUS)).plus(heading, Math.sin(metres / RADIUS));
    return new Vec(
        Math.toDegrees(Math.atan2(to.y(), to.x())),
        Math.toDegrees(Math.atan2(to.z(), Vec.length(to.x(), to.y()))),
        0);
  }

  /** A place as a point of the unit sphere. */
  static Vec unit(double lon, double lat) {
    double cos = cos(lat);
    double east = Math.toRadians(lon);
    return new Vec(cos * Math.cos(east), cos * Math.sin(east), Math.sin(Math.toRadians(lat)));
  }

  /** To the nearest point of a box. */
  static double distance(double lon, double lat, Rect box) {
    return distance(lon, lat, box.minX(), box.minY(), box.maxX(), box.maxY());
  }

  private static double distance(
      double lon, double lat, double west, double south, double east, double north) {
    double minY = Math.max(-90, south);
    double maxY = Math.min(90, north);
    double turn = 0;
    if (lon < west || lon > east) {
      turn =
          Math.min(
              Math.abs(wrap(Math.max(-180, west) - lon)),
              Math.abs(wrap(Math.min(180, east) - lon)));
    }
    double distance;
    if (turn == 0) {
      distance = Math.max(0, Math.max(minY - lat, lat - maxY)) * METRES_PER_DEGREE;
    } else if (turn < 90) {
      // The latitude at which the nearer meridian passes closest.
      double closest =
          Math.toDegrees(Math.atan2(Math.sin(Math.toRadians(lat)), cos(lat) * cos(turn)));
      distance = distance(0, lat, turn, Math.max(minY, Math.min(maxY, closest)));
    } else {
      distance = Math.min(distance(0, lat, turn, minY), distance(0, lat, turn, maxY));
    }
    return distance;
  }

  /** Exactly 0 at a pole, where all longitudes are one place. */
  public static double cos(double latitude) {
    return Math.abs(latitude) == 90 ? 0 : Math.cos(Math.toRadians(latitude));
  }

  /** The same meridian within -180 to 180. */
  public static double wrap(double longitude) {
    return Math.abs(longitude) <= 180 ? longitude : Math.IEEEremainder(longitude, 360);
  }

  /**
   * The boxes that cover from west eastward to east. The antimeridian is both 180 and -180, so a
   * span that ends on it takes in both.
   */
  public static List<Rect> boxes(double west, double south, double east, double north) {
    double minY = Math.max(-90, Math.min(90, south));
    double maxY = Math.max(-90, Math.min(90, north));
    double from = wrap(west);
    double to = wrap(east);
    if (east - west >= 360) {
      return List.of(new Rect(-180, minY, 180, maxY));
    }
    if (from > to) {
      return List.of(new Rect(from, minY, 180, maxY), new Rect(-180, minY, to, maxY));
    }
    Rect box = new Rect(from, minY, to, maxY);
    if ((from == -180) == (to == 180)) {
      return List.of(box);
    }
    double twin = to == 180 ? -180 : 180;
    return List.of(box, new Rect(twin, minY, twin, maxY));
  }
}
