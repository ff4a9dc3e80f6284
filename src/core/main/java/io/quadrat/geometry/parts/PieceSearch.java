package io.quadrat.geometry.parts;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Corridor;
import io.quadrat.geometry.Lanes;
import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A search by branch and bound through the convex pieces of a shape, as they lie in the world. A
 * shape that is convex is its own only piece. One thread uses it.
 */
public abstract class PieceSearch {
  /** The rank of a box that has nothing to offer. */
  public static final double SKIP = Double.POSITIVE_INFINITY;

  /** No box or piece with a higher rank is looked at. */
  protected double bound = Double.MAX_VALUE;

  /** What the offered piece belongs to, and its number there. */
  protected @Nullable Part part;

  protected int number;

  /** Which of a compound's parts, as they were put, the piece is of. -1 for any other shape. */
  protected int member = -1;

  /** Set by {@link #follow}. */
  @Nullable Corridor corridor;

  @Nullable Lanes lanes;
  double corridorSlack;

  /** The boxes that have been ranked, as a measure of the work. */
  private int steps;

  /** At least 0. Of two boxes, the one with the lower rank is visited first. */
  protected abstract double rank(
      double minX, double minY, double minZ, double maxX, double maxY, double maxZ);

  protected abstract void offer(Shape piece);

  /** Whether a piece passes a test, among those whose boxes touch that of another shape. */
  public static boolean any(Shape shape, Shape near, Predicate<Shape> test) {
    PieceSearch search =
        new BoxSearch(near) {
          @Override
          protected void offer(Shape piece) {
            if (test.test(piece)) {
              stop();
            }
          }
        };
    search.run(shape);
    return search.hasStopped();
  }

  public final void run(Shape shape) {
    if (shape instanceof Composite composite) {
      composite.search(this);
    } else {
      consider(shape);
    }
  }

  /** Offers each part whole, as the shape that a function makes of it, in place of its pieces. */
  public final void runParts(Composite shape, Function<Part, Shape> alone) {
    shape.figure().search(shape.pose(), this, each -> consider(alone.apply(each)));
  }

  public final int steps() {
    return steps;
  }

  /**
   * Lets a cast's corridor, grown by a slack, rank the boxes of a shape that lies as it was put.
   */
  protected final void follow(Corridor way, double slack) {
    corridor = way;
    lanes = way.lanes(slack);
    corridorSlack = slack;
  }

  protected final void stop() {
    bound = -1;
  }

  public final boolean hasStopped() {
    return bound < 0;
  }

  final void consider(Shape piece) {
    steps++;
    if (rank(
            Bounds.minX(piece),
            Bounds.minY(piece),
            Bounds.minZ(piece),
            Bounds.maxX(piece),
            Bounds.maxY(piece),
            Bounds.maxZ(piece))
        <= bound) {
      offer(piece);
    }
  }

  final void count(int boxes) {
    steps += boxes;
  }

  /** Ranks a box as it was put: three least coordinates, then three greatest. */
  final double rank(double[] box, Pose pose, double rounding) {
    steps++;
    if (pose.isStill()) {
      return rank(box[0], box[1], box[2], box[3], box[4], box[5]);
    }
    Vec half = new Vec(box[3] - box[0], box[4] - box[1], box[5] - box[2]).times(0.5);
    Vec centre = pose.apply(box[0] + half.x(), box[1] + half.y(), box[2] + half.z());
    Vec reach = pose.matrix().reach(half);
    return rank(
        centre.x() - reach.x() - rounding,
        centre.y() - reach.y() - rounding,
        centre.z() - reach.z() - rounding,
        centre.x() + reach.x() + rounding,
        centre.y() + reach.y() + rounding,
        centre.z() + reach.z() + rounding);
  }
}
