package io.quadrat.cli.files;

import com.fasterxml.jackson.databind.JsonNode;
import io.quadrat.v1.Shape;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Reads a GeoJSON geometry of any type. */
public final class GeoJsonGeometry {
  private GeoJsonGeometry() {}

  public static Shape read(JsonNode geometry, boolean onGlobe) {
    Geometries all = new Geometries(onGlobe);
    add(geometry, all);
    return all.shape();
  }

  /** RFC 7946 lets such a one stand for none. */
  static boolean isEmpty(JsonNode geometry) {
    JsonNode parts =
        geometry.has("geometries") ? geometry.get("geometries") : geometry.path("coordinates");
    return geometry.isNull() || (parts.isArray() && parts.isEmpty());
  }

  private static void add(JsonNode geometry, Geometries all) {
    String type = geometry.path("type").asText("");
    JsonNode given = geometry.path("coordinates");
    Iterable<JsonNode> parts = type.regionMatches(true, 0, "Multi", 0, 5) ? given : List.of(given);
    switch (type.toLowerCase(Locale.ROOT)) {
      case "point", "multipoint" ->
          parts.forEach(
              at ->
                  all.point(
                      JsonFormats.number("x", at.path(0)), JsonFormats.number("y", at.path(1))));
      case "linestring", "multilinestring" -> parts.forEach(line -> all.line(positions(line)));
      case "polygon", "multipolygon" ->
          parts.forEach(
              rings -> all.polygon(rings.valueStream().map(GeoJsonGeometry::positions).toList()));
      case "geometrycollection" -> geometry.path("geometries").forEach(part -> add(part, all));
      default ->
          throw new IllegalArgumentException(
              type.isEmpty()
                  ? "its geometry has no type"
                  : "\"" + type + "\" is not a type of GeoJSON geometry");
    }
  }

  private static double[] positions(JsonNode line) {
    return IntStream.range(0, 2 * line.size())
        .mapToDouble(i -> JsonFormats.number(i % 2 == 0 ? "x" : "y", line.path(i / 2).path(i % 2)))
        .toArray();
  }
}
