package io.quadrat.games;

import io.quadrat.geometry.Vec;
import io.quadrat.v1.Shape;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A shape as the node is told it, and its surface as the referee sees it.
 *
 * @param closed whether the facets have an inside
 */
record Form(Shape shape, Vec centre, List<Facet> facets, boolean closed, Vec low, Vec high) {
  private static final Vec ASKEW = new Vec(0.8137, 0.5529, 0.1793);

  static Form of(Shape shape, Vec centre, List<Facet> facets, boolean closed) {
    Vec low = facets.get(0).low();
    Vec high = facets.get(0).high();
    for (Facet facet : facets) {
      low = Facet.least(low, facet.low());
      high = Facet.most(high, facet.high());
    }
    return new Form(
        shape, centre == null ? low.plus(high).times(0.5) : centre, facets, closed, low, high);
  }

  Form movedTo(Vec to) {
    return mapped(point -> point.minus(centre).plus(to));
  }

  Form mapped(UnaryOperator<Vec> map) {
    return of(
        shape, map.apply(centre), facets.stream().map(facet -> facet.mapped(map)).toList(), closed);
  }

  double size() {
    return high.minus(low).length();
  }

  boolean isNear(Form other, double reach) {
    return Facet.boxesWithin(low, high, other.low, other.high, reach);
  }

  /** Between the surfaces, up to a reach. Where neither is round, an overlap gives 0. */
  double gap(Form other, double reach) {
    return gap(other, reach, Double.NEGATIVE_INFINITY);
  }

  boolean isWithin(Form other, double reach) {
    return gap(other, reach, reach) < reach;
  }

  private double gap(Form other, double reach, double enough) {
    double least = reach;
    for (int i = 0;
        i < other.facets.size() && least >= enough && (i > 0 || isNear(other, reach));
        i++) {
      Facet theirs = other.facets.get(i);
      if (Facet.boxesWithin(low, high, theirs.low(), theirs.high(), Math.max(0, least))) {
        for (Facet own : facets) {
          if (least >= enough && own.mayBeWithin(theirs, Math.max(0, least))) {
            least = Math.min(least, own.gap(theirs));
          }
        }
      }
    }
    return least;
  }

  /** Whether either is wholly inside the other, if their surfaces are apart. */
  boolean nests(Form other, boolean flat) {
    return holds(other.facets.get(0).corners().get(0), flat)
        || other.holds(facets.get(0).corners().get(0), flat);
  }

  private boolean holds(Vec point, boolean flat) {
    if (!closed || !Facet.boxesWithin(point, point, low, high, 0)) {
      return false;
    }
    Vec far = point.plus(flat ? ASKEW.across(Vec.Z) : ASKEW, 2 * size());
    return facets.stream().filter(facet -> facet.pierced(point, far, flat) != null).count() % 2
        == 1;
  }
}
