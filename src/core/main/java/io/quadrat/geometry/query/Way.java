package io.quadrat.geometry.query;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.geometry.globe.Zone;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.work.Deadline;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The places that a collider goes through within a step, at an even pace from each to the next. It
 * goes straight, on the globe the shorter way round, and turns on arrival.
 */
public final class Way {
  /** So many legs are just tried in turn. */
  private static final int FEW_LEGS = 4;

  private final List<Shape> stops;
  private final boolean onGlobe;

  /** The box of each leg, then of each two, each four and so on. It is made on first use. */
  private volatile Shape @Nullable [][] boxes;

  /** Takes only one stop if it is at rest. */
  public Way(List<Shape> stops, boolean onGlobe) {
    this.stops = stops;
    this.onGlobe = onGlobe;
  }

  public List<Shape> stops() {
    return stops;
  }

  public boolean onGlobe() {
    return onGlobe;
  }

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
    // Time goes in whole parts that both their legs are made of.
    return search(other, 0, legs() * other.legs());
  }

  /** Halves a stretch of time for as long as their boxes touch within it. */
  private double search(Way other, long from, long to) {
    long shortestLeg = Math.min(legs(), other.legs());
    if (Math.max(legs(), other.legs()) <= FEW_LEGS) {
      return tryEachLeg(other, from, to);
    }
    Deadline.checkpoint();
    Shape own = boxOfLegs(from / other.legs(), (to - 1) / other.legs());
    Shape theirs = other.boxOfLegs(from / legs(), (to - 1) / legs());
    if (Bounds.areApart(Convex.boxAround(own, own, Convex.graze(own, theirs)), theirs)) {
      return Double.NaN;
    }
    if (to - from == shortestLeg) {
      return tryEachLeg(other, from, to);
    }
    long middle = from + (to - from) / shortestLeg / 2 * shortestLeg;
    double early = search(other, from, middle);
    return early <= 1 ? early : search(other, middle, to);
  }

  private long legs() {
    return Math.max(1, stops.size() - 1);
  }

  /** Around these two legs, those between them, and maybe more. */
  private Shape boxOfLegs(long first, long last) {
    if (stops.size() == 1) {
      return first();
    }
    Shape[][] all = boxes;
    if (all == null) {
      all = allBoxes();
      boxes = all;
    }
    int level = 64 - Long.numberOfLeadingZeros(Math.max(1, last - first) - 1);
    return Convex.boxAround(
        all[level][(int) (first >> level)], all[level][(int) (last >> level)], 0);
  }

  private Shape[][] allBoxes() {
    Shape[][] all = new Shape[65 - Long.numberOfLeadingZeros(legs())][];
    all[0] = IntStream.range(0, stops.size() - 1).mapToObj(this::around).toArray(Shape[]::new);
    for (int level = 1; level < all.length; level++) {
      Shape[] below = all[level - 1];
      all[level] = new Shape[(below.length + 1) / 2];
      Arrays.setAll(
          all[level],
          i -> Convex.boxAround(below[2 * i], below[Math.min(2 * i + 1, below.length - 1)], 0));
    }
    return all;
  }

  private double tryEachLeg(Way other, long start, long end) {
    long legs = legs();
    long theirs = other.legs();
    for (long from = start; from < end; ) {
      Deadline.checkpoint();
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
    Deadline.checkpoint(leg);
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

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Way way && onGlobe == way.onGlobe && stops.equals(way.stops);
  }

  @Override
  public int hashCode() {
    return stops.hashCode();
  }
}
