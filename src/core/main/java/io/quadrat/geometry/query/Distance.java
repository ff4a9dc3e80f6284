package io.quadrat.geometry.query;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.globe.GeoShape;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.parts.PieceSearch;
import io.quadrat.geometry.plane.FlatTouch;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.geometry.solid.Solid;
import io.quadrat.geometry.solid.SolidTouch;
import org.jspecify.annotations.Nullable;

/** From a point to the nearest part of any shape. */
final class Distance {
  private Distance() {}

  /** From the centre of a shape, in its own space. Above the bound, any such number. */
  static double fromCentre(Shape from, Shape shape, double bound) {
    if (from instanceof GeoShape onGlobe) {
      return onGlobe.distanceTo(shape, bound);
    }
    if (from instanceof Ball centre && shape instanceof Ball ball) {
      return Math.max(0, Math.sqrt(centre.squaredGap(ball)) - ball.radius());
    }
    return from(from.x(), from.y(), from.z(), shape, bound);
  }

  /** On the plane or in space. Above the bound, any such number. */
  static double from(double x, double y, double z, Shape shape, double bound) {
    if (shape instanceof Point point) {
      return Math.sqrt((x - point.x()) * (x - point.x()) + (y - point.y()) * (y - point.y()));
    }
    if (shape instanceof Solid solid) {
      return SolidTouch.distance(new Vec(x, y, z), solid);
    }
    if (shape instanceof Composite composite) {
      return composite.encloses(x, y)
          ? 0
          : new NearestPiece(new Vec(x, y, z), composite, bound).distance;
    }
    return FlatTouch.distance(x, y, shape);
  }

  /** Finds the piece that is nearest to a point, if one is within a bound. */
  static final class NearestPiece extends PieceSearch {
    double distance = Double.POSITIVE_INFINITY;
    @Nullable Shape piece;
    private final Vec point;
    private final double slack;

    NearestPiece(Vec point, Composite shape, double most) {
      this.point = point;
      slack = Convex.graze(shape, shape);
      bound = Math.min(Double.MAX_VALUE, most + slack);
      run(shape);
    }

    @Override
    protected double rank(
        double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
      return Bounds.distance(point.x(), point.y(), point.z(), minX, minY, minZ, maxX, maxY, maxZ);
    }

    @Override
    protected void offer(Shape offered) {
      double own = from(point.x(), point.y(), point.z(), offered, bound);
      if (own < distance) {
        distance = own;
        piece = offered;
        bound = own == 0 ? -1 : Math.min(bound, own + slack);
      }
    }
  }
}
