package io.quadrat.geometry;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A shape swept along a vector. It is a ray from the origin against the shapes' Minkowski
 * difference, solved exactly, so no speed lets it pass through a wall.
 */
public final class Sweep implements Region {
  private static final double MISS = Double.POSITIVE_INFINITY;

  private final Shape shape;
  private final double dx;
  private final double dy;
  private final double length;
  private final double radius;
  private final Rect start;

  /**
   * The first touch: how far the shape has moved, where, and the unit normal out of what it met.
   */
  public record Impact(double distance, double x, double y, double normalX, double normalY) {}

  /** A share of the motion, and the normal there. */
  private record Entry(double time, double normalX, double normalY) {}

  public Sweep(Shape shape, double dx, double dy) {
    this.shape = shape;
    this.dx = dx;
    this.dy = dy;
    length = Math.hypot(dx, dy);
    radius = Touch.radiusOf(shape);
    start = shape.bounds();
  }

  public Shape shape() {
    return shape;
  }

  public double dx() {
    return dx;
  }

  public double dy() {
    return dy;
  }

  @Override
  public List<Rect> boxes() {
    return List.of(boxUpTo(length));
  }

  /** The box around the first part of the way. */
  Rect boxUpTo(double distance) {
    double share = distance < length ? distance / length : 1;
    return new Rect(
        start.minX() + Math.min(0, dx * share),
        start.minY() + Math.min(0, dy * share),
        start.maxX() + Math.max(0, dx * share),
        start.maxY() + Math.max(0, dy * share));
  }

  @Override
  public Cover cover(Rect box) {
    return Cover.of(leastDistance(box.minX(), box.minY(), box.maxX(), box.maxY()) != MISS, false);
  }

