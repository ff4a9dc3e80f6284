package io.quadrat.geometry.character;

import io.quadrat.geometry.Vec;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a character can stand on, and step onto. In a top-down game that is nothing. */
final class Footing {
  private static final int TRIES_TO_STEP = 4;

  /** Zero in a top-down game. */
  final Vec up;

  private final Slide slide;
  private final Probe probe;
  private final double leastUpward;

  Footing(Slide slide, Probe probe) {
    this.slide = slide;
    this.probe = probe;
    up = Objects.requireNonNullElse(slide.up(), Vec.ZERO);
    leastUpward = Math.max(1e-6, Math.cos(slide.maxSlope()) - 1e-9);
  }

  boolean isGentle(Vec normal) {
    return normal.dot(up) >= leastUpward;
  }

  /**
   * Whether a round character rests on the edge of level ground, which its own slant makes seem
   * steep.
   */
  boolean isLedge(Probe.Stop stop, Vec at) {
    return heightOf(stop) - soleAt(at) <= slide.stepHeight() + probe.tiny && hasLevelTop(stop);
  }

  /** The ground within the skin below a place, and so much more. */
  Probe.@Nullable Stop under(Vec at, double more) {
    // Seen from straight above, the skin over a slope is longer.
    double reach = slide.skin() * (1 + 1 / Math.max(0.25, leastUpward)) + more + 16 * probe.tiny;
    Probe.Stop stop = slide.up() == null ? null : probe.feel(at, up.times(-1), reach);
    return stop != null && (isGentle(stop.normal()) || isLedge(stop, at)) ? stop : null;
  }

  /**
   * Goes up, forward and down. Null unless that ends on a ledge that is low enough, or beyond it.
   */
  @Nullable Vec step(Vec at, Vec flat, double hovering) {
    Probe.Stop ground = slide.stepHeight() == 0 ? null : under(at, hovering);
    if (ground == null) {
      return null;
    }
    double floor = Math.max(heightOf(ground), soleAt(at) - ground.impact().distance());
    Vec top = reached(at, up.times(slide.stepHeight()));
    Vec heading = flat.unit();
    double least = 2 * slide.skin() + 16 * probe.tiny;
    double forward = Math.max(least, Math.min(flat.length(), probe.reach(heading) + least));
    for (int tries = 0; tries < TRIES_TO_STEP && forward >= least; tries++, forward /= 2) {
      Vec over = reached(top, heading.times(forward));
      if (over.minus(top).length() < least / 2) {
        return null;
      }
      Vec drop = up.times(at.minus(top).dot(up));
      Probe.Stop landing = probe.cast(over, drop);
      if (landing == null) {
        return over.plus(drop);
      }
      if (heightOf(landing) - floor <= slide.stepHeight() + probe.tiny
          && (isGentle(landing.normal()) || hasLevelTop(landing))) {
        return over.plus(drop, landing.share());
      }
    }
    return null;
  }

  /** Drops a short ray just behind the point that was touched. */
  private boolean hasLevelTop(Probe.Stop stop) {
    if (stop.normal().dot(up) <= 1e-6) {
      return false;
    }
    double inward = probe.mover().size() / 1024 + 64 * probe.tiny;
    double above = inward * (0.1 + Math.min(16, Math.tan(slide.maxSlope())));
    Vec from = stop.impact().point().plus(stop.normal().across(up).unit(), -inward).plus(up, above);
    Probe.Stop top = probe.ray(from, up.times(-1), 2 * above);
    return top != null && top.impact().distance() > 0 && isGentle(top.normal());
  }

  private Vec reached(Vec from, Vec motion) {
    Probe.Stop stop = probe.cast(from, motion);
    return from.plus(motion, stop == null ? 1 : stop.share());
  }

  private double heightOf(Probe.Stop stop) {
    return stop.impact().point().minus(probe.mover().centre()).dot(up);
  }

  private double soleAt(Vec at) {
    return at.dot(up) - probe.reach(up.times(-1));
  }
}
