package io.quadrat.geometry.character;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.work.Deadline;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Feels a body's surroundings. Places are offsets from where its centre starts. */
final class Probe {
  private static final int MOST_STEPS = 48;

  /** In pairs that its casts look at, which is some seconds. */
  private static final long MOST_WORK = 100_000_000;

  private static final double FREE = Double.POSITIVE_INFINITY;

  /** The gap to keep to each pair, which may grow along a motion. */
  interface Margin {
    double NONE = Double.NEGATIVE_INFINITY;

    double to(Pair pair, double share);
  }

  final Shape body;

  /** A gap or an overlap of about this length is a touch. */
  final double hair;

  /** How far a motion may cut into its margin, so that it runs along a seam. */
  final double slack;

  /** The gap that is kept. It is never quite 0, as a point on a thin wall would have no side. */
  final double skin;

  private final Slide slide;
  private final Surroundings surroundings;
  private final Separation cores = new Separation();
  private final Margin usual;

  /** The size at which the body is measured. See {@link Pair#measure}. */
  private final double scale;

  /** How far it looks to each side, so that one gathering serves most slides whole. */
  private final Vec view;

  private Vicinity vicinity;
  private long work;

  Probe(Slide slide, Shape body, Surroundings surroundings) {
    this(slide, body, surroundings, hairOf(slide, body), slide.skin(), viewOf(slide, body));
  }

  private Probe(
      Slide slide, Shape body, Surroundings surroundings, double hair, double skin, Vec view) {
    this.slide = slide;
    this.body = body;
    this.surroundings = surroundings;
    this.hair = hair;
    this.skin = Math.max(skin, leastGap());
    usual = (pair, share) -> this.skin;
    slack = hair / 16;
    scale = 1 - Math.min(0.5, 2 * hair / body.size());
    this.view = view.plus(cube(2 * this.skin));
    vicinity = around(Vec.ZERO, Vec.ZERO);
  }

  private static double hairOf(Slide slide, Shape body) {
    double size = body.size() + slide.skin();
    return 1e-7 * (size > 0 ? size : 1) + 256 * Math.ulp(body.magnitude());
  }

  private static Vec viewOf(Slide slide, Shape body) {
    Vec up = slide.up() == null ? Vec.ZERO : slide.up();
    return cube(slide.reach(body)).plus(sizes(up), Math.max(slide.stepHeight(), slide.snap()));
  }

  /** A probe for a point at a place, which has no skin, and looks so far around. */
  Probe point(Vec at, double reach) {
    Vec place = body.centre().plus(at);
    Shape point = body.isSolid() ? Ball.at(place, 0) : new Point(place.x(), place.y());
    return new Probe(slide, point, surroundings, hair, 0, cube(reach));
  }

  double leastGap() {
    return 4 * hair;
  }

  /** A gap below this is an overlap. */
  double deepestTouch() {
    return -2 * hair;
  }

  Margin usual() {
    return usual;
  }

  /** How many pairs it has in view. */
  int load() {
    return vicinity.pairs.size();
  }

  /** Keeps the same pairs in view for all that stays within a distance of a place. */
  void look(Vec at, double distance) {
    if (!vicinity.covers(at, distance + skin)) {
      vicinity = around(at, cube(distance));
    }
  }

  /** The pieces that are nearer than a gap, without the one-way ones that let the body through. */
  List<Contact> near(Vec at, double gap) {
    look(at, Math.max(0, gap - skin));
    List<Contact> near = new ArrayList<>(0);
    for (Pair pair : vicinity.pairs) {
      if (isWithin(pair, at, gap) && isSolid(pair, at, Vec.ZERO)) {
        near.add(Contact.of(pair, at, 0));
      }
    }
    return near;
  }

  boolean overlaps(Vec at) {
    return !near(at, deepestTouch()).isEmpty() || !enclosing(at).isEmpty();
  }

  /** The obstacles that have the body inside their rings, or are inside its rings. */
  List<Obstacle> enclosing(Vec at) {
    if (body.isSolid()) {
      return List.of();
    }
    List<Obstacle> found = new ArrayList<>(0);
    for (Obstacle obstacle : vicinity.obstacles) {
      if (obstacle.oneWay() == null && Enclosure.test(body, at, obstacle.shape(), leastGap())) {
        found.add(obstacle);
      }
    }
    return found;
  }

  /** The first piece that a motion would bring within the skin. Null if it is free. */
  @Nullable Contact cast(Vec from, Vec motion) {
    return cast(from, motion, usual, (contact, way) -> true);
  }