  /** The slab test, for the shape's bounding box. */
  @Override
  public double leastDistance(double minX, double minY, double maxX, double maxY) {
    double enter = 0;
    double leave = 1;
    double low = minX - start.maxX();
    double high = maxX - start.minX();
    if (dx != 0) {
      double from = (dx > 0 ? low : high) / dx;
      double to = (dx > 0 ? high : low) / dx;
      enter = from > enter ? from : enter;
      leave = to < leave ? to : leave;
    } else if (low > 0 || high < 0) {
      return MISS;
    }
    low = minY - start.maxY();
    high = maxY - start.minY();
    if (dy != 0) {
      double from = (dy > 0 ? low : high) / dy;
      double to = (dy > 0 ? high : low) / dy;
      enter = from > enter ? from : enter;
      leave = to < leave ? to : leave;
    } else if (low > 0 || high < 0) {
      return MISS;
    }
    return enter <= leave ? enter * length : MISS;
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
  public boolean holds(double x, double y) {
    return touches(new Point(x, y));
  }

  @Override
  public boolean touches(Shape other) {
    return distanceTo(other) != MISS;
  }

  @Override
  public double distanceTo(Shape other) {
    if (passesBy(other)) {
      return MISS;
    }
    if (shape.touches(other)) {
      return 0;
    }
    Entry entry = approach(other);
    return entry == null ? MISS : entry.time * length;
  }

  /** Null for a miss. A shape that touches from the start gets distance 0 and the way out. */
  public @Nullable Impact impact(Shape other) {
    Entry entry = enter(other);
    if (entry == null) {
      return null;
    }
    Difference pair = new Difference(shape, other);
    double nx = entry.normalX;
    double ny = entry.normalY;
    // Each shape faces the other with a corner or an edge. The point is the middle of what they
    // share.
    double[] own = face(pair.first, -nx, -ny);
    double[] theirs = face(pair.second, nx, ny);
    double slide = entry.time * (dy * nx - dx * ny);
    double along = (Math.max(slide - own[2], theirs[1]) + Math.min(slide - own[1], theirs[2])) / 2;
    double out = entry.time > 0 ? theirs[0] : Math.min(theirs[0], -own[0]);
    return new Impact(entry.time * length, out * nx - along * ny, out * ny + along * nx, nx, ny);
  }

  /** How far an outline reaches along a normal, then the span of that face to the normal's left. */
  private static double[] face(Outline outline, double nx, double ny) {
    double reach = Double.NEGATIVE_INFINITY;
    double scale = 0;
    for (int i = 0; i < outline.size; i++) {
      reach = Math.max(reach, outline.xs[i] * nx + outline.ys[i] * ny);
      scale = Math.max(scale, Math.abs(outline.xs[i]) + Math.abs(outline.ys[i]));
    }
    double[] face = {reach + outline.radius, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
    for (int i = 0; i < outline.size; i++) {
      if (outline.xs[i] * nx + outline.ys[i] * ny >= reach - 1e-12 * scale) {
        face[1] = Math.min(face[1], outline.ys[i] * nx - outline.xs[i] * ny);
        face[2] = Math.max(face[2], outline.ys[i] * nx - outline.xs[i] * ny);
      }
    }
    return face;
  }

  private @Nullable Entry enter(Shape other) {
    if (passesBy(other)) {
      return null;
    }
    if (shape.touches(other)) {
      Penetration way = Penetration.of(shape, other);
      return new Entry(0, way.normalX(), way.normalY());
    }
    return approach(other);
  }

  /** For shapes that are apart at the start. */
  private @Nullable Entry approach(Shape other) {
    double otherRadius = Touch.radiusOf(other);
    if (radius >= 0 && otherRadius >= 0) {
      // The difference of two round shapes is one corner.
      Entry entry = enterCorner(other.x() - shape.x(), other.y() - shape.y(), radius + otherRadius);
      return entry != null && entry.time <= 1 ? entry : null;
    }
    Difference difference = new Difference(shape, other);
    Entry first = new Entry(MISS, 0, 0);
    for (int i = 0; i < difference.size; i++) {
      first = earlier(first, enterEdge(difference, i));
    }
    // A sharp corner is the end of an edge, unless the motion runs along a shape with no width.
    boolean corners = difference.radius > 0 || first.time == MISS;
    for (int i = 0; corners && i < difference.size; i++) {
      first = earlier(first, enterCorner(difference.xs[i], difference.ys[i], difference.radius));
    }
    return first.time <= 1 ? first : null;
  }

  private static Entry earlier(Entry best, @Nullable Entry other) {
    return other != null && other.time <= best.time ? other : best;
  }

  /** A quick test on the bounding boxes, for the many that a long diagonal's own box takes in. */
  private boolean passesBy(Shape other) {
    double left = other.minX() - shape.maxX();
    double right = other.maxX() - shape.minX();
    double bottom = other.minY() - shape.maxY();
    double top = other.maxY() - shape.minY();
    double off = Math.abs(dx * (bottom + top) - dy * (left + right));
    double rounding = 1e-12 * (Math.abs(dx * top) + Math.abs(dy * right));
    return off > Math.abs(dx) * (top - bottom) + Math.abs(dy) * (right - left) + rounding;
  }

  private @Nullable Entry enterCorner(double x, double y, double reach) {
    double squaredLength = dx * dx + dy * dy;
    double along = x * dx + y * dy;
    double across = dx * y - dy * x;
    double room = reach * reach * squaredLength - across * across;
    if (room < 0 || along <= 0) {
      return null;
    }
    double time = Math.max(0, (along - Math.sqrt(room)) / squaredLength);
    double nx = reach > 0 ? time * dx - x : -dx;
    double ny = reach > 0 ? time * dy - y : -dy;
    double size = Math.hypot(nx, ny);
    return size > 0 ? new Entry(time, nx / size, ny / size) : enterCorner(x, y, 0);
  }

  private @Nullable Entry enterEdge(Difference polygon, int i) {
    int j = polygon.next(i);
    double ex = polygon.xs[j] - polygon.xs[i];
    double ey = polygon.ys[j] - polygon.ys[i];
    double closing = dx * ey - dy * ex;
    if (closing >= 0) {
      return null;
    }
    double size = Math.hypot(ex, ey);
    double nx = ey / size;
    double ny = -ex / size;
    double ax = polygon.xs[i] + nx * polygon.radius;
    double ay = polygon.ys[i] + ny * polygon.radius;
    // Neighbouring edges work out the side of their shared corner alike, so no ray slips between
    // them.
    boolean between =
        dx * ay - dy * ax >= 0
            && dx * (polygon.ys[j] + ny * polygon.radius)
                    - dy * (polygon.xs[j] + nx * polygon.radius)
                <= 0;
    double time = (ax * ey - ay * ex) / closing;
    // The shapes are known to be apart, so an edge that is only just behind is there by rounding.
    boolean ahead =
        time >= 0 || ax * nx + ay * ny < 1e-14 * (Math.abs(shape.x()) + Math.abs(shape.y()) + size);
    return between && ahead ? new Entry(Math.max(0, time), nx, ny) : null;
  }

  @Override
  public String toString() {
    return "Sweep[" + shape + ", " + dx + ", " + dy + "]";
  }
}
