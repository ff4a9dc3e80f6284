package io.quadrat.index.collider;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.globe.GeoShape;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.plane.Polygon;
import io.quadrat.geometry.query.Figures;
import io.quadrat.geometry.solid.Ball;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Estimates of the bytes that colliders take in a message, for paging and for limits. */
public final class ByteSizes {
  /** The heap that a row takes in a table, and in a grid over that. */
  public static final int IN_TABLE = 38;

  public static final int IN_GRID = 28;

  private static final int SAMPLE = 16;

  private ByteSizes() {}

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
        + (attributes.equals(Attributes.DEFAULT) ? 0 : 96 + 24 * attributes.properties().size());
  }

  public static int of(Colliders all, int row) {
    int shape = of(all.body(row));
    Attributes attributes = all.attributes(row);
    return 40
        + shape
        + (attributes.group() == 0 ? 0 : 8)
        + (attributes.oneWay() == null ? 0 : 40)
        + attributes.key().length()
        + ofValue(attributes.properties());
  }

  /**
   * The heap of a large shape's vertices. All its copies on a node share them, and the other
   * figures here leave them out.
   */
  public static long ofVertices(@Nullable Shape body) {
    Composite parts = Figures.compositeOf(body);
    return parts != null && parts.figure().isLarge() ? parts.figure().bytes() : 0;
  }

  private static int of(@Nullable Shape body) {
    Composite parts = Figures.compositeOf(body);
    if (parts != null) {
      return 200 + (parts.figure().isLarge() ? 0 : (int) parts.figure().bytes());
    }
    if (body instanceof Polygon polygon) {
      return 8 * polygon.xy().length;
    }
    return body instanceof Ball ball
        ? 8 * ball.coordinates().length
        : body == null ? 0 : body.isSolid() || body instanceof GeoShape ? 120 : 40;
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
