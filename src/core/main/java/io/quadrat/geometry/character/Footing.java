package io.quadrat.geometry.character;

import io.quadrat.geometry.Vec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds what a body can stand on. In a top-down game that is nothing. */
final class Footing {
  private static final int MOST_CONTACTS = 10;

  private final Slide slide;
  private final Probe probe;
  private final Gravity gravity;
  private final Vec up;
  private final Vec heading;

  /**
   * A place where the body stands.
   *
   * @param height of the ground, along up. Steps are measured from it.
   */
  record Support(Vec at, Contact contact, Vec normal, double height) {
    Slide.Ground ground() {
      return new Slide.Ground(contact.obstacle().id(), contact.obstacle().key(), normal);
    }
  }

  Footing(Slide slide, Probe probe, Gravity gravity) {
    this.slide = slide;
    this.probe = probe;
    this.gravity = gravity;
    up = gravity.up();
    heading = slide.motion().across(up).unit();
  }

  /** The ground that the body is on, or all but on. */
  @Nullable Support under(Vec at) {
    return land(at, 1.5 * probe.skin, 0);
  }

  /** Lets the body down by at most a depth, along whatever is steep, until something holds it. */
  @Nullable Support land(Vec from, double depth) {
    return land(from, depth, depth);
  }

  private @Nullable Support land(Vec from, double depth, double alongSteep) {
    if (slide.up() == null) {
      return null;
    }
    Vec down = up.times(-1);
    Vec at = from;
    double left = depth + probe.leastGap();
    List<Contact> steep = new ArrayList<>(0);
    for (int met = 0; met < MOST_CONTACTS; met++) {
      Vec way = steep.isEmpty() ? down : PlaneSolver.of(steep).nearest(down);
      // What the planes take of the weight, they give together.
      Vec normal = way.plus(up).unit();
      if (gravity.isGentle(normal)) {
        Contact most =
            Collections.max(steep, Comparator.comparingDouble(each -> each.normal().dot(up)));
        return new Support(at, most, normal, most.point().dot(up));
      }
      Vec motion = way.times(left / Math.max(1e-3, way.dot(down)));
      Contact hit = fall(at, motion);
      if (hit == null) {
        return null;
      }
      if (hit.share() > 0) {
        at = at.plus(motion, hit.share());
        left *= 1 - hit.share();
        steep.clear();
      }
      Support support = supportBy(hit, at);
      if (support != null) {
        return support;
      }
      steep.add(hit);
      left = Math.min(left, alongSteep + 4 * probe.leastGap());
    }
    return null;
  }

  /** A rim that only the skin rests on holds a body that is walking onto it, and no other. */
  @Nullable Contact fall(Vec from, Vec motion) {
    return probe.cast(
        from,
        motion,
        probe.usual(),
        (contact, way) -> isAhead(contact) || !probe.clears(contact, from, way));
  }

  private boolean isAhead(Contact contact) {
    return contact.normal().dot(heading) < -1e-6;
  }

  private @Nullable Support supportBy(Contact contact, Vec at) {
    double height = contact.point().dot(up);
    if (gravity.isGentle(contact.normal())) {
      return new Support(at, contact, contact.normal(), height);
    }
    // Half way up or down a step, a body rests on something steep.
    double step =
        isAhead(contact) ? slide.stepHeight() : Math.max(slide.stepHeight(), slide.snap());
    double floor = at.dot(up) - Extent.of(probe.body, up.times(-1)) - probe.skin;
    if (step == 0 || !gravity.isBelow(contact.normal()) || height - floor > step + probe.hair) {
      return null;
    }
    Vec top = topBehind(contact);
    return top != null ? new Support(at, contact, top, height) : onLowRiser(contact, at, step);
  }

  /** If a contact is at the rim of gentle ground, the normal of that. */
  private @Nullable Vec topBehind(Contact contact) {
    double above = probe.body.size() / 1024 + 64 * probe.hair;
    Contact nearest = null;
    for (Contact near :
        probe.point(contact.point().plus(up, above), 2 * above).near(Vec.ZERO, 2 * above)) {
      nearest = nearest == null || near.gap() < nearest.gap() ? near : nearest;
    }
    return nearest != null && nearest.gap() > 0 && gravity.isGentle(nearest.normal())
        ? nearest.normal()
        : null;
  }

  /** A steep face holds the body if there is ground at its foot, and it ends within a step. */
  private @Nullable Support onLowRiser(Contact contact, Vec at, double step) {
    Vec outward = gravity.asWall(contact.normal());
    double run = Math.min(8, contact.normal().dot(up) / contact.normal().dot(outward));
    double clear = probe.skin + 64 * probe.hair;
    double back = step * run + clear;
    Vec before = contact.point().plus(outward, back).plus(up, clear);
    Probe point = probe.point(before, 0);
    Contact foot = point.cast(Vec.ZERO, up.times(-step - 2 * clear));
    if (foot == null || !gravity.isGentle(foot.normal())) {
      return null;
    }
    double floor = before.plus(foot.point()).dot(up);
    double rest = floor + step - contact.point().dot(up);
    Vec over = up.times(rest - clear + 2 * probe.leastGap());
    boolean low =
        rest >= 0 && point.cast(over, outward.times(-back - 1.5 * rest * run - clear)) == null;
    return low ? new Support(at, contact, foot.normal(), floor) : null;
  }
}
