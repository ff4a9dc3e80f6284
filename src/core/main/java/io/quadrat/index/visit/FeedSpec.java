package io.quadrat.index.visit;

import io.quadrat.index.collider.Attributes;
import java.util.List;

/**
 * Which visits a feed records.
 *
 * @param id a feed that is made again under its name has another
 * @param exitMargin a visit lasts while the two are at most this far apart
 * @param dwellSeconds after how long a visit is a dwell, or 0 for never
 * @param sameProperty a zone that has it concerns only visitors with the same value. It may be
 *     empty.
 */
public record FeedSpec(
    long id,
    String name,
    int zoneLayers,
    int visitorLayers,
    double exitMargin,
    double dwellSeconds,
    String sameProperty,
    double keepSeconds) {
  public boolean pairs(Attributes zone, Attributes visitor) {
    if ((zone.layers() & zoneLayers) == 0 || (visitor.layers() & visitorLayers) == 0) {
      return false;
    }
    Object wanted = sameProperty.isEmpty() ? null : zone.properties().get(sameProperty);
    return wanted == null || wanted.equals(visitor.properties().get(sameProperty));
  }

  public static int zoneLayers(List<FeedSpec> feeds) {
    return feeds.stream().mapToInt(FeedSpec::zoneLayers).reduce(0, (a, b) -> a | b);
  }
}
