package io.quadrat.index;

import io.quadrat.geometry.Ball;
import io.quadrat.geometry.Polygon;
import io.quadrat.geometry.Shape;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Estimates of the bytes that colliders take in a message, for paging and for limits. */
public final class Sizes {
  private Sizes() {}

  public static int of(Colliders all, int row) {
    Shape body = all.body(row);
    int shape =
        body instanceof Polygon polygon
            ? 8 * polygon.xy().length
            : body instanceof Ball ball ? 8 * ball.centre().length : body == null ? 0 : 40;
    Attributes attributes = all.attributes(row);
    return 40 + shape + attributes.key().length() + ofValue(attributes.properties());
  }

  /** With the objects that a reply is built from. */
  public static int inReply(Colliders all, int row) {
    return 6 * of(all, row);
  }

  private static int ofValue(@Nullable Object value) {
    if (value instanceof Map<?, ?> fields) {
      int[] bytes = {0};
      fields.forEach((name, field) -> bytes[0] += ofValue(name) + ofValue(field));
      return bytes[0];
    }
    if (value instanceof List<?> items) {
      return items.stream().mapToInt(item -> 4 + ofValue(item)).sum();
    }
    return value instanceof String text ? 4 + text.length() : 10;
  }
}
