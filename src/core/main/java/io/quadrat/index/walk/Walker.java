package io.quadrat.index.walk;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.character.Obstacle;
import io.quadrat.geometry.character.Shove;
import io.quadrat.geometry.character.Slide;
import io.quadrat.geometry.character.Surroundings;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.time.Mover;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One character of a crowd, during a step. */
final class Walker {
  /** Further movers beside it are plain obstacles, so that a heap of both takes bounded memory. */
  private static final int MOST_MOVERS = 64;

  final Walk walk;
  final Attributes attributes;
  final Nearby nearby;

  /** What the step's changes have moved near it. */
  final List<Shove.Moved> moved = new ArrayList<>(0);

  private final Filter filter;
  private final Shape start;

  /** The box that it most likely stays within. */
  Shape range;

  /** A box that it needs the colliders of. */
  @Nullable Shape wanted;

  Vec ride = Vec.ZERO;
  Shove shove = Shove.NONE;
  Vec at;
  Obstacle body;

  private @Nullable Attempt last;

  private record Attempt(Shove shove, List<Obstacle> obstacles, Slide.Outcome outcome) {}

  Walker(Walk walk, Shape shape, Attributes attributes) {
    this.walk = walk;
    this.attributes = attributes;
    filter = walk.filter().without(walk.id()).metBy(attributes);
    nearby = new Nearby(filter);
    at = walk.from();
    start = shape.movedTo(at.x(), at.y(), at.z());
    body = Nearby.obstacle(walk.id(), start, attributes, true);
    range = slide().firstBox(start);
  }

  Slide slide() {
    return walk.slide();
  }

  Shape shape() {
    return body.shape();
  }

  boolean meets(Walker other) {
    return filter.keeps(other.walk.id(), other.shape(), other.attributes);
  }

  /** Returns whether the move can matter to it. */
  boolean notice(Mover mover) {
    if (moved.size() == MOST_MOVERS) {
      return false;
    }
    Obstacle now = Nearby.obstacle(mover.id(), mover.way().last(), mover.attributes(), false);
    Shove.Moved move = new Shove.Moved(now, mover.way().first());
    boolean jumped = move.hasJumpedPast(start);
    if (!filter.keeps(now.id(), now.shape(), mover.attributes())
        || (jumped && !Bounds.touch(range, move.before()))) {
      return false;
    }
    moved.add(move);
    if (!jumped) {
      range =
          Convex.boxAround(
              range, slide().firstBox(start.shifted(move.at(walk.from()).times(1.5))), 0);
    }
    return true;
  }

  /** When the crowd walks again for another's sake, most find all as it was. */
  Slide.Outcome slideAmong(Surroundings around) {
    Attempt attempt = last;
    if (attempt == null
        || !attempt.shove.equals(shove)
        || !attempt.obstacles.equals(around.obstacles())) {
      attempt =
          new Attempt(shove, around.obstacles(), slide().run(shape(), around, shove.pressure()));
      last = attempt;
    }
    return attempt.outcome;
  }

  void moveBy(Vec motion) {
    if (!motion.equals(Vec.ZERO)) {
      at = at.plus(motion);
      body = body.withShape(start.movedTo(at.x(), at.y(), at.z()));
    }
  }

  void startAgain() {
    at = walk.from();
    body = body.withShape(start);
    ride = Vec.ZERO;
    shove = Shove.NONE;
  }
}
