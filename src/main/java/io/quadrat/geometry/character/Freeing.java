package io.quadrat.geometry.character;

import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.query.Penetrations;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Gets a body out of what it overlaps, and gives it its skin where there is room. That is a motion
 * like any other: it is swept, what is in its way stops it, and the overlap bounds it.
 */
final class Freeing {
  private static final int MOST_LEGS = 24;

  /** How many times an overlap the way out may be. A narrower wedge crushes the body. */
  private static final double LEVERAGE = 3;

  private static final List<Vec> AXES = List.of(Vec.X, Vec.Y, Vec.Z);

  private final Slide slide;
  private final Probe probe;
  private final Gravity gravity;
  private final Vec pressure;

  /**
   * Where the body starts its motion.
   *
   * @param pinned whether it is crushed so deep that no plane tells which side it is on
   */
  record Start(Vec at, boolean crushed, boolean pinned) {}

  /** A place, and the least gap there. */
  private record Stance(Vec at, double gap) {}

  /** The pieces that the body is in, and the rings. The depth is that of the deepest. */
  private record Overlap(
      List<Contact> contacts, List<Obstacle> rings, List<Vec> exits, double depth) {
    boolean isNone() {
      return contacts.isEmpty() && rings.isEmpty();
    }
  }

  Freeing(Slide slide, Probe probe, Gravity gravity, Vec pressure) {
    this.slide = slide;
    this.probe = probe;
    this.gravity = gravity;
    this.pressure = pressure;
  }

  Start run() {
    Vec free = wayOut(obstacle -> true);
    if (free != null) {
      return new Start(withSkin(free), false, false);
    }
    Predicate<Obstacle> fixed = obstacle -> !obstacle.walker();
    free = wayOut(fixed);
    if (free != null) {
      return new Start(free, true, false);
    }
    Overlap overlap = overlap(Vec.ZERO, fixed);
    return new Start(Vec.ZERO, true, !overlap.rings.isEmpty() || isDeep(overlap));
  }

  /** The nearest place that is clear of the obstacles that count. Null if there is none. */
  private @Nullable Vec wayOut(Predicate<Obstacle> counts) {
    Overlap overlap = overlap(Vec.ZERO, counts);
    if (overlap.isNone()) {
      return Vec.ZERO;
    }
    // Deep in a floor of tiles, each tile's own way out is into the next.
    double farthest =
        Math.max(2 * overlap.depth, isDeep(overlap) ? probe.body.size() / 2 : 0) + probe.skin;
    probe.look(Vec.ZERO, Math.max(farthest, LEVERAGE * (overlap.depth + probe.skin)));
    overlap = overlap(Vec.ZERO, counts);
    Vec best = overlap.rings.isEmpty() ? pushedOut(overlap, counts) : null;
    if (best != null && overlap.contacts.size() == 1) {
      return best;
    }
    for (Vec exit : overlap.exits) {
      best = shorter(best, straightOut(exit, overlap.depth + probe.skin, overlap, counts));
    }
    for (Vec direction : directions()) {
      best = shorter(best, straightOut(direction, farthest, overlap, counts));
    }
    return best;
  }

  private Overlap overlap(Vec at, Predicate<Obstacle> counts) {
    List<Contact> contacts = probe.near(at, -2 * probe.hair);
    contacts.removeIf(contact -> !counts.test(contact.obstacle()));
    double depth = 0;
    for (Contact contact : contacts) {
      depth = Math.max(depth, -contact.gap());
    }
    List<Obstacle> rings = new ArrayList<>(0);
    List<Vec> exits = new ArrayList<>(0);
    for (Obstacle obstacle : probe.enclosing(at)) {
      if (counts.test(obstacle)) {
        Penetration way = Penetrations.of(probe.body.shifted(at), obstacle.shape());
        rings.add(obstacle);
        exits.add(way.normal());
        depth = Math.max(depth, way.depth());
      }
    }
    return new Overlap(contacts, rings, exits, depth);
  }

  private boolean isDeep(Overlap overlap) {
    return overlap.depth >= Extent.width(probe.body) / 2 - probe.hair;
  }

  /** By all the overlapping pieces together, the deepest first. */
  private @Nullable Vec pushedOut(Overlap overlap, Predicate<Obstacle> counts) {
    Set<Pair> inside = pairsOf(overlap.contacts);
    Vec at =
        widen(new Stance(Vec.ZERO, -overlap.depth), probe.leastGap(), inside::contains, counts).at;
    return isWayOut(at, counts) ? at : null;
  }

