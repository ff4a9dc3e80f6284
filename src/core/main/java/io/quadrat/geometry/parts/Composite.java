package io.quadrat.geometry.parts;

import io.quadrat.geometry.Boxed;
import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Quaternion;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Point;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A shape of many parts: a figure in a pose. A move makes a new one, and copies no vertex. */
public final class Composite extends Boxed {
  /** How many pieces that touch a box are asked whether they cover it. */
  private static final int TRIES_TO_COVER = 8;

  private final Figure figure;
  private final Pose pose;

  /** The piece of a figure that has only one, so that it is posed only once. */
  private final @Nullable Shape whole;

  public Composite(Figure figure, Pose pose) {
    this(
        figure,
        pose,
        figure.parts().size() == 1 && figure.parts().get(0) instanceof ConvexPart only
            ? only.posed(pose)
            : null);
  }

  private Composite(Figure figure, Pose pose, @Nullable Shape whole) {
    this(figure, pose, whole, whole != null ? whole : new PosedBox(figure, pose).find());
  }

  private Composite(Figure figure, Pose pose, @Nullable Shape whole, Shape box) {
    super(pose.centre(), box);
    this.figure = figure;
    this.pose = pose;
    this.whole = whole;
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
