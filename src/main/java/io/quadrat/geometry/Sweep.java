package io.quadrat.geometry;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A shape swept along a vector. It is a ray from the origin against the shapes' Minkowski
 * difference, solved exactly, so no speed lets it pass through a wall.
 */
public record Sweep(Shape shape, double dx, double dy) implements Region {
  private static final double MISS = Double.POSITIVE_INFINITY;

  /**
   * The first touch: how far the shape has moved, where, and the unit normal out of what it met.
   */
  public record Impact(double distance, double x, double y, double normalX, double normalY) {}

  /** A share of the motion, and the normal there. */
  private record Entry(double time, double normalX, double normalY) {}

  @Override
  public List<Rect> boxes() {
    return List.of(
        new Rect(
            shape.minX() + Math.min(0, dx),
            shape.minY() + Math.min(0, dy),
            shape.maxX() + Math.max(0, dx),
            shape.maxY() + Math.max(0, dy)));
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
    return enter(other) != null;
  }

  @Override
  public double distanceTo(Shape other) {
    Entry entry = enter(other);
    return entry == null ? MISS : entry.time * Math.hypot(dx, dy);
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
    return new Impact(
        entry.time * Math.hypot(dx, dy), out * nx - along * ny, out * ny + along * nx, nx, ny);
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

  private @Nullable Entry enterCorner(double x, double y, double radius) {
    double squaredLength = dx * dx + dy * dy;
    double along = x * dx + y * dy;
    double across = dx * y - dy * x;
    double room = radius * radius * squaredLength - across * across;
    if (room < 0 || along <= 0) {
      return null;
    }
    double time = Math.max(0, (along - Math.sqrt(room)) / squaredLength);
    double nx = radius > 0 ? time * dx - x : -dx;
    double ny = radius > 0 ? time * dy - y : -dy;
    double length = Math.hypot(nx, ny);
    return length > 0 ? new Entry(time, nx / length, ny / length) : enterCorner(x, y, 0);
  }

  private @Nullable Entry enterEdge(Difference polygon, int i) {
    int j = polygon.next(i);
    double ex = polygon.xs[j] - polygon.xs[i];
    double ey = polygon.ys[j] - polygon.ys[i];
    double closing = dx * ey - dy * ex;
    if (closing >= 0) {
      return null;
    }
    double length = Math.hypot(ex, ey);
    double nx = ey / length;
    double ny = -ex / length;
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
        time >= 0
            || ax * nx + ay * ny < 1e-14 * (Math.abs(shape.x()) + Math.abs(shape.y()) + length);
    return between && ahead ? new Entry(Math.max(0, time), nx, ny) : null;
  }
}
