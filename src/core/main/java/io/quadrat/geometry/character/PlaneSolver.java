package io.quadrat.geometry.character;

import io.quadrat.geometry.Vec;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Limits on a motion, all solved at once. */
final class PlaneSolver {
  /** Planes that differ by a smaller angle than this are parallel. */
  private static final double PARALLEL = 1e-9;

  private final List<Plane> planes = new ArrayList<>(4);

  private record Plane(Vec normal, double least) {}

  static PlaneSolver of(List<Contact> contacts) {
    PlaneSolver planes = new PlaneSolver();
    for (Contact contact : contacts) {
      planes.add(contact.normal(), 0);
    }
    return planes;
  }

  /** A motion must go at least so far along a unit vector. */
  void add(Vec normal, double least) {
    planes.add(new Plane(normal, least));
  }

  /** The allowed motion that is nearest to a wish. No motion, if none is allowed. */
  Vec nearest(Vec wish) {
    double size = wish.length();
    for (Plane plane : planes) {
      size = Math.max(size, plane.least);
    }
    Vec best = solve(wish, planes.size(), Vec.ZERO, Vec.ZERO, 0, 1e-12 * size);
    return best == null ? Vec.ZERO : best;
  }

  /**
   * Seidel's method: if the best motion for some planes breaks the next, the best for all lies on
   * that one, which leaves a direction less to choose in.
   *
   * @param fixed how many directions are settled; the first two are given
   */
  private @Nullable Vec solve(
      Vec wish, int count, Vec first, Vec second, int fixed, double rounding) {
    Vec best = wish;
    for (int i = 0; best != null && i < count; i++) {
      Plane plane = planes.get(i);
      if (plane.normal.dot(best) < plane.least - rounding) {
        Vec free = plane.normal.across(first).across(second);
        double length = free.length();
        if (fixed == 3 || length < PARALLEL) {
          return null;
        }
        Vec along = free.times(1 / length);
        Vec onPlane = wish.plus(along, (plane.least - plane.normal.dot(wish)) / length);
        best = solve(onPlane, i, along, first, fixed + 1, rounding);
      }
    }
    return best;
  }
}
