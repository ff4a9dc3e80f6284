package io.quadrat.index.collider;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.globe.GeoShape;
import io.quadrat.geometry.globe.Zone;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.plane.Polygon;
import io.quadrat.geometry.query.Figures;
import io.quadrat.geometry.solid.Ball;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The heap that colliders take, with compressed references. */
public final class HeapSizes {
  /** A row in a table, and in a grid over that. */
  public static final int IN_TABLE = 38;

  public static final int IN_GRID = 28;

  /** A row of a cell or of any other index. */
  public static final int INDEXED = IN_TABLE + IN_GRID;

  private HeapSizes() {}

  /** All that some new colliders take in their registry and in one cell. */
  public static long stored(Colliders all) {
    long bytes = 0;
    for (int row = 0; row < all.size(); row++) {
      bytes += stored(all, row);
    }
    return bytes;
  }

  public static long stored(Colliders all, int row) {
    return IN_TABLE + INDEXED + ofObjects(all, row) + ofVertices(all.body(row));
  }

  /** A row's shape and attributes, without the vertices of a large shape. */
  public static int ofObjects(Colliders all, int row) {
    return of(all.body(row)) + of(all.attributes(row));
  }

  /** The vertices of a large shape. All its copies on a node share them. */
  public static long ofVertices(@Nullable Shape body) {
    Composite parts = Figures.compositeOf(body);
    return parts != null && parts.figure().isLarge() ? parts.figure().bytes() : 0;
  }

  /** A shape with all its vertices. */
  public static long ofWhole(@Nullable Shape shape) {
    return of(shape) + ofVertices(shape);
  }

  /** Whether a change of pose, or any other between these two, leaves the size as it is. */
  static boolean isSame(@Nullable Shape old, @Nullable Shape now) {
    return old == null
        ? now == null
        : now != null
            && old.getClass() == now.getClass()
            && !(old instanceof Composite || old instanceof Zone || old instanceof Polygon);
  }

  static int of(@Nullable Shape body) {
    Composite parts = Figures.compositeOf(body);
    if (parts != null) {
      return (body instanceof Zone ? 440 : 280)
          + (parts.figure().isLarge() ? 0 : (int) parts.figure().bytes());
    }
    if (body instanceof Polygon polygon) {
      return 96 + 8 * polygon.xy().length;
    }
    return body instanceof Ball ball
        ? (ball.dimensions() == 3 ? 80 : 96) + 8 * ball.dimensions()
        : body == null ? 0 : body.isSolid() ? 200 : body instanceof GeoShape ? 160 : 60;
  }

  @SuppressWarnings("ReferenceEquality") // Only the shared instance takes no room.
  static int of(Attributes attributes) {
    return attributes == Attributes.DEFAULT
        ? 0
        : 80
            + (attributes.oneWay() == null ? 0 : 40)
            + ofValue(attributes.key())
            + ofValue(attributes.properties());
  }

  private static int ofValue(@Nullable Object value) {
    if (value instanceof Map<?, ?> fields) {
      // The few names that most colliders have are shared.
      int[] bytes = {fields.isEmpty() ? 0 : 40};
      int shared = fields.size() <= 32 ? 64 : 0;
      fields.forEach(
          (name, field) -> bytes[0] += 8 + Math.max(0, ofValue(name) - shared) + ofValue(field));
      return bytes[0];
    }
    if (value instanceof List<?> items) {
      return 56 + items.stream().mapToInt(item -> 4 + ofValue(item)).sum();
    }
    return value instanceof String text ? ofText(text) : value instanceof Double ? 24 : 0;
  }

  private static int ofText(String text) {
    int bits = 0;
    for (int i = 0; i < text.length(); i++) {
      bits |= text.charAt(i);
    }
    return text.isEmpty() ? 0 : 44 + text.length() * (bits > 0xFF ? 2 : 1);
  }
}
