package io.quadrat.geometry.globe;

import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.solid.ClosestPoints;
import java.util.List;

/**
 * Distances between edges that are straight in longitude and latitude. Those are no great circles,
 * and have no closed form. Each stays within a known sag of its chord through the sphere, so
 * halving them by branch and bound finds the distance to a ten-millionth of a metre.
 */
public final class Arcs {
  private static final double TOLERANCE = 1e-14;

  /**
   * Only edges that keep one distance over a long way use these up. The error is then still tiny.
   */
  private static final int MOST_STEPS = 4096;

  /** Lengths are chords of the unit sphere. */
  private double best;

  private boolean found;
  private int steps;

  private record Arc(double x1, double y1, Vec from, double x2, double y2, Vec to) {
    static Arc of(Capsule edge) {
      Vec from = Sphere.unit(edge.x1(), edge.y1());
      boolean point = edge.x1() == edge.x2() && edge.y1() == edge.y2();
      return new Arc(
          edge.x1(),
          edge.y1(),
          from,
          edge.x2(),
          edge.y2(),
          point ? from : Sphere.unit(edge.x2(), edge.y2()));
    }

    /** An eighth of the greatest second derivative. */
    double sag() {
      double east = Math.toRadians(Math.abs(x2 - x1));
      double north = Math.toRadians(Math.abs(y2 - y1));
      double widest = Math.min(1, Vec.length(from.x(), from.y()) + north);
      return (north * north + 2 * north * east + widest * east * east) / 8;
    }

    Vec at(double share) {
      return share == 0
          ? from
          : share == 1 ? to : Sphere.unit(x1 + share * (x2 - x1), y1 + share * (y2 - y1));
    }

    List<Arc> halves(boolean secondFirst) {
      Arc first = new Arc(x1, y1, from, (x1 + x2) / 2, (y1 + y2) / 2, at(0.5));
      Arc second = new Arc(first.x2, first.y2, first.to, x2, y2, to);
      return secondFirst ? List.of(second, first) : List.of(first, second);
    }
  }

  private Arcs() {}

  /** In metres. Above the bound, any such number. */
  static double distance(Capsule a, Capsule b, double bound) {
    Arcs search = new Arcs();
    search.best = chord(bound) * (1 + 1e-9) + 4 * TOLERANCE;
    search.refine(Arc.of(a), Arc.of(b));
    return search.found
        ? 2 * Sphere.RADIUS * Math.asin(Math.min(1, search.best / 2))
        : Double.POSITIVE_INFINITY;
  }

  /** Whether all of an edge is within so many metres of a place. */
  public static boolean staysWithin(Capsule edge, double x, double y, double metres) {
    return metres >= 0
        && new Arcs().stays(Arc.of(edge), Sphere.unit(x, y), chord(metres) + TOLERANCE);
  }

  private static double chord(double metres) {
    return 2 * Math.sin(Math.min(Math.PI, metres / Sphere.RADIUS) / 2);
  }

  private boolean stays(Arc arc, Vec centre, double most) {
    double farther = Math.max(arc.from.minus(centre).length(), arc.to.minus(centre).length());
    return farther <= most
        && (farther + arc.sag() <= most + TOLERANCE
            || ++steps > MOST_STEPS
            || arc.halves(false).stream().allMatch(half -> stays(half, centre, most)));
  }

  private void refine(Arc a, Arc b) {
    Vec alongA = a.to.minus(a.from);
    Vec alongB = b.to.minus(b.from);
    Vec start = b.from.minus(a.from);
    ClosestPoints closest = ClosestPoints.of(alongA, start, alongB);
    double least = closest.between(alongA, start, alongB).length() - a.sag() - b.sag();
    double apart =
        Math.max(
            Math.min(a.y1, a.y2) - Math.max(b.y1, b.y2),
            Math.min(b.y1, b.y2) - Math.max(a.y1, a.y2));
    if (least >= best - TOLERANCE
        || chord(Math.max(0, apart) * Sphere.METRES_PER_DEGREE) >= best - TOLERANCE) {
      return;
    }
    double distance = a.at(closest.first()).minus(b.at(closest.second())).length();
    found |= distance < best;
    best = Math.min(best, distance);
    if (a.sag() + b.sag() < TOLERANCE || ++steps > MOST_STEPS) {
      return;
    }
    if (a.sag() > b.sag()) {
      a.halves(closest.first() > 0.5).forEach(half -> refine(half, b));
    } else {
      b.halves(closest.second() > 0.5).forEach(half -> refine(a, half));
    }
  }
}
