package io.quadrat.geometry.character;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.BoxSearch;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Mesh;
import io.quadrat.geometry.parts.PieceSearch;
import io.quadrat.geometry.solid.Block;
import io.quadrat.work.Deadline;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The pairs of pieces that can matter while a body stays within a box of offsets. */
final class Vicinity {
  private static final int MOST_PAIRS = 400_000;

  final List<Pair> pairs = new ArrayList<>(32);

  /** The obstacles that the box touches. */
  final List<Obstacle> obstacles = new ArrayList<>(4);

  private final Shape body;
  private final Vec origin;
  private final Vec middle;
  private final Vec half;

  /** Null for a body of many pieces. */
  private final @Nullable Piece whole;

  Vicinity(Shape body, Vec middle, Vec half, Surroundings surroundings, boolean withOneWay) {
    this.body = body;
    this.middle = middle;
    this.half = half;
    origin = body.centre();
    Shape convex = body instanceof Composite parts ? parts.whole() : body;
    whole = convex == null ? null : new Piece(convex, origin);
    Shape box = boxAround(body, middle, half);
    if (!surroundings.knows(box)) {
      // With room for the next legs too, so that a long way takes few fetches.
      throw new Surroundings.Unknown(
          boxAround(box, middle.times(0.5), half.times(2).plus(Probe.sizes(middle), 0.5)));
    }
    for (Obstacle obstacle : surroundings.obstacles()) {
      Deadline.checkpoint();
      if ((withOneWay || obstacle.oneWay() == null) && Bounds.touch(box, obstacle.shape())) {
        obstacles.add(obstacle);
        gather(obstacle, box);
      }
    }
  }

  /** Whether it has all that is within a margin of the body at a place. */
  boolean covers(Vec at, double margin) {
    return Math.abs(at.x() - middle.x()) + margin <= half.x()
        && Math.abs(at.y() - middle.y()) + margin <= half.y()
        && Math.abs(at.z() - middle.z()) + margin <= half.z();
  }

  private void gather(Obstacle obstacle, Shape box) {
    new BoxSearch(box) {
      @Override
      protected void offer(Shape piece) {
        pair(new Piece(piece, origin), obstacle, member, part instanceof Mesh ? number : -1);
      }
    }.run(obstacle.shape());
  }

  private void pair(Piece fixed, Obstacle obstacle, int part, int triangle) {
    if (whole != null) {
      pairs.add(new Pair(whole, middle, fixed, obstacle, part, triangle));
    } else {
      PieceSearch.any(
          body,
          boxAround(fixed.shape, middle.times(-1), half),
          own -> {
            pairs.add(new Pair(new Piece(own, origin), middle, fixed, obstacle, part, triangle));
            return pairs.size() > MOST_PAIRS;
          });
    }
    if (pairs.size() > MOST_PAIRS) {
      throw new Surroundings.TooIntricate();
    }
  }

  private static Shape boxAround(Shape shape, Vec shift, Vec half) {
    Vec low = shift.minus(half);
    Vec high = shift.plus(half);
    double minX = Bounds.minX(shape) + low.x();
    double minY = Bounds.minY(shape) + low.y();
    double maxX = Bounds.maxX(shape) + high.x();
    double maxY = Bounds.maxY(shape) + high.y();
    return shape.isSolid()
        ? new Block(
            minX, minY, Bounds.minZ(shape) + low.z(), maxX, maxY, Bounds.maxZ(shape) + high.z())
        : new Rect(minX, minY, maxX, maxY);
  }
}
