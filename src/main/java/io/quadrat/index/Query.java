package io.quadrat.index;

import io.quadrat.geometry.Area;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Regions;
import io.quadrat.geometry.Sweep;

/**
 * One question to an index.
 *
 * @param region for nearest, only its centre counts
 * @param reach for nearest and casts, the greatest distance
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
    return new Query(
        Mode.EXACT, region, Double.POSITIVE_INFINITY, NO_LIMIT, true, Detail.IDS, Filter.NONE);
  }

  public static Query nearest(Region origin, int count) {
    return new Query(
        Mode.NEAREST, origin, Double.POSITIVE_INFINITY, count, true, Detail.IDS, Filter.NONE);
  }

  /** Whether the answer is only a number. Nearest needs its ids to merge. */
  public boolean onlyCounts() {
    return mode != Mode.NEAREST && (detail == Detail.COUNT || detail == Detail.ANY);
  }

  /**
   * Whether it wants only the first so many by distance: nearest, or an ordered cast with a limit.
   */
  public boolean isClosestFirst() {
    return mode == Mode.NEAREST
        || (region instanceof Sweep && ordered && limit != NO_LIMIT && !onlyCounts());
  }

  /**
   * Whether it goes only to the cells that its outline touches, which may be few of those in its
   * bounding box. Each then reports all the hits that it has, so a count cannot go this way.
   */
  public boolean followsOutline() {
    return mode == Mode.EXACT
        && detail != Detail.COUNT
        && (region instanceof Area || Regions.isSlanted(region));
  }

  public Query within(double distance) {
    return new Query(mode, region, distance, limit, ordered, detail, filter);
  }

  /** The same question about another region, with one collider left out. */
  public Query from(Region other, long self) {
    return new Query(mode, other, reach, limit, ordered, detail, filter.without(self));
  }
}
