package io.quadrat.geometry.character;

import io.quadrat.geometry.Impact;
import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Regions;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.PieceSearch;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.query.Convex;
import io.quadrat.geometry.query.Penetrations;
import io.quadrat.geometry.query.Sweep;
import io.quadrat.geometry.solid.Ball;
import org.jspecify.annotations.Nullable;

/** Feels a character's surroundings. Places are offsets from where it starts. */
final class Probe {
  /** A length that is only rounding. */
  final double tiny;

  private final Slide slide;
  private final Shape mover;
  private final Surroundings surroundings;

  /**
   * What stops a motion.
   *
   * @param share how much of the motion keeps the skin
   */
  record Stop(int obstacle, double share, Impact impact) {
    Vec normal() {
      return impact.normal();
    }
  }

  Probe(Slide slide, Shape mover, Surroundings surroundings) {
    this.slide = slide;
    this.mover = mover;
    this.surroundings = surroundings;
    tiny = 1e-10 * (mover.magnitude() + slide.motion().length()) + 1e-150;
  }

  /**
   * A cast looks this far first and then twice as far each time, so that one which is soon stopped
   * fetches little.
   */
  static double firstReach(Slide slide, Shape mover) {
    return Math.max(4 * mover.size() + 100 * slide.skin(), slide.motion().length() / 1024);
  }

  Shape mover() {
    return mover;
  }

  /** Null if the whole motion keeps the skin. */
  @Nullable Stop cast(Vec from, Vec motion) {
    double length = motion.length();
    // What is only just beyond the end still takes the skin away.
    Stop stop = length <= tiny ? null : first(at(from), motion.unit(), length + 4 * slide.skin());
    if (stop == null) {
      return null;
    }
    double free = stop.impact.distance() - slide.skin() / -motion.unit().dot(stop.normal());
    return free >= length
        ? null
        : new Stop(stop.obstacle, free > 0 ? free / length : 0, stop.impact);
  }

  /** What it would touch within a distance, whatever the skin. */
  @Nullable Stop feel(Vec from, Vec direction, double distance) {
    return first(at(from), direction, distance);
  }

  /** The same for a ray from a place in the world. */
  @Nullable Stop ray(Vec from, Vec direction, double distance) {
    return first(
        mover.isSolid() ? Ball.at(from, 0) : new Point(from.x(), from.y()), direction, distance);
  }

  /** The way out of the deepest obstacle, or of the nearest within a margin. */
  @Nullable Penetration deepest(Vec at, double margin) {
    Shape shape = at(at);
    Shape box = Regions.boxAround(shape, shape, margin + tiny);
    surroundings.require(box);
    Penetration deepest = null;
    for (Shape obstacle : surroundings.obstacles()) {
      Penetration way =
          Regions.boxesTouch(box, obstacle)
              ? Penetrations.deepest(shape, obstacle, margin + tiny)
              : null;
      if (way != null && way.depth() > (deepest == null ? -margin : deepest.depth())) {
        deepest = way;
      }
    }
    return deepest;
  }

  /** How far the mover reaches from its centre along a unit vector. */
  double reach(Vec direction) {
    double[] most = {Double.NEGATIVE_INFINITY};
    PieceSearch.any(
        mover,
        mover,
        piece -> {
          most[0] =
              Math.max(
                  most[0],
                  piece.centre().minus(mover.centre()).dot(direction)
                      + Convex.reach(piece, direction));
          return false;
        });
    return most[0];
  }

  private Shape at(Vec offset) {
    return offset.equals(Vec.ZERO) ? mover : mover.shifted(offset);
  }

  private @Nullable Stop first(Shape shape, Vec direction, double distance) {
    for (double reach = 2 * firstReach(slide, mover) + tiny; ; reach *= 2) {
      Sweep sweep = new Sweep(shape, direction.times(Math.min(reach, distance)), true);
      Shape box = Regions.boxAround(shape, shape.shifted(sweep.motion()), tiny);
      surroundings.require(box);
      Sweep.First first = sweep.first(surroundings.obstacles(), box);
      if (first != null || reach >= distance) {
        return first == null ? null : new Stop(first.place(), 0, first.impact());
      }
    }
  }
}
