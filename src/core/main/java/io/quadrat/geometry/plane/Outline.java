package io.quadrat.geometry.plane;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import java.util.Arrays;

/**
 * Any convex shape as the corners of a convex core (one, two or more) and a radius around it, so
 * that one test serves all pairs. It is a reusable buffer, and not thread-safe.
 */
final class Outline {
  double[] xs = new double[4];
  double[] ys = new double[4];
  int size;
  double radius;

  /** Sets it to a convex shape of the plane. */
  Outline trace(Shape shape) {
    if (shape instanceof Capsule capsule) {
      capsule.trace(this);
    } else if (shape instanceof Circle circle) {
      circle.trace(this);
    } else if (shape instanceof Point point) {
      point.trace(this);
    } else if (shape instanceof Rect rect) {
      begin(0).add(rect.minX(), rect.minY()).add(rect.maxX(), rect.minY());
      add(rect.maxX(), rect.maxY()).add(rect.minX(), rect.maxY());
    } else if (shape instanceof Box box) {
      box.trace(this);
    } else {
      ((Polygon) shape).trace(this);
    }
    return this;
  }

  Outline begin(double withRadius) {
    size = 0;
    radius = withRadius;
    return this;
  }

  Outline add(double x, double y) {
    if (size == xs.length) {
      xs = Arrays.copyOf(xs, size * 2);
      ys = Arrays.copyOf(ys, size * 2);
    }
    xs[size] = x;
    ys[size++] = y;
    return this;
  }

  /** Whether the cores share a point. Exact for the corners as they are stored. */
  boolean meets(Outline other) {
    if (encloses(other.xs[0], other.ys[0]) || other.encloses(xs[0], ys[0])) {
      return true;
    }
    for (int i = 0; i < edges(); i++) {
      int j = next(i);
      for (int k = 0; k < other.edges(); k++) {
        int l = other.next(k);
        if (Segments.cross(
            xs[i], ys[i], xs[j], ys[j], other.xs[k], other.ys[k], other.xs[l], other.ys[l])) {
          return true;
        }
      }
    }
    return false;
  }

  /** Whether a corner of the other core is within reach of an edge of this one. */
  boolean isNear(Outline other, double reach) {
    for (int k = 0; k < other.size; k++) {
      if (squaredDistanceToEdges(other.xs[k], other.ys[k]) <= reach * reach) {
        return true;
      }
    }
    return false;
  }

  double squaredDistanceToEdges(double x, double y) {
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < edges(); i++) {
      least =
          Math.min(least, Segments.squaredDistance(x, y, xs[i], ys[i], xs[next(i)], ys[next(i)]));
    }
    return least;
  }

  /**
   * Counts crossings, which stays right where rounding has dented the core. Its border may go
   * either way.
   */
  boolean encloses(double x, double y) {
    boolean inside = false;
    for (int i = 0; size > 2 && i < size; i++) {
      int j = next(i);
      if ((ys[i] > y) != (ys[j] > y)
          && (Segments.side(xs[i], ys[i], xs[j], ys[j], x, y) > 0) == (ys[j] > ys[i])) {
        inside = !inside;
      }
    }
    return inside;
  }

  int next(int corner) {
    return corner + 1 == size ? 0 : corner + 1;
  }

  private int edges() {
    return size == 2 ? 1 : size;
  }
}
