package io.quadrat.index;

import io.quadrat.geometry.Ball;
import io.quadrat.geometry.Polygon;
import io.quadrat.geometry.Shape;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Estimates of the bytes that colliders take in a message, for paging and for limits. */
public final class Sizes {
  /** The heap that a row takes in a table, and in a grid over that. */
  public static final int IN_TABLE = 38;

  public static final int IN_GRID = 28;

  private static final int SAMPLE = 16;

  private Sizes() {}

  /** The heap that the rows' shapes and attributes take, from a sample. */
  public static long ofObjects(Colliders all) {
    if (all.size() == 0 || (all.onlyPoints() && all.onlyDefaults())) {
      return 0;
    }
    long bytes = 0;
    for (int i = 0; i < SAMPLE; i++) {
      bytes += ofObjects(all, (int) ((long) i * all.size() / SAMPLE));
    }
    return bytes * all.size() / SAMPLE;
  }

  public static int ofObjects(Colliders all, int row) {
    Attributes attributes = all.attributes(row);
    return of(all, row)
        - 32
        + (attributes.equals(Attributes.DEFAULT) ? 0 : 80 + 24 * attributes.properties().size());
  }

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
