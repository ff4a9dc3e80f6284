package io.quadrat.geometry.character;

import io.quadrat.geometry.Vec;
import io.quadrat.work.Deadline;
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
final class Depenetration {
  private static final int MOST_LEGS = 24;

  /** Beside a corner of rings, the way over one edge leads onto the next. */
  private static final int MOST_EDGES = 6;

  /** How many times an overlap the way out may be. A narrower wedge crushes the body. */
  private static final double LEVERAGE = 3;

  private static final int NOTCHES = 16;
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

  Depenetration(Slide slide, Probe probe, Gravity gravity, Vec pressure) {
    this.slide = slide;
    this.probe = probe;
    this.gravity = gravity;
    this.pressure = pressure;
  }

  Start run() {
    Vec free = wayOut(obstacle -> true);
    if (free != null) {
      return new Start(withSkin(free, !free.equals(Vec.ZERO)), false, false);
    }
    free = wayOut(Depenetration::isFixed);
    if (free != null) {
      return new Start(free, true, false);
    }
    Overlap overlap = Overlap.find(probe, Vec.ZERO, Depenetration::isFixed);
    return new Start(Vec.ZERO, true, isDeep(overlap));
  }

  /** The nearest place that is clear of the obstacles that count. Null if there is none. */
  private @Nullable Vec wayOut(Predicate<Obstacle> counts) {
    Overlap overlap = Overlap.find(probe, Vec.ZERO, counts);
    if (overlap.isNone()) {
      return Vec.ZERO;
    }
    double farthest = farthest(overlap);
    probe.look(Vec.ZERO, Math.max(farthest, LEVERAGE * (overlap.depth() + probe.skin)));
    overlap = Overlap.find(probe, Vec.ZERO, counts);
    Vec best = pushedOut(overlap, counts, MOST_EDGES);
    if (best != null && overlap.contacts().size() + overlap.rings().size() == 1) {
      return best;
    }
    for (Vec direction : directions(overlap)) {
      Deadline.checkpoint();
      best = shorter(best, straightOut(direction, farthest, overlap, counts));
    }
    return best;
  }

  /** How far a straight way out may be. */
  private double farthest(Overlap overlap) {
    double size = probe.body.size();
    if (!overlap.rings().isEmpty()) {
      return 2 * overlap.depth() + size + probe.skin;
    }
    // Deep in a floor of tiles, each tile's own way out is into the next, and shorter than the real
    // one.
    return Math.max(Math.min(2 * overlap.depth(), size), isDeep(overlap) ? size / 2 : 0)
        + probe.skin;
  }

  private boolean isDeep(Overlap overlap) {
    return !overlap.rings().isEmpty()
        || overlap.depth() >= Extent.width(probe.body) / 2 - probe.hair;
  }

  /**
   * Over the edges of rings, and then by all the overlapping pieces together, the deepest first.
   */
  private @Nullable Vec pushedOut(Overlap overlap, Predicate<Obstacle> counts, int edges) {
    if (overlap.rings().isEmpty()) {
      Set<Pair> inside = pairsOf(overlap.contacts());
      Vec at =
          widen(
                  new Stance(overlap.at(), -overlap.depth()),
                  probe.leastGap(),
                  inside::contains,
                  counts)
              .at;
      return isWayOut(at, counts) ? at : null;
    }
    Vec exit = overlap.exit();
    return edges == 0 || isBlocked(overlap, exit, counts)
        ? null
        : pushedOut(Overlap.find(probe, overlap.at().plus(exit), counts), counts, edges - 1);
  }

  /** Along a direction that leads deeper into nothing, by at most a distance. */
  private @Nullable Vec straightOut(
      Vec direction, double farthest, Overlap overlap, Predicate<Obstacle> counts) {
    for (Contact contact : overlap.contacts()) {
      if (contact.normal().dot(direction) < -0.5 && !overlap.rings().contains(contact.obstacle())) {
        return null;
      }
    }
    Vec far = direction.times(farthest);
    Contact surface = sweep(far, far.times(-1), overlap.inside());
    if (surface == null) {
      return null;
    }
    Vec at = far.times(1 - surface.share());
    // Any further, and it would be thrown out from under what is crushing it.
    double across = Extent.across(probe.body, direction);
    return (at.length() <= across || !overlap.rings().isEmpty())
            && !isBlocked(overlap, at, counts)
            && isWayOut(at, counts)
        ? at
        : null;
  }

