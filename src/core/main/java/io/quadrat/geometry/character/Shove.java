package io.quadrat.geometry.character;

import io.quadrat.geometry.Quaternion;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * What moving obstacles do to a body before it walks. The one that it stood on carries it, and
 * those that run into it push it. Both are swept, so neither takes it through a wall.
 *
 * @param motion how far it is taken
 * @param pressure what something else has stopped of a push, or zero
 * @param overrun whether such a push has gone right through the body
 */
public record Shove(Vec motion, Vec pressure, boolean overrun) {
  public static final Shove NONE = new Shove(Vec.ZERO, Vec.ZERO, false);

  /** A wall at an angle takes part of each push, so the rest is tried again. */
  private static final int MOST_PUSHES = 8;

  /** An obstacle in its new place, and its shape in the old. */
  public record Moved(Obstacle now, Shape before) {
    /** How far the move has taken a point of it. */
    public Vec at(Vec point) {
      Shape after = now.shape();
      Vec arm = point.minus(before.centre());
      return after.centre().minus(before.centre()).plus(turned(arm, after).minus(arm));
    }

    /**
     * One that goes further than this has been set down elsewhere, and swept nothing on its way.
     */
    public boolean hasJumpedPast(Shape body) {
      return now.shape().centre().minus(before.centre()).length() > before.size() + body.size();
    }

    private Vec turned(Vec arm, Shape after) {
      Quaternion from = before.orientation();
      Quaternion to = after.orientation();
      if (from != null && to != null) {
        return from.equals(to) ? arm : to.matrix().apply(from.matrix().back(arm));
      }
      double angle = after.angle() - before.angle();
      if (Double.isNaN(angle) || angle == 0) {
        return arm;
      }
      return arm.times(Math.cos(angle)).plus(Vec.Z.cross(arm), Math.sin(angle));
    }
  }

  /** How far the ground under a body takes it, if nothing is in the way. */
  public static Vec ride(Slide slide, Shape body, Surroundings surroundings, List<Moved> moved) {
    if (slide.up() == null) {
      return Vec.ZERO;
    }
    List<Obstacle> earlier = without(surroundings, moved, obstacle -> false);
    moved.forEach(each -> earlier.add(each.now.withShape(each.before)));
    Probe probe = new Probe(slide, body, surroundings.with(earlier));
    Footing.Support support = new Footing(slide, probe, Gravity.of(slide)).under(Vec.ZERO);
    for (Moved each : moved) {
      if (support != null && support.contact().obstacle().id() == each.now.id()) {
        Vec down = slide.up().times(-1);
        return each.at(body.centre().plus(down, Extent.of(body, down)));
      }
    }
    return Vec.ZERO;
  }

  /**
   * Takes a body by its ride, and then by each push.
   *
   * @param surroundings in their new places, without the walkers that ride too
   */
  public static Shove of(
      Slide slide, Shape body, Vec ride, Surroundings surroundings, List<Moved> moved) {
    // What has moved is judged by its pushes: in its new place it may be on the body's other side.
    Surroundings still = surroundings.with(without(surroundings, moved, obstacle -> false));
    Shove shove = new Shove(drift(slide, body, ride, still), Vec.ZERO, false);
    for (Moved pusher : moved) {
      if (!pusher.hasJumpedPast(body)) {
        shove = shove.then(slide, body, pusher, surroundings);
      }
    }
    return shove;
  }

  private Shove then(Slide slide, Shape body, Moved pusher, Surroundings surroundings) {
    Probe before =
        new Probe(
            slide.by(Vec.ZERO),
            body,
            surroundings.with(List.of(pusher.now.withShape(pusher.before))));
    Vec stroke = pusher.at(body.centre());
    Vec push = push(before, motion.minus(stroke), Gravity.of(slide));
    // One that is passing through a crushed body has the nearest way out behind it by now.
    boolean passing = push.equals(Vec.ZERO) && before.overlaps(Vec.ZERO);
    Vec pressing = passing ? stroke.minus(motion) : push;
    if (pressing.length() <= before.slack) {
      return this;
    }
    // Other walkers are overlapped, and make room in their own turn.
    Surroundings rest = surroundings.with(without(surroundings, List.of(pusher), Obstacle::walker));
    Vec direction = pressing.unit();
    Vec pushed = motion;
    double owed = pressing.length();
    for (int pushes = 0; pushes < MOST_PUSHES && owed > before.hair; pushes++) {
      Vec given = drift(slide, body.shifted(pushed), direction.times(owed), rest);
      pushed = pushed.plus(given);
      owed -= given.dot(direction);
      if (given.dot(direction) < owed / 8) {
        break;
      }
    }
    Vec end = passing ? motion : pushed;
    if (owed <= before.hair) {
      return new Shove(end, pressure, overrun);
    }

    boolean through =
        !slide.overlaps(body.shifted(end), surroundings.with(List.of(pusher.now)))
            && owed > Extent.width(body)
            && before.point(Vec.ZERO, 0).cast(Vec.ZERO, end.minus(stroke)) != null;
    return new Shove(end, direction.times(owed), overrun || through);
  }

  /** What an obstacle adds to a body's motion, which is given as the obstacle sees it. */
  private static Vec push(Probe before, Vec relative, Gravity gravity) {
    Contact hit =
        before.cast(
            Vec.ZERO,
            relative,
            before.usual(),
            (contact, way) -> !before.clears(contact, Vec.ZERO, way));
    if (hit == null) {
      return Vec.ZERO;
    }
    return gravity.away(hit.normal(), -relative.dot(hit.normal()) * (1 - hit.share()));
  }

  private static Vec drift(Slide slide, Shape body, Vec motion, Surroundings surroundings) {
    if (motion.equals(Vec.ZERO)) {
      return motion;
    }
    Slide adrift = new Slide(motion, null, slide.skin(), 0, 0, 0, slide.dropThrough());
    return new Controller(adrift, new Probe(adrift, body, surroundings)).drift();
  }

  private static List<Obstacle> without(
      Surroundings surroundings, List<Moved> moved, Predicate<Obstacle> others) {
    List<Obstacle> rest = new ArrayList<>(surroundings.obstacles());
    rest.removeIf(
        obstacle ->
            others.test(obstacle)
                || moved.stream().anyMatch(each -> each.now.id() == obstacle.id()));
    return rest;
  }
}
