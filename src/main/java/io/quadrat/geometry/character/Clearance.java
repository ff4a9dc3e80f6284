package io.quadrat.geometry.character;

import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Vec;
import java.util.List;
import java.util.stream.Stream;

/** Frees a character that overlaps its surroundings, and gives it its skin where there is room. */
record Clearance(Slide slide, Probe probe, Footing footing) {
  private static final int MOST_PUSHES = 8;

  /** How often the distance doubles in the search for a free place. */
  private static final int FARTHEST = 12;

  /** The nearby place that is clear. */
  Vec from(Vec start) {
    Vec at = start;
    for (int push = 0; push < MOST_PUSHES; push++) {
      Penetration way = probe.deepest(at, slide.skin() * 0.999 - probe.tiny);
      if (way == null || way.depth() + slide.skin() <= probe.tiny) {
        return at;
      }
      if (way.depth() > probe.tiny) {
        at = at.plus(way.normal(), way.depth());
        continue;
      }
      Vec direction = directionFrom(way.normal());
      double distance = (slide.skin() + way.depth()) / direction.dot(way.normal());
      Probe.Stop opposite = probe.feel(at, direction, 2 * distance);
      if (opposite != null) {
        return at.plus(direction, opposite.impact().distance() / 2);
      }
      at = at.plus(direction, distance);
    }
    return isFree(at) ? at : escape(start);
  }

  /** Straight up from the ground and level from a steep slope, so that neither makes it creep. */
  private Vec directionFrom(Vec normal) {
    if (footing.isGentle(normal) && normal.dot(footing.up) > 0.25) {
      return footing.up;
    }
    return normal.dot(footing.up) > 0 && normal.across(footing.up).length() > 0.25
        ? normal.across(footing.up).unit()
        : normal;
  }

  /**
   * Deep among several obstacles, each pushes it into the next. It then looks along the axes, and
   * up first.
   */
  private Vec escape(Vec start) {
    List<Vec> directions =
        (probe.mover().isSolid()
                ? Stream.of(footing.up, Vec.X, Vec.Y, Vec.Z)
                : Stream.of(footing.up, Vec.X, Vec.Y))
            .filter(axis -> axis.length() > 0)
            .flatMap(axis -> Stream.of(axis, axis.times(-1)))
            .toList();
    double distance = probe.mover().size() / 4 + slide.skin() + probe.tiny;
    for (int doubling = 0; doubling < FARTHEST; doubling++, distance *= 2) {
      for (Vec direction : directions) {
        Vec free = start.plus(direction, distance);
        if (isFree(free)) {
          Probe.Stop back = probe.cast(free, start.minus(free));
          return back == null ? free : free.plus(start.minus(free), back.share());
        }
      }
    }
    return start;
  }

  private boolean isFree(Vec at) {
    Penetration way = probe.deepest(at, 0);
    return way == null || way.depth() <= probe.tiny;
  }
}
