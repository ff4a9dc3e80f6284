package io.quadrat.geometry.character;

import io.quadrat.geometry.Impact;
import io.quadrat.geometry.Regions;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a character wants to move.
 *
 * @param up a unit vector, or null in a top-down game, which has no ground
 * @param skin the gap kept to surfaces
 * @param maxSlope the steepest ground that it climbs, in radians
 * @param stepHeight the highest ledge that it walks onto
 */
public record Slide(Vec motion, @Nullable Vec up, double skin, double maxSlope, double stepHeight) {
  /**
   * Where it got to.
   *
   * @param met the first touch of each obstacle, by its place in the list, in the order of meeting
   */
  public record Outcome(Vec motion, boolean grounded, Map<Integer, Impact> met) {}

  /** Throws {@link Surroundings.Unknown} if it gets beyond what is known of them. */
  public Outcome run(Shape mover, Surroundings surroundings) {
    return new Controller(this, new Probe(this, mover, surroundings)).run();
  }

  /** The box that most slides stay within. */
  public Shape firstBox(Shape mover) {
    return Regions.boxAround(
        mover,
        mover,
        Math.min(motion.length(), Probe.firstReach(this, mover))
            + stepHeight
            + 16 * skin
            + mover.size() / 16);
  }
}
