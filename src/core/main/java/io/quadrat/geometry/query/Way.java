package io.quadrat.geometry.query;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.geometry.globe.Zone;
import io.quadrat.geometry.parts.Convex;
import java.util.List;
import java.util.Objects;

/**
 * The places that a collider goes through within a step, at an even pace from each to the next. It
 * goes straight, on the globe the shorter way round, and turns on arrival.
 *
 * @param stops only one if it is at rest
 */
public record Way(List<Shape> stops, boolean onGlobe) {
  public Shape first() {
    return stops.get(0);
  }

  public Shape last() {
    return stops.get(stops.size() - 1);
  }

  public boolean endsAsItBegan() {
    return first().equals(last());
  }

  /** From a stop to the next. */
  public Vec leg(int from) {
    Shape a = stops.get(from);
    Shape b = stops.get(from + 1);
    return new Vec(
        onGlobe ? Sphere.wrap(b.x() - a.x()) : b.x() - a.x(), b.y() - a.y(), b.z() - a.z());
  }

  /** A rect or block around all of it. */
  public Shape box() {
    Shape box = stops.size() == 1 ? first() : around(0);
    for (int leg = 1; leg + 1 < stops.size(); leg++) {
      box = Convex.boxAround(box, around(leg), 0);
    }
    return box;
  }

  /** Whether it is apart from the other at both ends. */
  public boolean endsApartFrom(Way other) {
    return !Touch.test(first(), other.first()) && !Touch.test(last(), other.last());
  }

  /** The share of the step at which the two first touch, or NaN. */
  public double firstTouch(Way other) {
    long legs = Math.max(1, stops.size() - 1);
    long theirs = Math.max(1, other.stops.size() - 1);
    // Time goes in whole parts that both their legs are made of.
    for (long from = 0; from < legs * theirs; ) {
      long to = Math.min((from / theirs + 1) * theirs, (from / legs + 1) * legs);
      Vec motion = motion(from, to, theirs);
      Vec theirMotion = other.motion(from, to, legs);
      double share =
          onGlobe
              ? new GeoCast(at(from, theirs), motion, other.at(from, legs), theirMotion)
                  .firstTouch()
              : new Sweep(at(from, theirs), motion.minus(theirMotion), false)
                  .timeOf(other.at(from, legs));
      if (share <= 1) {
        return ((double) from + share * (double) (to - from)) / (double) (legs * theirs);
      }
      from = to;
    }
    return Double.NaN;
  }

  private Vec motion(long from, long to, long partsALeg) {
    return stops.size() == 1
        ? Vec.ZERO
        : leg((int) (from / partsALeg)).times((double) (to - from) / (double) partsALeg);
  }

  private Shape at(long time, long partsALeg) {
    Shape stop = stops.get((int) (time / partsALeg));
    long part = time % partsALeg;
    return part == 0 || stops.size() == 1
        ? stop
        : Regions.of(stop, onGlobe).shifted(motion(time - part, time, partsALeg));
  }

  private Shape around(int leg) {
    Shape from = stops.get(leg);
    Shape to = stops.get(leg + 1);
    Shape box = Convex.boxAround(from, to, 0);
    if (Double.compare(from.angle(), to.angle()) != 0
        || !Objects.equals(from.orientation(), to.orientation())) {
      box = Convex.boxAround(box, from.shifted(leg(leg)), 0);
    }
    return onGlobe ? aroundOnGlobe(from, to, box) : box;
  }

  /**
   * Widens the box around the two ends of a straight way to all of that way. A radius spans more
   * longitude nearer to a pole.
   */
  private static Rect aroundOnGlobe(Shape from, Shape to, Shape ends) {
    boolean round =
        from instanceof Cap
            || (from instanceof Zone zone && zone.composite().figure().metres() > 0);
    double more = round ? Math.abs(from.maxX() - from.minX() - to.maxX() + to.minX()) : 0;
    boolean crosses =
        Math.abs(to.x() - from.x()) > 180
            || ends.minX() - more <= -180
            || ends.maxX() + more >= 180;
    return new Rect(
        crosses ? -180 : ends.minX() - more,
        ends.minY(),
        crosses ? 180 : ends.maxX() + more,
        ends.maxY());
  }
}
