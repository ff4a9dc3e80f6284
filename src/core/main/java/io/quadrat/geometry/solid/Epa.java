package io.quadrat.geometry.solid;

import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Vec;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * The way out for two cores that overlap, by van den Bergen's expanding polytope. It keeps the best
 * direction that it has measured, so the answer parts them even where it has to stop early.
 */
final class Epa {
  private static final int MOST_STEPS = 256;

  private final Gjk pair;
  private final List<Vec> points = new ArrayList<>();
  private final List<Face> faces = new ArrayList<>();
  private Penetration best = new Penetration(Vec.X, Double.POSITIVE_INFINITY);

  /** Counter-clockwise from outside. */
  private record Face(int a, int b, int c, Vec normal, double distance) {}

  private Epa(Gjk pair) {
    this.pair = pair;
  }

  /** Takes a pair whose run has ended at the origin. */
  static Penetration of(Gjk pair) {
    Epa search = new Epa(pair);
    if (search.begin()) {
      search.expand();
    }
    return search.best;
  }

  private Vec measure(Vec direction) {
    Vec point = pair.support(direction);
    if (point.dot(direction) < best.depth() - pair.rounding / 4) {
      best = new Penetration(direction, point.dot(direction));
    }
    return point;
  }

  /**
   * Fills the simplex up to a tetrahedron. Returns false if the difference is flat, and so has no
   * depth.
   */
  private boolean begin() {
    measure(Vec.X);
    points.addAll(Arrays.asList(pair.simplex.points).subList(0, pair.simplex.size));
    while (points.size() < 4) {
      Vec direction = squareToPoints();
      Vec above = measure(direction);
      Vec below = measure(direction.times(-1));
      double up = above.minus(points.get(0)).dot(direction);
      double down = points.get(0).minus(below).dot(direction);
      if (Math.max(up, down) <= pair.rounding) {
        return false;
      }
      points.add(up > down ? above : below);
    }
    if (normalOf(0, 1, 2).dot(points.get(3).minus(points.get(0))) > 0) {
      Collections.swap(points, 0, 1);
    }
    return addFace(0, 1, 2) && addFace(1, 0, 3) && addFace(2, 1, 3) && addFace(0, 2, 3);
  }

  private Vec squareToPoints() {
    if (points.size() == 1) {
      return Vec.X;
    }
    Vec along = points.get(1).minus(points.get(0)).unit();
    Vec normal = points.size() == 3 ? normalOf(0, 1, 2) : Vec.ZERO;
    return normal.length() > 0
        ? normal
        : (Math.abs(along.x()) < 0.9 ? Vec.X : Vec.Y).across(along).unit();
  }

  private void expand() {
    for (int step = 0; step < MOST_STEPS; step++) {
      Deadline.checkpoint();
      Face nearest = Collections.min(faces, Comparator.comparingDouble(Face::distance));
      Vec point = measure(nearest.normal);
      if (best.depth() - nearest.distance <= 4 * pair.rounding || !grow(point)) {
        return;
      }
    }
  }

  /** Replaces the faces that see a point by a cone from their rim to it. */
  private boolean grow(Vec point) {
    LongArrayList rim = new LongArrayList();
    faces.removeIf(
        face -> {
          boolean sees = point.dot(face.normal) - face.distance > 2 * pair.rounding;
          if (sees) {
            toggle(rim, face.a, face.b);
            toggle(rim, face.b, face.c);
            toggle(rim, face.c, face.a);
          }
          return sees;
        });
    points.add(point);
    return !rim.isEmpty()
        && faces.size() < 4 * MOST_STEPS
        && rim.longStream()
            .allMatch(edge -> addFace((int) (edge >> 32), (int) edge, points.size() - 1));
  }

  private static void toggle(LongArrayList edges, long from, long to) {
    if (!edges.rem(to << 32 | from)) {
      edges.add(from << 32 | to);
    }
  }

  private boolean addFace(int a, int b, int c) {
    Vec normal = normalOf(a, b, c);
    faces.add(new Face(a, b, c, normal, normal.dot(points.get(a))));
    return normal.length() > 0;
  }

  private Vec normalOf(int a, int b, int c) {
    return points.get(b).minus(points.get(a)).cross(points.get(c).minus(points.get(a))).unit();
  }
}
