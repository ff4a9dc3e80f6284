package io.quadrat.geometry.character;

import io.quadrat.geometry.Impact;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.Convex;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a character wants to move.
 *
 * @param up a unit vector, or null in a top-down game, which has no ground
 * @param skin the gap kept to surfaces
 * @param maxSlope the steepest ground that it climbs, in radians
 * @param stepHeight the highest ledge that it walks onto
 * @param snap the deepest drop that it follows without leaving the ground
 * @param dropThrough whether it passes through one-way obstacles
 */
public record Slide(
    Vec motion,
    @Nullable Vec up,
    double skin,
    double maxSlope,
    double stepHeight,
    double snap,
    boolean dropThrough) {

  /** What a character stands on. */
  public record Ground(long id, String key, Vec normal) {}

  /**
   * Where it got to.
   *
   * @param crushed whether it overlaps something, with no room to get out
   * @param met the first touch of each obstacle, by its id, in the order of meeting
   */
  public record Outcome(
      Vec motion, @Nullable Ground ground, boolean crushed, Map<Long, Impact> met) {}

  public Slide by(Vec other) {
    return new Slide(other, up, skin, maxSlope, stepHeight, snap, dropThrough);
  }

  /** Throws {@link Surroundings.Unknown} if it gets beyond what is known of them. */
  public Outcome run(Shape body, Surroundings surroundings) {
    return run(body, surroundings, Vec.ZERO);
  }

  /** The same for a body that is being pressed by a motion, and is never freed against that. */
  public Outcome run(Shape body, Surroundings surroundings, Vec pressure) {
    return new Controller(this, new Probe(this, body, surroundings)).run(pressure);
  }

  public boolean overlaps(Shape body, Surroundings surroundings) {
    return new Probe(by(Vec.ZERO), body, surroundings).overlaps(Vec.ZERO);
  }

  /** The box that most slides stay within. */
  public Shape firstBox(Shape body) {
    return Convex.boxAround(body, body, reach(body) + Math.max(stepHeight, snap) + body.size() / 4);
  }

  /** How far around the body it looks to begin with. A longer motion looks further as it goes. */
  double reach(Shape body) {
    return 1.25 * Math.min(motion.length(), 2 * body.size() + 100 * skin) + 4 * skin;
  }
}
