package io.quadrat.geometry.plane;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * The Minkowski difference of two shapes: all the moves of the first that make it touch the second.
 * It is a convex polygon, wound counter-clockwise, with a radius around it.
 */
final class MinkowskiDifference {
  final double[] xs;
  final double[] ys;
  final double radius;
  final Outline first = new Outline();
  final Outline second = new Outline();
  int size;

  MinkowskiDifference(Shape moving, Shape fixed) {
    first.trace(moving);
    second.trace(fixed);
    radius = first.radius + second.radius;
    if (first.size == 1 && !(fixed instanceof Polygon)) {
      // The usual pair needs no sorting, as those corners run counter-clockwise already.
      xs = new double[second.size];
      ys = new double[second.size];
      for (int i = 0; i < second.size; i++) {
        add(second.xs[i] - first.xs[0], second.ys[i] - first.ys[0]);
      }
      dropClosing();
      return;
    }
    List<double[]> a = hull(first, -1);
    List<double[]> b = hull(second, 1);
    xs = new double[a.size() + b.size()];
    ys = new double[xs.length];
    // Both start at their least corner, so their edges merge in the order of their angles.
    int i = 0;
    int j = 0;
    while (i < a.size() || j < b.size()) {
      double[] p = a.get(i % a.size());
      double[] q = b.get(j % b.size());
      add(p[0] + q[0], p[1] + q[1]);
      if (j == b.size() || (i < a.size() && heading(a, i) <= heading(b, j))) {
        i++;
      } else {
        j++;
      }
    }
    dropClosing();
  }

  private void dropClosing() {
    if (size > 1 && xs[size - 1] == xs[0] && ys[size - 1] == ys[0]) {
      size--;
    }
  }

  int next(int corner) {
    return (corner + 1) % size;
  }

  /**
   * The outward unit normal of each edge of either shape, as x, y. Rounding in the sums above
   * cannot bend these.
   */
  DoubleArrayList normals() {
    DoubleArrayList normals = new DoubleArrayList(4 * (first.size + second.size) + 2 * size);
    for (Outline outline : List.of(second, first)) {
      for (int i = 0; i < outline.size; i++) {
        double ex = outline.xs[outline.next(i)] - outline.xs[i];
        double ey = outline.ys[outline.next(i)] - outline.ys[i];
        double length = Vec.length(ex, ey);
        if (length > 0) {
          normals.addElements(
              normals.size(), new double[] {ey / length, -ex / length, -ey / length, ex / length});
        }
      }
    }
    return normals;
  }

  /** How far the polygon reaches in a direction. */
  double support(double nx, double ny) {
    double most = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < size; i++) {
      most = Math.max(most, xs[i] * nx + ys[i] * ny);
    }
    return most;
  }

  private void add(double x, double y) {
    if (size == 0 || xs[size - 1] != x || ys[size - 1] != y) {
      xs[size] = x;
      ys[size++] = y;
    }
  }

  /** An edge's angle, rising from just past straight down. */
  private static double heading(List<double[]> hull, int edge) {
    double[] from = hull.get(edge);
    double[] to = hull.get((edge + 1) % hull.size());
    double angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
    return angle < 0 && to[0] <= from[0] ? angle + 2 * Math.PI : angle;
  }

  /** Andrew's monotone chain, over the corners times a sign. */
  static List<double[]> hull(Outline outline, int sign) {
    List<double[]> corners = new ArrayList<>();
    for (int i = 0; i < outline.size; i++) {
      corners.add(new double[] {sign * outline.xs[i] + 0.0, sign * outline.ys[i] + 0.0});
    }
    corners.sort(Arrays::compare);
    List<double[]> hull = new ArrayList<>();
    for (int half = 0; half < 2; half++) {
      int base = hull.size();
      for (double[] corner : corners) {
        while (hull.size() >= base + 2
            && !turnsLeft(hull.get(hull.size() - 2), hull.get(hull.size() - 1), corner)) {
          hull.remove(hull.size() - 1);
        }
        hull.add(corner);
      }
      hull.remove(hull.size() - 1);
      Collections.reverse(corners);
    }
    return hull.isEmpty() || Arrays.equals(corners.get(0), corners.get(corners.size() - 1))
        ? corners.subList(0, 1)
        : hull;
  }

  private static boolean turnsLeft(double[] a, double[] b, double[] c) {
    return Segments.side(a[0], a[1], b[0], b[1], c[0], c[1]) > 0;
  }
}
