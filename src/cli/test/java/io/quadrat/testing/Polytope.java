package io.quadrat.testing;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/**
 * All within a radius of the hull of a few points in space. Distances come from trying every
 * corner, edge and triangle that the points make, so it shares no method with what it checks.
 */
record Polytope(List<double[]> points, double radius) {
  Polytope shifted(double[] by) {
    return new Polytope(points.stream().map(point -> plus(point, by, 1)).toList(), radius);
  }

  double gap(Polytope other) {
    double least =
        holds(other.points.get(0)) || other.holds(points.get(0))
            ? 0
            : Math.min(toFaces(other), other.toFaces(this));
    for (int a = 0; a < points.size(); a++) {
      for (int b = a; b < points.size(); b++) {
        for (int c = 0; c < other.points.size(); c++) {
          for (int d = c; d < other.points.size(); d++) {
            least =
                Math.min(
                    least,
                    betweenEdges(
                        points.get(a), points.get(b), other.points.get(c), other.points.get(d)));
          }
        }
      }
    }
    return least - radius - other.radius;
  }

  /** From a corner to the inside of another's triangle, or 0 where an edge passes through one. */
  private double toFaces(Polytope other) {
    double least = Double.POSITIVE_INFINITY;
    for (double[][] face : other.triangles()) {
      double[] normal = normal(face);
      double[] heights =
          points.stream()
              .mapToDouble(point -> dot(plus(point, face[0], -1), normal) / length(normal))
              .toArray();
      for (int a = 0; a < heights.length; a++) {
        least = isOver(points.get(a), face, normal) ? Math.min(least, Math.abs(heights[a])) : least;
        for (int b = 0; b < a; b++) {
          if (heights[a] * heights[b] < 0
              && isOver(
                  plus(
                      points.get(a),
                      plus(points.get(b), points.get(a), -1),
                      heights[a] / (heights[a] - heights[b])),
                  face,
                  normal)) {
            return 0;
          }
        }
      }
    }
    return least;
  }

  /** Whether it has a volume, and no plane through three corners parts it from a point. */
  private boolean holds(double[] point) {
    boolean thick = false;
    for (double[][] face : triangles()) {
      double[] normal = normal(face);
      DoubleSummaryStatistics along =
          points.stream()
              .mapToDouble(corner -> dot(plus(corner, face[0], -1), normal))
              .summaryStatistics();
      double at = dot(plus(point, face[0], -1), normal);
      if (at < along.getMin() || at > along.getMax()) {
        return false;
      }
      thick |= along.getMax() - along.getMin() > 1e-8 * length(normal);
    }
    return thick;
  }

  private List<double[][]> triangles() {
    List<double[][]> all = new ArrayList<>();
    for (int a = 0; a < points.size(); a++) {
      for (int b = 0; b < a; b++) {
        for (int c = 0; c < b; c++) {
          all.add(new double[][] {points.get(a), points.get(b), points.get(c)});
        }
      }
    }
    all.removeIf(face -> length(normal(face)) < 1e-12);
    return all;
  }

  private static boolean isOver(double[] point, double[][] face, double[] normal) {
    for (int i = 0; i < 3; i++) {
      if (dot(cross(plus(face[(i + 1) % 3], face[i], -1), plus(point, face[i], -1)), normal) < 0) {
        return false;
      }
    }
    return true;
  }

  private static double betweenEdges(double[] a, double[] b, double[] c, double[] d) {
    double[] first = plus(b, a, -1);
    double[] second = plus(d, c, -1);
    double[] across = cross(first, second);
    double share = dot(cross(plus(c, a, -1), second), across) / dot(across, across);
    double ends =
        Math.min(
            Math.min(toEdge(a, c, d), toEdge(b, c, d)), Math.min(toEdge(c, a, b), toEdge(d, a, b)));
    return share > 0 && share < 1 ? Math.min(ends, toEdge(plus(a, first, share), c, d)) : ends;
  }

  private static double toEdge(double[] point, double[] from, double[] to) {
    double[] along = plus(to, from, -1);
    double[] offset = plus(point, from, -1);
    double share = dot(offset, along) / Math.max(Double.MIN_NORMAL, dot(along, along));
    return length(plus(offset, along, -Math.max(0, Math.min(1, share))));
  }

  private static double[] normal(double[][] face) {
    return cross(plus(face[1], face[0], -1), plus(face[2], face[0], -1));
  }

  static double[] plus(double[] a, double[] b, double times) {
    return new double[] {a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]};
  }

  static double[] cross(double[] a, double[] b) {
    return new double[] {
      a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    };
  }

  static double length(double[] a) {
    return Math.sqrt(dot(a, a));
  }

  private static double dot(double[] a, double[] b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }
}
