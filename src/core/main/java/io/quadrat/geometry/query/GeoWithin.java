package io.quadrat.geometry.query;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.globe.Arcs;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.GeoShape;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.geometry.globe.Zone;
import io.quadrat.geometry.globe.ZonePair;
import io.quadrat.geometry.parts.BoxSearch;
import io.quadrat.geometry.parts.Chain;
import io.quadrat.geometry.parts.PieceSearch;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Point;
import io.quadrat.work.Deadline;

/** Whether a shape on the globe lies wholly within a region. */
final class GeoWithin {
  /** How finely a corridor's edge is followed, as a share of its radius. */
  private static final double FINEST = 1.0 / 256;

  private GeoWithin() {}

  static boolean test(GeoShape region, GeoShape shape) {
    Zone inner = shape.zone();
    Vec first = inner.composite().figure().parts().get(0).point(inner.composite().pose());
    if (!region.holds(Sphere.wrap(first.x()), first.y())) {
      return false;
    }
    if (region instanceof Cap cap) {
      return isInCircle(inner, cap);
    }
    Zone outer = region.zone();
    double metres = outer.composite().figure().metres();
    if (metres > 0) {
      return outer.equals(inner)
          || inner.boxes().stream().noneMatch(box -> sticksOut(inner, outer, box, metres * FINEST));
    }
    return Arrangement.covers(outer.drawnOver(inner.composite()), inner.composite())
        && keepsItsRadius(inner, outer);
  }

  private static boolean isInCircle(Zone shape, Cap cap) {
    PieceSearch outside =
        new BoxSearch(Rect.EVERYWHERE) {
          @Override
          protected void offer(Shape edge) {
            if (!Arcs.staysWithin(
                (Capsule) edge,
                cap.x(),
                cap.y(),
                cap.radius() - ((Chain) requireNonNull(part)).radius())) {
              stop();
            }
          }
        };
    outside.run(shape.composite());
    // Rings in the circle may still go around all that is outside it.
    return cap.radius() >= Math.PI * Sphere.RADIUS
        || (!outside.hasStopped() && !shape.holds(Sphere.wrap(cap.x() + 180), -cap.y()));
  }

  /** Whether no border of the region comes nearer to the shape's lines than their radii. */
  private static boolean keepsItsRadius(Zone shape, Zone region) {
    double metres = shape.composite().figure().metres();
    PieceSearch border =
        new PieceSearch() {
          @Override
          protected double rank(
              double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
            return Sphere.leastDistance(shape.composite(), minX, minY, maxX, maxY, metres) < metres
                ? 0
                : SKIP;
          }

          @Override
          protected void offer(Shape piece) {
            Capsule edge = (Capsule) piece;
            if (ZonePair.gap(shape.composite(), edge, 0, 0) < -1e-6 && !isSeam(edge, region)) {
              stop();
            }
          }
        };
    border.run(region.composite());
    return !border.hasStopped();
  }

  /** Between two parts, as where a region is cut at the antimeridian. */
  private static boolean isSeam(Capsule edge, Zone region) {
    Vec side = new Vec(edge.y1() - edge.y2(), edge.x2() - edge.x1(), 0).unit().times(1e-9);
    return Math.abs(edge.y()) == 90
        || (region.holds(Sphere.wrap(edge.x() + side.x()), edge.y() + side.y())
            && region.holds(Sphere.wrap(edge.x() - side.x()), edge.y() - side.y()));
  }

  /** Looks in ever smaller boxes for a part of the shape that is outside the region. */
  private static boolean sticksOut(Zone shape, Zone region, Rect box, double finest) {
    Deadline.checkpoint();
    Cover covered = shape.cover(box) == Cover.NONE ? Cover.ALL : region.cover(box);
    if (covered == Cover.ALL) {
      return false;
    }
    if (covered == Cover.NONE || Sphere.reach(box) < Math.max(1e-3, finest)) {
      return covered == Cover.NONE && shape.touches(box);
    }
    boolean wide = box.width() * Sphere.cos(Point.nearestIn(box, 0, 0).y()) > box.height();
    return sticksOut(
            shape,
            region,
            new Rect(
                box.minX(), box.minY(), wide ? box.x() : box.maxX(), wide ? box.maxY() : box.y()),
            finest)
        || sticksOut(
            shape,
            region,
            new Rect(
                wide ? box.x() : box.minX(), wide ? box.minY() : box.y(), box.maxX(), box.maxY()),
            finest);
  }
}