  /**
   * The same with any margin, among the contacts that pass a test. A piece that is within its
   * margin already stops only a motion that comes nearer. Of those that stop it at once, the
   * nearest is given: the plane of a seam is never nearer than that of the face beside it.
   */
  @Nullable Contact cast(Vec from, Vec motion, Margin margin, BiPredicate<Contact, Vec> stops) {
    Vec to = from.plus(motion);
    if (!vicinity.covers(from, skin) || !vicinity.covers(to, skin)) {
      vicinity = around(from.plus(motion, 0.5), sizes(motion).times(0.5));
    }
    Deadline.checkpoint();
    work += load();
    if (work > MOST_WORK) {
      throw new Surroundings.TooIntricate();
    }
    Contact first = null;
    for (Pair pair : vicinity.pairs) {
      double share = meet(pair, from, to, margin, first == null ? 1 : first.share());
      if (share <= 1
          && (first == null
              || share < first.share()
              || (share == 0 && pair.gap(from) < first.gap()))) {
        Contact contact = Contact.of(pair, from, share);
        if (isSolid(pair, from, motion) && stops.test(contact, motion)) {
          first = contact;
        }
      }
    }
    return first;
  }

  /**
   * Whether only the skin is in the way: going straight on, the body itself would get past the
   * piece.
   */
  boolean clears(Contact contact, Vec from, Vec motion) {
    Pair pair = contact.pair();
    Vec way = motion.unit();
    double aside = contact.normal().across(way).length() * (pair.radius() + skin);
    if (aside <= 0.999 * pair.radius() + slack / 16) {
      return false;
    }
    Vec at = from.plus(motion, contact.share());
    for (int step = 0; step < MOST_STEPS; step++) {
      pair.measure(at, scale, cores);
      double closing = -pair.normal.dot(way);
      if (pair.room <= slack || closing <= 1e-9) {
        return pair.room > slack;
      }
      at = at.plus(way, (pair.room - slack / 2) / closing);
    }
    return false;
  }

  /** Whether a contact is between two sharp corners, so that its plane turns within the skin. */
  boolean isAtCorner(Contact contact, Vec from, Vec motion) {
    Pair pair = contact.pair();
    if (pair.radius() > skin) {
      return false;
    }
    double ahead = Math.max(0, Math.min(skin, contact.gap())) / 2;
    pair.measure(from.plus(motion, contact.share()).plus(motion.unit(), ahead), scale, cores);
    return pair.normal.minus(contact.normal()).length() > 1e-6 || ahead <= slack;
  }

  /**
   * The share of a motion that keeps the margin, or infinity for all. The gap is convex along the
   * way, so Newton's method reaches it from the safe side.
   */
  private double meet(Pair pair, Vec from, Vec to, Margin margin, double latest) {
    double first = margin.to(pair, 0);
    double last = margin.to(pair, 1);
    if (pair.gap(from) - first < -slack) {
      pair.measure(from, scale, cores);
      double start = pair.gap(from) - first;
      if (start < -slack) {
        return pair.gap(to) - last < start - slack ? 0 : FREE;
      }
    }
    double share = 0;
    for (int step = 0; ; step++) {
      double start = pair.gap(from) - first;
      double end = pair.gap(to) - last;
      if (end >= -slack) {
        return FREE;
      }
      double stop = start <= 4 * slack ? 0 : start / (start - end);
      if (stop > latest) {
        return FREE;
      }
      if (step > 0 && (start + (end - start) * share <= -slack || step == MOST_STEPS)) {
        return stop;
      }
      share = Math.min(1, (start + 1.5 * slack) / (start - end));
      pair.measure(from.plus(to.minus(from), share), scale, cores);
    }
  }

  private boolean isWithin(Pair pair, Vec at, double gap) {
    if (pair.gap(at) >= gap) {
      return false;
    }
    pair.measure(at, scale, cores);
    return pair.gap(at) < gap;
  }

  private boolean isSolid(Pair pair, Vec from, Vec motion) {
    Vec direction = pair.obstacle.oneWay();
    return direction == null
        || new OneWayRule(body, deepestTouch(), leastGap())
            .blocks(pair, direction, from, motion, () -> isInOneWay(from));
  }

  private boolean isInOneWay(Vec at) {
    for (Pair pair : vicinity.pairs) {
      if (pair.obstacle.oneWay() != null && isWithin(pair, at, deepestTouch())) {
        return true;
      }
    }
    return false;
  }

  private Vicinity around(Vec middle, Vec more) {
    return new Vicinity(body, middle, view.plus(more), surroundings, !slide.dropThrough());
  }

  private static Vec cube(double half) {
    return new Vec(half, half, half);
  }

  static Vec sizes(Vec vector) {
    return new Vec(Math.abs(vector.x()), Math.abs(vector.y()), Math.abs(vector.z()));
  }
}
