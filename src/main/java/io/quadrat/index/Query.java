package io.quadrat.index;

import io.quadrat.geometry.Region;

/**
 * One question to an index.
 *
 * @param region for nearest, only its centre counts
 * @param reach for nearest, the greatest distance
 * @param limit the most hits to give; above 0
 */
public record Query(
    Mode mode,
    Region region,
    double reach,
    int limit,
    boolean ordered,
    Detail detail,
    Filter filter) {
  public static final int NO_LIMIT = Integer.MAX_VALUE;

  /** What makes a collider a hit. */
  public enum Mode {
    EXACT,
    BOUNDING_BOXES,
    NEAREST
  }

  /** How much is said about the hits. */
  public enum Detail {
    IDS,
    COLLIDERS,
    COUNT,
    ANY
  }

  public static Query intersect(Region region) {
    return new Query(Mode.EXACT, region, 0, NO_LIMIT, true, Detail.IDS, Filter.NONE);
  }

  public static Query nearest(Region origin, int count) {
    return new Query(
        Mode.NEAREST, origin, Double.POSITIVE_INFINITY, count, true, Detail.IDS, Filter.NONE);
  }

  /** Whether the answer is only a number. Nearest needs its ids to merge. */
  public boolean onlyCounts() {
    return mode != Mode.NEAREST && (detail == Detail.COUNT || detail == Detail.ANY);
  }

  public Query within(double distance) {
    return new Query(mode, region, distance, limit, ordered, detail, filter);
  }

  /** The same question about another region, with one collider left out. */
  public Query from(Region other, long self) {
    return new Query(mode, other, reach, limit, ordered, detail, filter.without(self));
  }
}
