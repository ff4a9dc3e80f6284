package io.quadrat.geometry.query;

import io.quadrat.geometry.Corridor;
import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Entry;
import io.quadrat.geometry.Impact;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.plane.Point;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A shape on the plane or in space, swept along a vector. No speed lets it pass through a wall. */
public final class Sweep extends Corridor implements Region {
  private final Shape shape;
  private final boolean blocking;

  /**
   * A blocking one meets only what stops it: nothing that it merely grazes, runs along or leaves.
   */
  public Sweep(Shape shape, Vec motion, boolean blocking) {
    super(shape, motion);
    this.shape = shape;
    this.blocking = blocking;
  }

  public Sweep(Shape shape, double dx, double dy) {
    this(shape, new Vec(dx, dy, 0), false);
  }

  public Shape shape() {
    return shape;
  }

  public boolean isBlocking() {
    return blocking;
  }

  @Override
  public List<Rect> boxes() {
    return List.of(boxUpTo(length()));
  }

  @Override
  public Cover cover(Rect box) {
    return Cover.of(leastDistance(box) != MISS, false);
  }

  @Override
  public double x() {
    return shape.x();
  }

  @Override
  public double y() {
    return shape.y();
  }

  @Override
  public double z() {
    return shape.z();
  }

  @Override
  public boolean holds(double x, double y) {
    return touches(new Point(x, y));
  }

  public boolean touches(Shape other) {
    return meet(other, 1) != null;
  }

  boolean reaches(Rect bounds) {
    return bounds.covers(shape)
        || (isSolid()
            ? cover(bounds) != Cover.NONE
            : new Sweep(shape, motion(), false).touches(bounds));
  }

  /** How far it moves until it touches. Above the bound, any such number. */
  double distanceTo(Shape other, double bound) {
    Meeting meeting = meet(other, bound < length() ? Math.min(1, bound / length() + 1e-12) : 1);
    return meeting == null ? MISS : meeting.time() * length();
  }

  /** The share of the motion at which it first touches, or infinity. */
  public double timeOf(Shape other) {
    Meeting meeting = meet(other, 1);
    return meeting == null ? MISS : meeting.time();
  }

  /** Null for a miss. A shape that touches from the start gets distance 0 and the way out. */
  public @Nullable Impact impact(Shape other) {
    Meeting meeting = meet(other, 1);
    return meeting == null ? null : impact(meeting, other);
  }

  Impact impact(Meeting meeting, Shape other) {
    Entry entry =
        meeting.time() > 0 || blocking
            ? meeting.entry()
            : new Entry(0, Penetrations.of(shape, other).normal());
    // One that lies wholly within the other's rings has met no piece.
    Vec point =
        meeting.moving() instanceof Composite || meeting.fixed() instanceof Composite
            ? shape.centre()
            : Convex.point(meeting.moving(), motion(), meeting.fixed(), entry);
    // Of the parts that it touches from the start, the way out is that of the deepest.
    boolean overlaps = meeting.time() == 0 && !blocking && meeting.triangle() < 0;
    int part = meeting.member() < 0 || overlaps ? Members.deepest(shape, other) : meeting.member();
    return new Impact(entry.time() * length(), point, entry.normal(), part, meeting.triangle());
  }

  /** Null unless they meet within a share of the motion. */
  @Nullable Meeting meet(Shape other, double latest) {
    Shape whole = other instanceof Composite composite ? composite.whole() : other;
    if (isSolid() && passesBy(whole == null ? other : whole, latest)) {
      return null;
    }
    if (whole == null || shape instanceof Composite) {
      return PartsCast.run(this, other, latest);
    }
    Entry entry = Convex.enter(shape, motion(), whole, latest);
    entry = entry != null && blocking ? Blocking.check(this, shape, whole, entry) : entry;
    return entry == null
        ? null
        : new Meeting(entry, shape, whole, other.kind() == ShapeKind.COMPOUND ? 0 : -1, -1);
  }

  @Override
  public String toString() {
    return "Sweep[" + shape + ", " + motion() + (blocking ? ", blocking]" : "]");
  }
}
