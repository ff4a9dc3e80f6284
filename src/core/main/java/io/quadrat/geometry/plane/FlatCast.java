package io.quadrat.geometry.plane;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Entry;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import org.jspecify.annotations.Nullable;

/**
 * A convex shape of the plane that moves toward another. It is a ray from the origin against their
 * Minkowski difference, solved exactly, so no speed lets it pass through a wall.
 */
public record FlatCast(Shape shape, double dx, double dy) {
  private static final Entry NEVER = new Entry(Double.POSITIVE_INFINITY, Vec.ZERO);

  /** Null for a miss. */
  public @Nullable Entry enter(Shape other) {
    if (passesBy(other)) {
      return null;
    }
    return !Bounds.areApart(shape, other) && FlatTouch.test(shape, other)
        ? Entry.AT_START
        : approach(other);
  }

  /** Each shape faces the other with a corner or an edge. This is the middle of what they share. */
  public Vec point(Shape other, Entry entry) {
    double nx = entry.normal().x();
    double ny = entry.normal().y();
    double[] own = face(new Outline().trace(shape), -nx, -ny);
    double[] theirs = face(new Outline().trace(other), nx, ny);
    double slide = entry.time() * (dy * nx - dx * ny);
    double along = (Math.max(slide - own[2], theirs[1]) + Math.min(slide - own[1], theirs[2])) / 2;
    double out = entry.time() > 0 ? theirs[0] : Math.min(theirs[0], -own[0]);
    return new Vec(out * nx - along * ny, out * ny + along * nx, 0);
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

  /** For shapes that are apart at the start. */
  private @Nullable Entry approach(Shape other) {
    double radius = FlatTouch.radiusOf(shape);
    double otherRadius = FlatTouch.radiusOf(other);
    if (radius >= 0 && otherRadius >= 0) {
      // The difference of two round shapes is one corner.
      Entry entry = enterCorner(other.x() - shape.x(), other.y() - shape.y(), radius + otherRadius);
      return entry != null && entry.time() <= 1 ? entry : null;
    }
    MinkowskiDifference difference = new MinkowskiDifference(shape, other);
    Entry first = NEVER;
    for (int i = 0; i < difference.size; i++) {
      first = earlier(first, enterEdge(difference, i));
    }
    // A sharp corner is the end of an edge, unless the motion runs along a shape with no width.
    boolean corners = difference.radius > 0 || first.time() == NEVER.time();
    for (int i = 0; corners && i < difference.size; i++) {
      first = earlier(first, enterCorner(difference.xs[i], difference.ys[i], difference.radius));
    }
    return first.time() <= 1 ? first : null;
  }

  private static Entry earlier(Entry best, @Nullable Entry other) {
    return other != null && other.time() <= best.time() ? other : best;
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
    double size = Vec.length(nx, ny);
    return size > 0 ? new Entry(time, new Vec(nx / size, ny / size, 0)) : enterCorner(x, y, 0);
  }

  private @Nullable Entry enterEdge(MinkowskiDifference polygon, int i) {
    int j = polygon.next(i);
    double ex = polygon.xs[j] - polygon.xs[i];
    double ey = polygon.ys[j] - polygon.ys[i];
    double closing = dx * ey - dy * ex;
    if (closing >= 0) {
      return null;
    }
    double size = Vec.length(ex, ey);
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
    return between && ahead ? new Entry(Math.max(0, time), new Vec(nx, ny, 0)) : null;
  }
}
