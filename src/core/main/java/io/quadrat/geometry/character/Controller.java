package io.quadrat.geometry.character;

import io.quadrat.geometry.Impact;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.character.Footing.Support;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One slide. The body is freed, flies until it lands, walks, and then settles. On the ground its
 * fall is put off to the end, so that it follows a slope down and does not creep down one.
 */
final class Controller {
  private static final int MOST_LEGS = 4096;
  private static final int TRIES_TO_STEP = 4;

  /** With more pairs in view, legs get shorter. */
  private static final int CROWDED = 512;

  private final Slide slide;
  private final Probe probe;
  private final Gravity gravity;
  private final Footing footing;
  private final Vec up;
  private final Map<Long, Impact> met = new LinkedHashMap<>(4);

  /** The length of a first leg. A curved surface is taken as flat for one leg. */
  private final double firstStride;

  private double stride;
  private Vec at = Vec.ZERO;
  private double travelled;

  /** What it has gained up slopes, which is too much where one has ended. */
  private double climbed;

  Controller(Slide slide, Probe probe) {
    this.slide = slide;
    this.probe = probe;
    gravity = Gravity.of(slide);
    footing = new Footing(slide, probe, gravity);
    up = gravity.up();
    double size = Math.max(Extent.width(probe.body), probe.body.size() / 4);
    firstStride = 2 * probe.skin + (size > 0 ? size / 3 : slide.motion().length() / 16);
    stride = firstStride;
  }

  Slide.Outcome run(Vec pressure) {
    Depenetration.Start start = new Depenetration(slide, probe, gravity, pressure).run();
    at = start.at();
    Vec wish = slide.motion();
    // Else it would fall out through the lift that is crushing it against a ceiling.
    Vec allowed = start.crushed() && wish.dot(pressure) < 0 ? wish.across(pressure.unit()) : wish;
    Support support = start.pinned() ? footing.under(at) : move(allowed);
    boolean crushed = start.crushed() && probe.overlaps(at);
    return new Slide.Outcome(at, support == null ? null : support.ground(), crushed, met);
  }

  /** How far the body gets if it is moved from outside, with no legs and no freeing. */
  Vec drift() {
    fly(slide.motion(), false);
    return at;
  }

  private @Nullable Support move(Vec wish) {
    if (wish.dot(up) > 1e-9 * wish.length()) {
      fly(wish, false);
      return footing.land(at, 0);
    }
    Support ground = footing.under(at);
    Vec rest = ground == null ? fly(wish, true) : wish;
    if (ground != null && wish.dot(up) < 0) {
      note(ground.contact());
    }
    if (rest.equals(Vec.ZERO) && (ground == null || slide.snap() == 0)) {
      return ground != null ? ground : footing.under(at);
    }
    double fall = -rest.dot(up);
    double depth = Math.max(fall, ground == null ? 0 : slide.snap());
    Vec from = at;
    Vec flat = rest.across(up);
    walk(flat, depth);
    Support support = settle(fall, depth, from, flat.length());
    // Ground that falls away along a steep slope can lead back, and the next step on again.
    if (ground != null && at.minus(from).dot(flat.unit()) < -probe.hair) {
      at = from;
      return ground;
    }
    return support;
  }

  /** Gives what is left of the wish when the body lands. */
  private Vec fly(Vec wish, boolean landing) {
    double length = wish.length();
    double left = length;
    for (int legs = 0; legs < MOST_LEGS && left > probe.slack; legs++) {
      double part = nextStride(length, left);
      Leg leg = Leg.toward(probe, at, wish.times(part / length), gravity::flying);
      if (landing && hasFloor(leg) && footing.under(at) != null) {
        return wish.times(left / length);
      }
      advance(leg);
      left = leg.isStuck() ? 0 : left - part * leg.share();
    }
    return Vec.ZERO;
  }

  private void walk(Vec wish, double depth) {
    double length = wish.length();
    double left = length;
    for (int legs = 0; legs < MOST_LEGS && left > probe.slack; legs++) {
      double part = nextStride(length, left);
      Vec ahead = wish.times(part / length);
      Leg leg = Leg.toward(probe, at, ahead, gravity::walking);
      double stepped = slide.stepHeight() > 0 && hasWall(leg) ? step(leg, ahead, depth) : 0;
      if (stepped > 0) {
        left -= stepped;
        continue;
      }
      advance(leg);
      climbed = leg.moved().dot(up) > probe.slack ? climbed + leg.moved().dot(up) : climbed;
      left = leg.isStuck() ? 0 : left - part * leg.share();
    }
  }

