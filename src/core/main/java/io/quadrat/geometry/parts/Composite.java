package io.quadrat.geometry.parts;

import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Quaternion;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.solid.Block;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A shape of many parts: a figure in a pose. A move makes a new one, and copies no vertex. */
public final class Composite implements Shape {
  /** How many pieces that touch a box are asked whether they cover it. */
  private static final int TRIES_TO_COVER = 8;

  private final Figure figure;
  private final Pose pose;
  private final Shape box;

  /** The piece of a figure that has only one, so that it is posed only once. */
  private final @Nullable Shape whole;

  public Composite(Figure figure, Pose pose) {
    this.figure = figure;
    this.pose = pose;
    whole =
        figure.parts().size() == 1 && figure.parts().get(0) instanceof ConvexPart only
            ? only.posed(pose)
            : null;
    box =
        whole != null
            ? whole
            : pose.isTurned() ? extremes() : pose.isStill() ? figure.box() : moved(figure.box());
  }

  public Figure figure() {
    return figure;
  }

  public Pose pose() {
    return pose;
  }

  /** Null unless it has just one piece. */
  public @Nullable Shape whole() {
    return whole;
  }

  @Override
  public ShapeKind kind() {
    return figure.kind();
  }

  @Override
  public boolean isSolid() {
    return figure.box().isSolid();
  }

  @Override
  public double x() {
    return pose.centre().x();
  }

  @Override
  public double y() {
    return pose.centre().y();
  }

  @Override
  public double z() {
    return pose.centre().z();
  }

  @Override
  public double minX() {
    return box.minX();
  }

  @Override
  public double minY() {
    return box.minY();
  }

  @Override
  public double minZ() {
    return box.minZ();
  }

  @Override
  public double maxX() {
    return box.maxX();
  }

  @Override
  public double maxY() {
    return box.maxY();
  }

  @Override
  public double maxZ() {
    return box.maxZ();
  }

  @Override
  public double angle() {
    return isSolid() ? Double.NaN : pose.angle();
  }

  @Override
  public @Nullable Quaternion orientation() {
    return isSolid() ? pose.orientation() : null;
  }

  @Override
  public Composite movedTo(double x, double y, double z) {
    return new Composite(figure, pose.movedTo(new Vec(x, y, isSolid() ? z : 0)));
  }

  @Override
  public Composite turnedTo(double radians) {
    return isSolid() ? this : new Composite(figure, pose.turnedTo(radians, figure.squeeze()));
  }

  @Override
  public Composite turnedTo(Quaternion orientation) {
    return isSolid() ? new Composite(figure, pose.turnedTo(orientation)) : this;
  }

  @Override
  public boolean holds(double x, double y) {
    return encloses(x, y)
        || (!figure.isAllInside()
            && PieceSearch.any(this, new Point(x, y), piece -> piece.holds(x, y)));
  }

  /** Whether a point is inside or on the rings of a part. */
  public boolean encloses(double x, double y) {
    if (!figure.hasInside() || x < minX() || x > maxX() || y < minY() || y > maxY()) {
      return false;
    }
    if (figure.parts().size() == 1) {
      return ((Chain) figure.parts().get(0)).encloses(pose, x, y);
    }
    return anyPart(new Point(x, y), part -> part.isFilled() && ((Chain) part).encloses(pose, x, y));
  }

  /** Whether a part passes a test, among those that may be near a shape. */
  public boolean anyPart(Shape near, Predicate<Part> test) {
    PieceSearch search =
        new BoxSearch(near) {
          @Override
          protected void offer(Shape piece) {}
        };
    figure.search(
        pose,
        search,
        part -> {
          if (test.test(part)) {
            search.stop();
          }
        });
    return search.hasStopped();
  }

  /** A box that no edge touches is all inside or all outside. */
  @Override
  public Cover cover(Rect asked) {
    int[] touching = {0};
    boolean[] covered = {false};
    PieceSearch.any(
        this,
        asked,
        piece -> {
          Cover cover = piece.cover(asked);
          covered[0] = cover == Cover.ALL;
          touching[0] += cover == Cover.NONE ? 0 : 1;
          return covered[0]
              || touching[0] >= (figure.isAllInside() || isSolid() ? 1 : TRIES_TO_COVER);
        });
    return touching[0] > 0
        ? Cover.of(true, covered[0])
        : Cover.of(encloses(asked.x(), asked.y()), true);
  }

  void search(PieceSearch search) {
    if (whole != null) {
      figure.enter(0, search);
      search.consider(whole);
      return;
    }
    figure.search(pose, search, part -> part.search(pose, search));
  }

  private Shape moved(Shape stored) {
    boolean solid = stored.isSolid();
    return boxOf(
        pose.apply(stored.minX(), stored.minY(), solid ? stored.minZ() : 0),
        pose.apply(stored.maxX(), stored.maxY(), solid ? stored.maxZ() : 0));
  }

  /** The box of a turned figure, tight up to rounding. Only the pieces at its rim are looked at. */
  private Shape extremes() {
    double[] box = {
      PieceSearch.SKIP,
      PieceSearch.SKIP,
      PieceSearch.SKIP,
      -PieceSearch.SKIP,
      -PieceSearch.SKIP,
      -PieceSearch.SKIP
    };
    boolean solid = isSolid();
    double doubt = 4 * pose.rounding(4 * figure.box().magnitude());
    search(
        new PieceSearch() {
          @Override
          protected double rank(
              double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
            double beyond =
                Math.max(
                    Math.max(box[0] - minX, box[1] - minY), Math.max(maxX - box[3], maxY - box[4]));
            double most = solid ? Math.max(beyond, Math.max(box[2] - minZ, maxZ - box[5])) : beyond;
            if (most > doubt) {
              return Math.min(Double.MAX_VALUE, 1 / most);
            }
            // Else every piece of a flat side would be visited.
            widen(minX, minY, minZ, maxX, maxY, maxZ);
            return SKIP;
          }

          @Override
          protected void offer(Shape piece) {
            widen(
                piece.minX(), piece.minY(), piece.minZ(), piece.maxX(), piece.maxY(), piece.maxZ());
          }

          private void widen(double... sides) {
            Arrays.setAll(
                box,
                side ->
                    side < 3 ? Math.min(box[side], sides[side]) : Math.max(box[side], sides[side]));
          }
        });
    return boxOf(new Vec(box[0], box[1], box[2]), new Vec(box[3], box[4], box[5]));
  }

  private Shape boxOf(Vec low, Vec high) {
    return isSolid()
        ? new Block(low.x(), low.y(), low.z(), high.x(), high.y(), high.z())
        : new Rect(low.x(), low.y(), high.x(), high.y());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Composite composite
        && pose.equals(composite.pose)
        && figure.equals(composite.figure);
  }

  @Override
  public int hashCode() {
    return figure.hashCode() * 31 + pose.hashCode();
  }

  @Override
  public String toString() {
    return kind() + " of " + figure.vertices() + " vertices at " + pose.centre();
  }
}
