package io.quadrat.geometry.solid;

import io.quadrat.geometry.Vec;
import java.util.Arrays;

/**
 * Up to four points of a Minkowski difference, cut down after each new one to those around the
 * point nearest to the origin. It tries each face and edge that has the new point, which is slower
 * than a case analysis and cannot go wrong on a flat or thin one.
 */
final class Simplex {
  final Vec[] points = new Vec[4];
  int size;
  Vec nearest = Vec.ZERO;

  /**
   * For each point, the corner of the fixed shape that it came from, and its weight in the nearest.
   */
  private final Vec[] corners = new Vec[4];

  private final double[] weights = new double[4];
  private final double rounding;
  private double least;

  Simplex(double rounding) {
    this.rounding = rounding;
  }

  boolean has(Vec point) {
    for (int i = 0; i < size; i++) {
      if (points[i].equals(point)) {
        return true;
      }
    }
    return false;
  }

  void add(Vec point, Vec corner) {
    int last = size;
    points[last] = point;
    corners[last] = corner;
    if (last == 3 && point.dot(nearest) <= 0 && enclosesOrigin()) {
      size = 4;
      nearest = Vec.ZERO;
      return;
    }
    least = Double.POSITIVE_INFINITY;
    consider(point, last, 1, last, 0, last, 0);
    for (int i = 0; i < last; i++) {
      tryEdge(last, i);
    }
    for (int i = 0; i < last; i++) {
      for (int j = 0; j < i; j++) {
        tryFace(last, i, j);
      }
    }
    size = 0;
    for (int i = 0; i <= last; i++) {
      if (weights[i] > 0) {
        points[size] = points[i];
        corners[size] = corners[i];
        weights[size++] = weights[i];
      }
    }
  }

  /** The point of the fixed shape's core that is nearest to the other. */
  Vec witness() {
    Vec sum = Vec.ZERO;
    for (int i = 0; i < Math.min(size, 3); i++) {
      sum = sum.plus(corners[i], weights[i]);
    }
    return sum;
  }

  private void tryEdge(int from, int to) {
    Vec along = points[to].minus(points[from]);
    double squared = along.dot(along);
    double share = -points[from].dot(along) / squared;
    if (share > 0 && share < 1) {
      Vec point = points[from].plus(along, share);
      // On a long edge, rounding leaves the point a little to one side.
      consider(point.plus(along, -point.dot(along) / squared), from, 1 - share, to, share, to, 0);
    }
  }

  private void tryFace(int i, int j, int k) {
    Vec a = points[i];
    Vec ab = points[j].minus(a);
    Vec ac = points[k].minus(a);
    Vec normal = ab.cross(ac);
    double squared = normal.dot(normal);
    double u = ac.cross(a).dot(normal) / squared;
    double v = a.cross(ab).dot(normal) / squared;
    if (u > 0 && v > 0 && u + v < 1) {
      // The sum is surely in the face, and the normal has the better direction unless it is a
      // sliver.
      Vec inside = a.plus(ab, u).plus(ac, v);
      Vec square = normal.times(a.dot(normal) / squared);
      boolean agree = square.minus(inside).length() <= 16 * rounding + 1e-9 * inside.length();
      consider(agree ? square : inside, i, 1 - u - v, j, u, k, v);
    }
  }

  /** A tie goes to the later, which has more points and so the better normal. */
  private void consider(Vec point, int i, double first, int j, double second, int k, double third) {
    double squared = point.dot(point);
    if (squared <= least * (1 + 1e-15)) {
      least = squared;
      nearest = point;
      Arrays.fill(weights, 0);
      weights[i] += first;
      weights[j] += second;
      weights[k] += third;
    }
  }

  /** The origin is known to lie above the first three. */
  private boolean enclosesOrigin() {
    Vec top = points[3];
    for (int i = 0; i < 3; i++) {
      Vec normal = points[i].minus(top).cross(points[(i + 1) % 3].minus(top));
      if (Math.signum(normal.dot(points[(i + 2) % 3].minus(top))) * normal.dot(top) > 0) {
        return false;
      }
    }
    return true;
  }
}