  /**
   * Goes up, ahead and down, if that gets further than the blocked leg, and onto ground that is low
   * enough. Gives how much of the wish that has used, or 0.
   */
  private double step(Leg blocked, Vec wish, double depth) {
    Vec heading = wish.unit();
    double pace = blocked.motion().dot(heading) / wish.length();
    Vec top = at.plus(Leg.toward(probe, at, up.times(slide.stepHeight()), gravity::rising).moved());
    double rise = top.minus(at).dot(up);
    // A longer one could pass over something that is too high to stand on.
    double length = Math.min(wish.length(), firstStride);
    for (int tries = 0; tries < TRIES_TO_STEP; tries++, length /= 2) {
      Leg over = Leg.toward(probe, top, heading.times(length), gravity::level);
      double used = length * over.share();
      double toBeat = pace * used + probe.hair;
      Support floor =
          over.moved().dot(heading) > toBeat
              ? footing.land(at, depth + climbed + 1.5 * probe.skin)
              : null;
      if (floor == null) {
        return 0;
      }
      Vec above = top.plus(over.moved());
      Support landing = footing.land(above, rise);
      if (landing == null || landing.height() - floor.height() <= slide.stepHeight() + probe.hair) {
        Vec to = landing == null ? fallen(above, rise) : landing.at();
        Vec gained = to.minus(at);
        if ((landing == null && gained.dot(up) > probe.hair)
            || gained.dot(heading) <= toBeat
            || gained.across(up).length() > used + probe.hair) {
          return 0;
        }
        blocked.contacts().forEach(this::note);
        travelled += gained.length();
        at = to;
        climbed = 0;
        return used;
      }
    }
    return 0;
  }

  /** Onto ground within a depth, or else straight down by the fall. */
  private @Nullable Support settle(double fall, double depth, Vec from, double pace) {
    Support support = footing.land(at, depth + climbed);
    // Sliding down something steep on the way must not take it further than it was asked.
    if (support != null && support.at().minus(from).across(up).length() <= pace + probe.hair) {
      at = support.at();
      if (fall > 0) {
        note(support.contact());
      }
      return support;
    }
    at = fallen(at, fall);
    return footing.under(at);
  }

  private Vec fallen(Vec from, double depth) {
    Contact hit = footing.fall(from, up.times(-depth));
    return from.plus(up, -depth * (hit == null ? 1 : hit.share()));
  }

  /** Legs grow with the way behind them, so that a motion of any length takes few. */
  private double nextStride(double length, double left) {
    stride =
        probe.load() > CROWDED
            ? Math.max(firstStride, stride / 2)
            : Math.max(stride, Math.min(2 * stride, (length - left) / 8));
    return Math.min(left, stride);
  }

  private void advance(Leg leg) {
    leg.contacts().forEach(this::note);
    at = at.plus(leg.moved());
    travelled += leg.moved().length();
    if (leg.stop() != null) {
      note(leg.stop());
    }
  }

  private boolean hasFloor(Leg leg) {
    for (Contact contact : leg.contacts()) {
      if (gravity.isBelow(contact.normal())) {
        return true;
      }
    }
    return false;
  }

  private boolean hasWall(Leg leg) {
    for (Contact contact : leg.contacts()) {
      if (!gravity.isGentle(contact.normal())) {
        return true;
      }
    }
    return false;
  }

  /** Its distance is to where the body itself would touch, as for a cast. */
  private void note(Contact contact) {
    if (!met.containsKey(contact.obstacle().id())) {
      double closing = Math.max(0.25, -slide.motion().unit().dot(contact.normal()));
      double distance = travelled + Math.max(0, Math.min(contact.gap(), probe.skin)) / closing;
      Vec point = probe.body.centre().plus(contact.point());
      Pair pair = contact.pair();
      met.put(
          contact.obstacle().id(),
          new Impact(distance, point, contact.normal(), pair.part, pair.triangle));
    }
  }
}
