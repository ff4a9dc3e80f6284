package io.quadrat.geometry.character;

import io.quadrat.geometry.Vec;
import java.util.List;

/**
 * Which way is up, and what that does to a motion among contacts.
 *
 * @param up zero in a top-down game, where every surface is a wall
 * @param leastUpward the part along up that the normal of ground has at least
 */
record Gravity(Vec up, double leastUpward) {
  static Gravity of(Slide slide) {
    Vec up = slide.up();
    return new Gravity(
        up == null ? Vec.ZERO : up, Math.max(1e-6, Math.cos(slide.maxSlope()) - 1e-9));
  }

  boolean isGentle(Vec normal) {
    return normal.dot(up) >= leastUpward;
  }

  /** Whether a surface faces up at all. */
  boolean isBelow(Vec normal) {
    return normal.dot(up) > 1e-6;
  }

  /** In the air. A push against a steep slope neither lifts the body nor holds it up. */
  Vec flying(Vec wish, List<Contact> contacts) {
    PlaneSolver slopes = new PlaneSolver();
    boolean steep = false;
    for (Contact contact : contacts) {
      if (isBelow(contact.normal()) && !isGentle(contact.normal())) {
        slopes.add(asWall(contact.normal()), 0);
        steep = true;
      }
    }
    PlaneSolver all = PlaneSolver.of(contacts);
    Vec flat = wish.across(up);
    double rise = wish.dot(up);
    Vec way = all.nearest(slopes.nearest(flat).plus(up, rise));
    // A wall beside the slope can turn the push up the crease between the two.
    boolean lifted = steep && way.dot(up) > Math.max(0, rise) + 1e-9 * wish.length();
    return lifted ? all.nearest(level(flat, contacts).plus(up, rise)) : way;
  }

  /** On foot. Walls turn the body. Ground only lifts it, and the climb comes out of its pace. */
  Vec walking(Vec wish, List<Contact> contacts) {
    PlaneSolver walls = new PlaneSolver();
    for (Contact contact : contacts) {
      if (!isGentle(contact.normal())) {
        walls.add(asWall(contact.normal()), 0);
        addWedges(walls, contact.normal(), contacts);
      }
    }
    Vec flat = walls.nearest(wish);
    double lift = 0;
    for (Contact contact : contacts) {
      if (isGentle(contact.normal())) {
        lift = Math.max(lift, -contact.normal().dot(flat) / contact.normal().dot(up));
      }
    }
    return lift == 0 ? flat : flat.plus(up, lift).unit().times(flat.length());
  }

  /** Up a step. A wall that leans over the body takes it aside, and a ceiling stops it. */
  Vec rising(Vec wish, List<Contact> contacts) {
    Vec way = PlaneSolver.of(contacts).nearest(wish);
    double kept = way.dot(wish) / wish.dot(wish);
    return kept > 0.75 ? way.times(1 / kept) : Vec.ZERO;
  }

  /** At one height, as over a step. */
  Vec level(Vec wish, List<Contact> contacts) {
    PlaneSolver walls = new PlaneSolver();
    for (Contact contact : contacts) {
      walls.add(asWall(contact.normal()), 0);
    }
    return walls.nearest(wish);
  }

  /**
   * The motion that gains a distance from a surface. Off ground it is straight up, so nothing
   * creeps down a slope.
   */
  Vec away(Vec normal, double distance) {
    return isGentle(normal) && normal.dot(up) > 0.5
        ? up.times(distance / normal.dot(up))
        : normal.times(distance);
  }

  Vec asWall(Vec normal) {
    Vec flat = normal.across(up);
    return flat.length() < 1e-9 ? Vec.ZERO : flat.unit();
  }

  /** Where ground rises toward a ceiling, the two make a wall. */
  private void addWedges(PlaneSolver walls, Vec ceiling, List<Contact> contacts) {
    for (Contact contact : contacts) {
      Vec ground = contact.normal();
      if (ceiling.dot(up) < 0 && isGentle(ground)) {
        walls.add(asWall(ceiling.times(ground.dot(up)).plus(ground, -ceiling.dot(up))), 0);
      }
    }
  }
}
