package io.quadrat.geometry.query;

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
public final class Sweep implements Region {
  private static final double MISS = Double.POSITIVE_INFINITY;
  private static final double HAIR = 1e-280;

  private final Shape shape;
  private final Vec motion;
  private final boolean blocking;
  private final boolean solid;
  private final double length;

  /** The bounding box at the start, and the share of the motion that a unit of each axis takes. */
  private final double minX;

  private final double minY;
  private final double minZ;
  private final double maxX;
  private final double maxY;
  private final double maxZ;
  private final double perX;
  private final double perY;
  private final double perZ;

  /**
   * A blocking one meets only what stops it: nothing that it merely grazes, runs along or leaves.
   */
  public Sweep(Shape shape, Vec motion, boolean blocking) {
    this.shape = shape;
    this.motion = motion;
    this.blocking = blocking;
    solid = shape.isSolid();
    length = motion.length();
    minX = shape.minX();
    minY = shape.minY();
    minZ = shape.minZ();
    maxX = shape.maxX();
    maxY = shape.maxY();
    maxZ = shape.maxZ();
    perX = 1 / motion.x();
    perY = 1 / motion.y();
    perZ = 1 / motion.z();
  }

  public Sweep(Shape shape, double dx, double dy) {
    this(shape, new Vec(dx, dy, 0), false);
  }

  public Shape shape() {
    return shape;
  }

  public Vec motion() {
    return motion;
  }

  public boolean isBlocking() {
    return blocking;
  }

  double length() {
    return length;
  }

  @Override
  public List<Rect> boxes() {
    return List.of(boxUpTo(length));
  }

  /** The box around the first part of the way. */
  public Rect boxUpTo(double distance) {
    double share = distance < length ? distance / length : 1;
    double dx = motion.x() * share;
    double dy = motion.y() * share;
    return new Rect(
        minX + Math.min(0, dx),
        minY + Math.min(0, dy),
        maxX + Math.max(0, dx),
        maxY + Math.max(0, dy));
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
  public double minZ() {
    return minZ + Math.min(0, motion.z());
  }

  @Override
  public double maxZ() {
    return maxZ + Math.max(0, motion.z());
  }

  @Override
  public Cover cover(Rect box) {
    return Cover.of(leastDistance(box) != MISS, false);
  }

  /**
   * The slab test, for the shape's bounding box. Most of a cast is spent here, so its only branches
   * are the same for every box. A slab is a hair wider, as without motion 0 times infinity would be
   * no number.
   */
  @Override
  public double leastDistance(
      double left, double bottom, double floor, double right, double top, double roof) {
    double low = (left - maxX - HAIR) * perX;
    double high = (right - minX + HAIR) * perX;
    double enter = Math.max(0, perX > 0 ? low : high);
    double leave = Math.min(1, perX > 0 ? high : low);
    low = (bottom - maxY - HAIR) * perY;
    high = (top - minY + HAIR) * perY;
    enter = Math.max(enter, perY > 0 ? low : high);
    leave = Math.min(leave, perY > 0 ? high : low);
    if (solid) {
      low = (floor - maxZ - HAIR) * perZ;
      high = (roof - minZ + HAIR) * perZ;
      enter = Math.max(enter, perZ > 0 ? low : high);
      leave = Math.min(leave, perZ > 0 ? high : low);
    }
    return enter <= leave ? enter * length : MISS;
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
        || (solid ? cover(bounds) != Cover.NONE : new Sweep(shape, motion, false).touches(bounds));
  }

  /** How far it moves until it touches. Above the bound, any such number. */
  double distanceTo(Shape other, double bound) {
    Meeting meeting = meet(other, bound < length ? Math.min(1, bound / length + 1e-12) : 1);
    return meeting == null ? MISS : meeting.time() * length;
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
            : Convex.point(meeting.moving(), motion, meeting.fixed(), entry);
    // Of the parts that it touches from the start, the way out is that of the deepest.
    boolean overlaps = meeting.time() == 0 && !blocking && meeting.triangle() < 0;
    int part = meeting.member() < 0 || overlaps ? Members.deepest(shape, other) : meeting.member();
    return new Impact(entry.time() * length, point, entry.normal(), part, meeting.triangle());
  }

  /** Null unless they meet within a share of the motion. */
  @Nullable Meeting meet(Shape other, double latest) {
    Shape whole = other instanceof Composite composite ? composite.whole() : other;
    if (solid && passesBy(whole == null ? other : whole, latest)) {
      return null;
    }
    if (whole == null || shape instanceof Composite) {
      return PartsCast.run(this, other, latest);
    }
    Entry entry = Convex.enter(shape, motion, whole, latest);
    entry = entry != null && blocking ? Blocking.check(this, shape, whole, entry) : entry;
    return entry == null
        ? null
        : new Meeting(entry, shape, whole, other.kind() == ShapeKind.COMPOUND ? 0 : -1, -1);
  }

  private boolean passesBy(Shape other, double latest) {
    double slack =
        1e-12
            * (Math.abs(minX)
                + Math.abs(minY)
                + Math.abs(minZ)
                + length
                + maxX
                - minX
                + maxY
                - minY
                + maxZ
                - minZ);
    return leastDistance(
            other.minX() - slack,
            other.minY() - slack,
            other.minZ() - slack,
            other.maxX() + slack,
            other.maxY() + slack,
            other.maxZ() + slack)
        > latest * length + slack;
  }

  @Override
  public String toString() {
    return "Sweep[" + shape + ", " + motion + (blocking ? ", blocking]" : "]");
  }
}
