package io.quadrat.clustering;

import java.util.SortedMap;

/**
 * How points become map clusters. Sizes are in pixels.
 *
 * @param levels for the property method, the property that counts from each zoom on
 */
public record MapRules(
    Method method,
    double radius,
    int extent,
    int minZoom,
    int maxZoom,
    int minPoints,
    double minWeight,
    SortedMap<Integer, String> levels,
    boolean atHeaviest) {
  /** The four methods. */
  public enum Method {
    GREEDY,
    GRID,
    DENSITY,
    PROPERTY
  }

  /** The radius on the unit square. */
  public double reach(int zoom) {
    return Math.scalb(radius / extent, -zoom);
  }

  boolean isEnough(int count, double weight) {
    return count >= minPoints && weight >= minWeight;
  }
}
