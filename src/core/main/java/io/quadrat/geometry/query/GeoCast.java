package io.quadrat.geometry.query;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.geometry.globe.Zone;
import io.quadrat.geometry.globe.ZonePair;
import io.quadrat.work.Deadline;

/**
 * Two shapes on the globe that each go straight in longitude and latitude. Lines and rings keep
 * their form on that plane, so they are cast there. A radius does not, so with one the shapes
 * advance by as much as their gap allows.
 */
record GeoCast(Shape a, Vec motionA, Shape b, Vec motionB) {
  /** After so many steps it is running along a rim, and takes longer ones to get to the end. */
  private static final int CAREFUL_STEPS = 2000;

  /** As a share of the way. */
  private static final double LEAST_STEP = 1e-5;

  /** The share of the way at which they first touch, or NaN. */
  double firstTouch() {
    Zone first = Gap.zoneOf(a);
    Zone second = Gap.zoneOf(b);
    double metres = first.composite().figure().metres() + second.composite().figure().metres();
    // Steps could jump over a part that has no radius.
    double cores =
        metres == 0 || a instanceof Zone || b instanceof Zone ? cast(first, second) : Double.NaN;
    double rims = metres == 0 ? Double.NaN : advance(metres, cores <= 1 ? cores : 1);
    return rims <= 1 ? rims : cores;
  }

  private double cast(Zone first, Zone second) {
    Vec motion = motionA.minus(motionB);
    Sweep sweep = new Sweep(first.composite(), motion, false);
    return second.drawnOver(sweep.boxes().get(0)).stream()
        .mapToDouble(sweep::timeOf)
        .filter(Double::isFinite)
        .min()
        .orElse(Double.NaN);
  }

  private double advance(double metres, double latest) {
    Vec relative = motionA.minus(motionB);
    // Going north side by side, two shapes also draw together with their meridians.
    double span =
        Math.min(
            Math.PI,
            Math.toRadians(
                Math.abs(Sphere.wrap(a.x() - b.x()))
                    + Math.abs(relative.x())
                    + a.size()
                    + b.size()));
    double speed =
        Sphere.METRES_PER_DEGREE
            * (relative.length() + span * Math.min(Math.abs(motionA.y()), Math.abs(motionB.y())));
    double apart = 0;
    double time = 0;
    for (int step = 0; ; step++) {
      Deadline.checkpoint();
      double gap = gapAt(time);
      if (gap <= 0) {
        return bisect(apart, time);
      }
      if (gap > speed * (latest - time)) {
        return Double.NaN;
      }
      apart = time;
      time =
          Math.min(
              latest,
              time
                  + Math.max(
                      step < CAREFUL_STEPS ? 0 : LEAST_STEP, Math.max(gap, 1e-4 * metres) / speed));
    }
  }

  private double bisect(double apart, double touching) {
    double middle = (apart + touching) / 2;
    return touching - apart < 1e-12
        ? touching
        : gapAt(middle) <= 0 ? bisect(apart, middle) : bisect(middle, touching);
  }

  private double gapAt(double time) {
    Shape first = Regions.of(a, true).shifted(motionA.times(time));
    Shape second = Regions.of(b, true).shifted(motionB.times(time));
    if (first instanceof Cap cap) {
      return cap.distanceTo(second, Double.MAX_VALUE) - cap.radius();
    }
    return second instanceof Cap cap
        ? cap.distanceTo(first, Double.MAX_VALUE) - cap.radius()
        : ZonePair.gap(Gap.zoneOf(first), Gap.zoneOf(second));
  }
}
