package io.quadrat.geometry.character;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import java.util.function.BooleanSupplier;

/** When a one-way obstacle is solid to a body. The two lengths are those of its probe. */
record OneWayRule(Shape body, double deepestTouch, double leastGap) {
  /** It is solid to whatever meets it within 45 degrees of its direction. */
  private static final double SQUARELY = 0.7;

  /**
   * Whether a pair is solid on the side of its present plane.
   *
   * @param passing whether the body is in any one-way obstacle, which is costly to find out
   */
  boolean blocks(Pair pair, Vec direction, Vec from, Vec motion, BooleanSupplier passing) {
    double facing = pair.normal.dot(direction);
    if (facing < 1e-6
        || pair.gap(from) < deepestTouch
        || isAstride(pair, from)
        || Enclosure.test(body, from, pair.obstacle.shape(), leastGap)) {
      return false;
    }
    // Half way through a platform, the rim of its next piece must not catch a round body.
    return facing >= SQUARELY || (motion.dot(direction) < 0 && !passing.getAsBoolean());
  }

  /** Whether any of the body is behind a pair's plane. */
  private boolean isAstride(Pair pair, Vec at) {
    return at.minus(pair.point).dot(pair.normal) - Extent.of(body, pair.normal.times(-1))
        < deepestTouch;
  }
}
