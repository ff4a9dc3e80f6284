package io.quadrat.index.visit;

import java.util.Comparator;
import java.util.List;

/**
 * A visitor's stay in a zone, from its enter on. Times are seconds since 1970.
 *
 * @param zoneKey kept here, as the zone may be gone by the exit
 * @param dwellAt when its dwell is due, or infinity if it has none to come
 * @param live whether the node's clock can bring the dwell. In a replay of old fixes, only a later
 *     fix can.
 * @param zoneEnd when the zone expires, or infinity. A world that was asleep then learns of that
 *     much later.
 */
public record Visit(
    long feed,
    long zone,
    String zoneKey,
    double since,
    double dwellAt,
    boolean live,
    double zoneEnd) {
  static final Comparator<Visit> ORDER =
      Comparator.comparingLong(Visit::zone).thenComparingLong(Visit::feed);

  Visit dwelt() {
    return new Visit(feed, zone, zoneKey, since, Double.POSITIVE_INFINITY, false, zoneEnd);
  }

  Visit endingAt(double time) {
    return new Visit(feed, zone, zoneKey, since, dwellAt, live, time);
  }

  /** When the node's clock brings its dwell, or infinity. */
  double dwellByClock() {
    return live && dwellAt <= zoneEnd ? dwellAt : Double.POSITIVE_INFINITY;
  }

  /** When the node's clock brings the first of some visits' dwells, or infinity. */
  public static double nextDwell(List<Visit> visits) {
    double first = Double.POSITIVE_INFINITY;
    for (int i = 0; i < visits.size(); i++) {
      first = Math.min(first, visits.get(i).dwellByClock());
    }
    return first;
  }
}
