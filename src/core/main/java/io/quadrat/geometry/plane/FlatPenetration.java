package io.quadrat.geometry.plane;

import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;

/**
 * The way out, or the gap, between two convex shapes of the plane, from their Minkowski difference.
 */
public final class FlatPenetration {
  private FlatPenetration() {}

  public static Penetration of(Shape moving, Shape fixed) {
    MinkowskiDifference difference = new MinkowskiDifference(moving, fixed);
    // The way out is square to an edge, or straight away from a corner. Equal centres have neither.
    DoubleArrayList ways = difference.normals();
    for (int i = 0; i < difference.size; i++) {
      double length = Vec.length(difference.xs[i], difference.ys[i]);
      if (length > 0) {
        ways.add(-difference.xs[i] / length);
        ways.add(-difference.ys[i] / length);
      }
    }
    int best = -1;
    double least = difference.support(1, 0);
    for (int i = 0; i < ways.size(); i += 2) {
      double reach = difference.support(ways.getDouble(i), ways.getDouble(i + 1));
      best = reach < least ? i : best;
      least = Math.min(least, reach);
    }
    return new Penetration(
        best < 0 ? Vec.X : new Vec(ways.getDouble(best), ways.getDouble(best + 1), 0),
        least + difference.radius);
  }
}