  private boolean isBlocked(Overlap overlap, Vec motion, Predicate<Obstacle> counts) {
    Predicate<Pair> others = overlap.inside().negate();
    return sweep(overlap.at(), motion, others.and(pair -> counts.test(pair.obstacle))) != null;
  }

  private @Nullable Contact sweep(Vec from, Vec motion, Predicate<Pair> among) {
    return probe.cast(
        from,
        motion,
        (pair, share) -> among.test(pair) ? probe.leastGap() : Probe.Margin.NONE,
        (contact, way) -> !probe.clears(contact, from, way));
  }

  private boolean isWayOut(Vec at, Predicate<Obstacle> counts) {
    // Under pressure it gives way no faster than it is pressed, and never backward.
    boolean yields =
        pressure.equals(Vec.ZERO)
            || (at.dot(pressure.unit()) >= -probe.skin
                && at.length() <= LEVERAGE * (pressure.length() + probe.skin));
    return yields && Overlap.find(probe, at, counts).isNone() && keepsItsSide(at);
  }

  /**
   * Whether the body's centre, unless that is buried, gets to a place without crossing what is
   * fixed.
   */
  private boolean keepsItsSide(Vec at) {
    Probe centre = probe.point(Vec.ZERO, 0);
    return !Overlap.find(centre, Vec.ZERO, Depenetration::isFixed).isNone()
        || centre.cast(
                Vec.ZERO,
                at,
                centre.usual(),
                (contact, way) -> isFixed(contact.obstacle()) && contact.gap() > probe.hair)
            == null;
  }

  private static boolean isFixed(Obstacle obstacle) {
    return !obstacle.walker();
  }

  /**
   * A body that has been freed gets its skin all round. Any other only rises off the ground, as it
   * would else go further than it was asked.
   */
  private Vec withSkin(Vec at, boolean freed) {
    List<Contact> near = probe.near(at, probe.skin - probe.hair);
    if (near.isEmpty()) {
      return at;
    }
    // What is only a little further off must not lose its gap for the others' sake.
    near = probe.near(at, 2 * probe.skin);
    if (!freed) {
      // A rim that it is falling past would lift it back out of a gap in each tick.
      near.removeIf(
          contact ->
              gravity.isGentle(contact.normal())
                  && probe.clears(contact, at, gravity.up().times(-1)));
      boolean standing = near.stream().anyMatch(contact -> gravity.isGentle(contact.normal()));
      near.removeIf(contact -> !(standing && isFloorOrCeiling(contact)) && !hasNoSide(contact));
    }
    double gap = near.stream().mapToDouble(Contact::gap).min().orElse(probe.skin);
    Set<Pair> pushing = pairsOf(near);
    return gap >= probe.skin - probe.hair
        ? at
        : widen(new Stance(at, gap), probe.skin, pushing::contains, obstacle -> true).at;
  }

  private boolean isFloorOrCeiling(Contact contact) {
    return gravity.isGentle(contact.normal()) || contact.normal().dot(gravity.up()) < -0.99;
  }

  /** Rounding could take a body that has no width through a surface that it touches. */
  private boolean hasNoSide(Contact contact) {
    return contact.gap() < probe.leastGap() / 2 && Extent.width(probe.body) < probe.leastGap();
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
    PlaneSolver planes = new PlaneSolver();
    PlaneSolver upright = new PlaneSolver();
    for (Contact contact : contacts) {
      Vec normal = contact.normal();
      double least = growing.test(contact.pair()) ? distance : 0;
      planes.add(normal, least);
      upright.add(normal, least);
      if (least > 0) {
        Vec away = gravity.away(normal, least);
        upright.add(away.unit(), away.length());
      }
    }
    Vec push = upright.nearest(Vec.ZERO);
    if (push.equals(Vec.ZERO) || push.length() > LEVERAGE * distance) {
      push = planes.nearest(Vec.ZERO);
    }
    return push.length() > LEVERAGE * distance ? Vec.ZERO : push;
  }

  private List<Vec> directions(Overlap overlap) {
    List<Vec> directions = new ArrayList<>();
    if (slide.up() != null) {
      directions.add(gravity.up());
    }
    for (Vec axis : AXES.subList(0, probe.body.isSolid() ? 3 : 2)) {
      directions.add(axis);
      directions.add(axis.times(-1));
    }
    // The way out of rings may be a narrow notch.
    for (int turn = 0; turn < NOTCHES && !overlap.rings().isEmpty(); turn++) {
      double angle = 2 * Math.PI * (turn + 0.5) / NOTCHES;
      directions.add(new Vec(Math.cos(angle), Math.sin(angle), 0));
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
