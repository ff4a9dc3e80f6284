package io.quadrat.geometry.solid;

import io.quadrat.geometry.Vec;

/**
 * The distance between the cores of two solids, after Gilbert, Johnson and Keerthi. It works on
 * their Minkowski difference: the moves of the first that make it touch the second.
 */
final class Gjk {
  private static final int MOST_STEPS = 64;

  final Simplex simplex;
  final double rounding;
  private final Solid moving;
  private final Solid fixed;
  private final Vec origin;
  private final Vec movingOrigin;

  /** The first has moved by an offset. */
  Gjk(Solid moving, Vec offset, Solid fixed, double rounding) {
    this.moving = moving;
    this.fixed = fixed;
    this.rounding = rounding;
    origin = fixed.centre();
    movingOrigin = origin.minus(offset);
    simplex = new Simplex(rounding);
  }

  Vec support(Vec direction) {
    return fixed
        .support(direction, origin)
        .minus(moving.support(direction.times(-1), movingOrigin));
  }

  /**
   * From the first core to the second. It stops early once they are surely farther apart than
   * enough.
   */
  Vec run(double enough) {
    Vec direction = moving.centre().minus(movingOrigin);
    double distance = Double.POSITIVE_INFINITY;
    for (int step = 0; step < MOST_STEPS && distance > rounding / 2; step++) {
      Vec corner = fixed.support(direction, origin);
      Vec point = corner.minus(moving.support(direction.times(-1), movingOrigin));
      if (step > 0) {
        double least = point.dot(simplex.nearest) / distance;
        if (least > enough || distance - least <= rounding / 2 || simplex.has(point)) {
          break;
        }
      }
      simplex.add(point, corner);
      distance = simplex.nearest.length();
      direction = simplex.nearest.times(-1);
    }
    return simplex.nearest;
  }

  /** After a run, the point of the second core that is nearest to the first. */
  Vec witness() {
    return simplex.witness().plus(origin);
  }
}
