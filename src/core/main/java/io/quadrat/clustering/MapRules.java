package io.quadrat.clustering;

import io.quadrat.geometry.Rect;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * How points become map clusters. Sizes are in pixels.
 *
 * @param levels for the property method, by rising zoom
 */
public record MapRules(
    Method method,
    double radius,
    int extent,
    int minZoom,
    int maxZoom,
    int minPoints,
    double minWeight,
    List<Level> levels,
    boolean atHeaviest) {
  /** The four methods. */
  public enum Method {
    GREEDY,
    GRID,
    DENSITY,
    PROPERTY
  }

  /** A property that counts from a zoom on. */
  public record Level(int fromZoom, String property) {}

  /** The zoom whose markers this one shows. All are lone at the one past the last. */
  public int clamp(int zoom) {
    return Math.max(minZoom, Math.min(maxZoom + 1, zoom));
  }

  /** The radius on the unit square. */
  public double reach(int zoom) {
    return Math.scalb(radius / extent, -zoom);
  }

  boolean isEnough(long count, double weight) {
    return count >= minPoints && weight >= minWeight;
  }

  boolean isCluster(int zoom, long count, BigDecimal weight) {
    return zoom <= maxZoom
        && count > 1
        && isEnough(count, minWeight == 0 ? 0 : weight.doubleValue());
  }

  /** Members in one place give that place exactly, where a centroid would round. */
  boolean standsAtMember(Rect bounds) {
    return atHeaviest || (bounds.width() == 0 && bounds.height() == 0);
  }

  /** The lowest zoom down to which a marker shows. */
  int firstZoom(int from, IntPredicate shows) {
    int first = from;
    while (first > minZoom && shows.test(first - 1)) {
      first--;
    }
    return first;
  }

  /** The first level also counts below its zoom. */
  List<String> propertiesAt(int zoom) {
    return levels.stream()
        .filter(level -> level.fromZoom <= Math.max(zoom, levels.get(0).fromZoom))
        .map(Level::property)
        .toList();
  }
}
