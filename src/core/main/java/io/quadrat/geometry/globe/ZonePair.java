package io.quadrat.geometry.globe;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.parts.Chain;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.PartsTouch;
import io.quadrat.geometry.parts.PieceSearch;
import io.quadrat.geometry.plane.Capsule;

/**
 * Touches and gaps between zones. Their lines and rings meet on the plane; only radii need the
 * sphere.
 */
public final class ZonePair {
  private ZonePair() {}

  /** Goes through the edges whose radii may come within so many metres of a box. */
  private abstract static class Nearest extends PieceSearch {
    final Shape near;
    final double radii;
    double least;

    Nearest(Shape near, double radii, double most) {
      this.near = near;
      this.radii = radii;
      least = Double.POSITIVE_INFINITY;
      bound = Math.min(Double.MAX_VALUE, most + radii);
    }

    @Override
    protected double rank(
        double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
      return Sphere.leastDistance(near, minX, minY, maxX, maxY, bound);
    }

    double radius() {
      return ((Chain) requireNonNull(part)).radius();
    }

    /** The greatest gap that is still of use. */
    double most() {
      return bound - radii;
    }

    void found(double gap) {
      least = Math.min(least, gap);
      bound = Math.min(bound, least + radii);
    }
  }

  static boolean touches(Zone a, Zone b) {
    return coresTouch(a, b)
        || (a.composite().figure().metres() + b.composite().figure().metres() > 0
            && edgeGap(a, b, 0) <= 0);
  }

  /** In metres, or 0 if they touch. */
  public static double gap(Zone a, Zone b) {
    return coresTouch(a, b) ? 0 : Math.max(0, edgeGap(a, b, Double.MAX_VALUE));
  }

  /**
   * Between the edges of a drawing and one more, less their radii. Above the most, any such number.
   */
  public static double gap(Composite drawn, Capsule edge, double edgeRadius, double most) {
    Nearest search =
        new Nearest(edge, drawn.figure().metres() + edgeRadius, most) {
          @Override
          protected void offer(Shape piece) {
            double both = radius() + edgeRadius;
            found(Arcs.distance(edge, (Capsule) piece, most() + both) - both);
          }
        };
    search.run(drawn);
    return search.least;
  }

  private static boolean coresTouch(Zone a, Zone b) {
    return a.drawnOver(b.composite()).stream()
        .anyMatch(copy -> PartsTouch.test(b.composite(), copy));
  }

  /** Between their edges, less their radii. It stops at the first that is not above 0. */
  public static double edgeGap(Zone a, Zone b, double most) {
    boolean fewer = a.composite().figure().vertices() <= b.composite().figure().vertices();
    Composite small = (fewer ? a : b).composite();
    Composite large = (fewer ? b : a).composite();
    Nearest search =
        new Nearest(large, small.figure().metres() + large.figure().metres(), most) {
          @Override
          protected void offer(Shape piece) {
            found(gap(large, (Capsule) piece, radius(), most()));
            if (least <= 0) {
              stop();
            }
          }
        };
    search.run(small);
    return search.least;
  }
}
