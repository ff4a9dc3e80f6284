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

/**
 * Estimates of the bytes that colliders take in a message, without the vertices of large shapes.
 */
public final class ByteSizes {

  private ByteSizes() {}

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

  private static int of(@Nullable Shape body) {
    Composite parts = Figures.compositeOf(body);
    if (parts != null) {
      return 200 + (parts.figure().isLarge() ? 0 : (int) parts.figure().bytes());
    }
    if (body instanceof Polygon polygon) {
      return 8 * polygon.xy().length;
    }
    return body instanceof Ball ball
        ? 8 * ball.dimensions()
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
