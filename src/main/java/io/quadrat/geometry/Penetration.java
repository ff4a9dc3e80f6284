package io.quadrat.geometry;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;

/**
 * The shortest way out: moving one shape along the unit normal by the depth leaves it only touching
 * the other.
 */
public record Penetration(double normalX, double normalY, double depth) {
  /**
   * For shapes that do not touch, the depth is 0 and the normal points from the fixed one to the
   * other.
   */
  public static Penetration of(Shape moving, Shape fixed) {
    Difference difference = new Difference(moving, fixed);
    // The way out is square to an edge, or straight away from a corner. Equal centres have neither.
    DoubleArrayList ways = DoubleArrayList.wrap(difference.normals());
    for (int i = 0; i < difference.size; i++) {
      double length = Math.hypot(difference.xs[i], difference.ys[i]);
      if (length > 0) {
        ways.add(-difference.xs[i] / length);
        ways.add(-difference.ys[i] / length);
      }
    }
    Penetration best = new Penetration(1, 0, difference.support(1, 0));
    for (int i = 0; i < ways.size(); i += 2) {
      double reach = difference.support(ways.getDouble(i), ways.getDouble(i + 1));
      best =
          reach < best.depth
              ? new Penetration(ways.getDouble(i), ways.getDouble(i + 1), reach)
              : best;
    }
    return new Penetration(best.normalX, best.normalY, Math.max(0, best.depth + difference.radius));
  }
}