  /** Along a direction that leads deeper into nothing, by at most a distance. */
  private @Nullable Vec straightOut(
      Vec direction, double farthest, Overlap overlap, Predicate<Obstacle> counts) {
    for (Contact contact : overlap.contacts) {
      if (contact.normal().dot(direction) < -0.5 && !overlap.rings.contains(contact.obstacle())) {
        return null;
      }
    }
    Set<Pair> overlapping = pairsOf(overlap.contacts);
    Predicate<Pair> inside =
        pair -> overlapping.contains(pair) || overlap.rings.contains(pair.obstacle);
    Vec far = direction.times(farthest);
    Contact surface = sweep(far, far.times(-1), inside);
    if (surface == null) {
      return null;
    }
    Vec at = far.times(1 - surface.share());
    Contact blocker = sweep(Vec.ZERO, at, inside.negate().and(pair -> counts.test(pair.obstacle)));
    return blocker == null && isWayOut(at, counts) ? at : null;
  }

  private @Nullable Contact sweep(Vec from, Vec motion, Predicate<Pair> among) {
    return probe.cast(
        from,
        motion,
        (pair, share) -> among.test(pair) ? probe.leastGap() : Probe.Margin.NONE,
        (contact, way) -> !probe.clears(contact, from, way));
  }

  private boolean isWayOut(Vec at, Predicate<Obstacle> counts) {
    return at.dot(pressure) >= -probe.skin && overlap(at, counts).isNone();
  }

  /**
   * Rims that the body is about to slip past are left alone, or it would never get through a door.
   */
  private Vec withSkin(Vec at) {
    List<Contact> near = probe.near(at, probe.skin - probe.hair);
    if (near.isEmpty()) {
      return at;
    }
    Vec wish = slide.motion();
    Vec heading = slide.up() == null ? wish : wish.across(gravity.up());
    Set<Pair> passed = new HashSet<>();
    double gap = probe.skin;
    for (Contact contact : near) {
      if (isPassed(contact, at, heading) || isPassed(contact, at, wish)) {
        passed.add(contact.pair());
      } else {
        gap = Math.min(gap, contact.gap());
      }
    }
    return gap == probe.skin
        ? at
        : widen(new Stance(at, gap), probe.skin, pair -> !passed.contains(pair), obstacle -> true)
            .at;
  }

  private boolean isPassed(Contact contact, Vec at, Vec motion) {
    return contact.normal().dot(motion) < 0 && probe.clears(contact, at, motion);
  }

  /**
   * Lets the gap to some pairs grow to a goal, as far as all allow. They push the body as it does.
   */
  private Stance widen(
      Stance from, double goal, Predicate<Pair> growing, Predicate<Obstacle> counts) {
    Stance stance = from;
    for (int legs = 0; legs < MOST_LEGS; legs++) {
      Vec at = stance.at;
      double gap = stance.gap;
      Leg leg =
          Leg.find(
              probe,
              at,
              contacts -> push(contacts, goal - gap, growing),
              (pair, share) ->
                  !counts.test(pair.obstacle)
                      ? Probe.Margin.NONE
                      : growing.test(pair) ? gap + (goal - gap) * share : probe.leastGap(),
              (contact, way) -> true);
      stance = new Stance(at.plus(leg.moved()), gap + (goal - gap) * leg.share());
      if (leg.stop() == null) {
        break;
      }
    }
    return stance;
  }

  /**
   * The shortest motion that gains a distance from each growing pair, and none toward the others.
   */
  private Vec push(List<Contact> contacts, double distance, Predicate<Pair> growing) {
    Planes planes = new Planes();
    Planes upright = new Planes();
    for (Contact contact : contacts) {
      Vec normal = contact.normal();
      double least = growing.test(contact.pair()) ? distance : 0;
      planes.add(normal, least);
      upright.add(normal, least);
      // Ground lifts straight up, or the body would creep down a slope.
      if (least > 0 && gravity.isGentle(normal) && normal.dot(gravity.up()) > 0.5) {
        upright.add(gravity.up(), least / normal.dot(gravity.up()));
      }
    }
    Vec push = upright.nearest(Vec.ZERO);
    if (push.equals(Vec.ZERO) || push.length() > LEVERAGE * distance) {
      push = planes.nearest(Vec.ZERO);
    }
    return push.length() > LEVERAGE * distance ? Vec.ZERO : push;
  }

  private List<Vec> directions() {
    List<Vec> directions = new ArrayList<>();
    if (slide.up() != null) {
      directions.add(gravity.up());
    }
    for (Vec axis : AXES.subList(0, probe.body.isSolid() ? 3 : 2)) {
      directions.add(axis);
      directions.add(axis.times(-1));
    }
    return directions;
  }

  private @Nullable Vec shorter(@Nullable Vec best, @Nullable Vec other) {
    return best == null || (other != null && other.length() < best.length() - probe.slack)
        ? other
        : best;
  }

  private static Set<Pair> pairsOf(List<Contact> contacts) {
    Set<Pair> pairs = new HashSet<>();
    contacts.forEach(contact -> pairs.add(contact.pair()));
    return pairs;
  }
}
