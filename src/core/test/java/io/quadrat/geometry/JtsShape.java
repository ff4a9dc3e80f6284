package io.quadrat.geometry;

import io.quadrat.geometry.plane.Box;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.plane.Polygon;
import java.util.Arrays;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.util.AffineTransformation;

/** A flat shape as a convex core and a radius. It reads only the numbers that one was made of. */
record JtsShape(Geometry core, double radius) {
  private static final GeometryFactory JTS = new GeometryFactory();

  static JtsShape of(Shape shape) {
    if (shape instanceof Point point) {
      return hull(0, point.x(), point.y());
    }
    if (shape instanceof Circle circle) {
      return hull(circle.radius(), circle.x(), circle.y());
    }
    if (shape instanceof Capsule c) {
      return hull(c.radius(), c.x1(), c.y1(), c.x2(), c.y2());
    }
    if (shape instanceof Rect r) {
      return hull(
          0, r.minX(), r.minY(), r.maxX(), r.minY(), r.maxX(), r.maxY(), r.minX(), r.maxY());
    }
    return hull(0, shape instanceof Box box ? corners(box) : ((Polygon) shape).original());
  }

  JtsShape shifted(double dx, double dy) {
    return new JtsShape(AffineTransformation.translationInstance(dx, dy).transform(core), radius);
  }

  double gap(JtsShape other) {
    return core.distance(other.core) - radius - other.radius;
  }

  /** For {@link RandomShapes#onLattice}, where a gap is either 0 or far above this tolerance. */
  boolean touches(JtsShape other) {
    return gap(other) <= 1e-9;
  }

  private static double[] corners(Box box) {
    double[] xy = new double[8];
    for (int corner = 0; corner < 4; corner++) {
      double w = corner % 2 == 0 ? box.halfWidth() : -box.halfWidth();
      double h = corner < 2 ? box.halfHeight() : -box.halfHeight();
      xy[2 * corner] = box.x() + w * box.axisX() - h * box.axisY();
      xy[2 * corner + 1] = box.y() + w * box.axisY() + h * box.axisX();
    }
    return xy;
  }

  private static JtsShape hull(double radius, double... xy) {
    Coordinate[] points = new Coordinate[xy.length / 2];
    Arrays.setAll(points, i -> new Coordinate(xy[2 * i], xy[2 * i + 1]));
    return new JtsShape(JTS.createMultiPointFromCoords(points).convexHull(), radius);
  }
}
