package io.quadrat.geometry.character;

import io.quadrat.geometry.Quaternion;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What moving obstacles do to a body before it walks. The one that it stood on carries it, and
 * those that run into it push it. Both are swept, so neither takes it through a wall.
 *
 * @param motion how far it is taken
 * @param pressure the direction of a push that something else has stopped, or zero
 */
public record Shove(Vec motion, Vec pressure) {
  public static final Shove NONE = new Shove(Vec.ZERO, Vec.ZERO);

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
    Vec motion =
        drift(
            slide, body, ride, surroundings.with(without(surroundings, moved, obstacle -> false)));
    Vec pressure = Vec.ZERO;
    for (Moved pusher : moved) {
      Vec push =
          pusher.hasJumpedPast(body) ? null : push(slide, body, motion, pusher, surroundings);
      if (push != null) {
        // Other walkers are overlapped, and make room in their own turn.
        List<Obstacle> rest = without(surroundings, List.of(pusher), Obstacle::walker);
        Vec given = drift(slide, body.shifted(motion), push, surroundings.with(rest));
        motion = motion.plus(given);
        pressure =
            given.minus(push).length() > slide.skin() + 1e-6 * push.length()
                ? push.unit()
                : pressure;
      }
    }
    return new Shove(motion, pressure);
  }

  /** What an obstacle's move adds to a body's motion. Null if it does not run into the body. */
  private static @Nullable Vec push(
      Slide slide, Shape body, Vec motion, Moved pusher, Surroundings surroundings) {
    Probe probe =
        new Probe(
            slide.by(Vec.ZERO),
            body,
            surroundings.with(List.of(pusher.now.withShape(pusher.before))));
    Vec relative = motion.minus(pusher.at(body.centre()));
    Gravity gravity = Gravity.of(slide);
    for (Contact deep : probe.near(Vec.ZERO, -Extent.width(body) / 2)) {
      // It is passing through a crushed body, whose nearest way out is by now behind it.
      return deep.normal().dot(relative) == 0 ? null : relative.times(-1);
    }
    Contact hit =
        probe.cast(
            Vec.ZERO,
            relative,
            probe.usual(),
            (contact, way) -> !probe.clears(contact, Vec.ZERO, way));
    if (hit == null) {
      return null;
    }
    Vec normal = hit.normal();
    double distance = -relative.dot(normal) * (1 - hit.share());
    boolean lifts = gravity.isGentle(normal) && normal.dot(gravity.up()) > 0.5;
    return lifts ? gravity.up().times(distance / normal.dot(gravity.up())) : normal.times(distance);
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
