package io.quadrat.geometry.character;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Impact;
import io.quadrat.geometry.Vec;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * One slide, by collide and slide. The shape itself is cast, and stops a skin short of what blocks
 * it: a shape grown by the skin would catch on the seams that it is already nearer to. Once it is
 * on the ground, what is left of its fall is put off to the end, so that it follows a slope down
 * and does not creep down one.
 */
final class Controller {
  private static final int MOST_LEGS = 160;
  private static final int MOST_STALLS = 6;

  private final Slide slide;
  private final Probe probe;
  private final Footing footing;
  private final Vec up;
  private final Map<Integer, Impact> met = new LinkedHashMap<>();

  /** Those that it has met without getting anywhere in between. */
  private final List<Vec> walls = new ArrayList<>();

  private Vec at = Vec.ZERO;
  private Vec left = Vec.ZERO;
  private Vec wish = Vec.ZERO;
  private double travelled;
  private double fall;

  /** What the last stride up a slope has gained, which is too much if the slope has ended. */
  private double climbed;

  Controller(Slide slide, Probe probe) {
    this.slide = slide;
    this.probe = probe;
    footing = new Footing(slide, probe);
    up = footing.up;
  }

  Slide.Outcome run() {
    Clearance clearance = new Clearance(slide, probe, footing);
    at = clearance.from(at);
    walk(slide.motion(), true);
    if (fall + climbed > 0) {
      walk(up.times(-fall - climbed), false);
    }
    at = clearance.from(at);
    return new Slide.Outcome(at, footing.under(at, 0) != null, met);
  }

  private void walk(Vec motion, boolean ahead) {
    left = motion;
    wish = motion;
    walls.clear();
    Vec slope = null;
    double stride = Math.max(probe.mover().size() / 8, motion.length() / 32);
    for (int leg = 0, stalls = 0;
        leg < MOST_LEGS && stalls < MOST_STALLS && left.length() > probe.tiny;
        leg++) {
      boolean climbing = slope != null && left.dot(slope) < 0;
      Vec move =
          climbing ? upSlope(requireNonNull(slope)).times(Math.min(stride, left.length())) : left;
      Probe.Stop stop = probe.cast(at, move);
      double share = stop == null ? 1 : stop.share();
      stalls = share * move.length() > probe.tiny ? 0 : stalls + 1;
      if (stop != null) {
        note(stop);
      }
      advance(move.times(share), climbing);
      if (stop == null) {
        slope = null;
      } else if (footing.isGentle(stop.normal())) {
        slope = stop.normal();
        putOffFall();
      } else if (ahead && step(stop)) {
        slope = null;
      } else if (left.dot(up) < 0 && footing.isLedge(stop, at)) {
        putOffFall();
      } else {
        deflect(stop.normal(), ahead && slope != null, ahead);
      }
    }
  }

  private void advance(Vec move, boolean climbing) {
    at = at.plus(move);
    travelled += move.length();
    left = left.times(Math.max(0, 1 - move.length() / left.length()));
    climbed = climbing && move.length() > probe.tiny && wish.dot(up) <= 0 ? move.dot(up) : climbed;
    if (move.length() > slide.skin() + probe.tiny) {
      walls.clear();
    }
  }

  /** The direction that keeps the heading. */
  private Vec upSlope(Vec normal) {
    Vec flat = left.across(up);
    return flat.plus(up, -flat.dot(normal) / up.dot(normal)).unit();
  }

  private void putOffFall() {
    if (left.dot(up) < 0) {
      fall -= left.dot(up);
      left = left.across(up);
      wish = wish.across(up);
    }
  }

  private void deflect(Vec surface, boolean onSlope, boolean ahead) {
    Vec normal = surface;
    boolean lifts = surface.dot(up) > 0 && left.across(surface).dot(up) > Math.max(0, left.dot(up));
    if ((lifts || onSlope) && surface.across(up).dot(left) < 0) {
      // A slope that is too steep is a wall, and neither lifts it nor holds it up.
      normal = surface.across(up).unit();
      if (ahead) {
        putOffFall();
      }
    }
    Vec along = left.across(normal);
    for (Vec wall : walls) {
      if (along.dot(wall) < -probe.tiny) {
        Vec crease = wall.cross(normal).unit();
        along = crease.times(left.dot(crease));
        break;
      }
    }
    Vec next = along;
    left =
        next.dot(wish) <= 0 || walls.stream().anyMatch(wall -> next.dot(wall) < -probe.tiny)
            ? Vec.ZERO
            : next;
    walls.add(normal);
  }

  private boolean step(Probe.Stop riser) {
    Vec flat = left.across(up);
    Vec step =
        flat.dot(riser.normal()) < -probe.tiny ? footing.step(at, flat, fall + climbed) : null;
    if (step != null) {
      putOffFall();
      double forward = step.minus(at).across(up).length();
      left = left.plus(flat, -Math.min(1, forward / flat.length()));
      travelled += step.minus(at).length();
      at = step;
      walls.clear();
    }
    return step != null;
  }

  private void note(Probe.Stop stop) {
    Impact own = stop.impact();
    met.putIfAbsent(
        stop.obstacle(),
        new Impact(
            travelled + own.distance(), own.point(), own.normal(), own.part(), own.triangle()));
  }
}
