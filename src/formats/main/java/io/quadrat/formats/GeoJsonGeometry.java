package io.quadrat.formats;

import com.fasterxml.jackson.databind.JsonNode;
import io.quadrat.formats.json.JsonText;
import io.quadrat.v1.Shape;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Reads a GeoJSON geometry of any type. */
public final class GeoJsonGeometry {
  private GeoJsonGeometry() {}

  public static Shape read(JsonNode geometry, boolean onGlobe) {
    Shape shape = add(geometry, new Geometries()).shape();
    if (shape == null) {
      throw new IllegalArgumentException("its geometry has no coordinates");
    }
    return onGlobe ? Vertices.unwrapped(shape) : shape;
  }

  public static boolean is(JsonNode item) {
    return item.has("type") && (item.has("coordinates") || item.has("geometries"));
  }

  public static Geometries add(JsonNode geometry, Geometries all) {
    String type = geometry.path("type").asText("");
    JsonNode given = geometry.path("coordinates");
    // RFC 7946 lets an empty list stand for no geometry.
    if (geometry.isNull() || given.isNull() || (given.isArray() && given.isEmpty())) {
      return all;
    }
    switch (type.toLowerCase(Locale.ROOT)) {
      case "point" -> point(given, all);
      case "multipoint" -> list(given).forEach(at -> point(at, all));
      case "linestring" -> all.line(positions(given));
      case "multilinestring" -> list(given).forEach(line -> all.line(positions(line)));
      case "polygon" -> all.polygon(rings(given));
      case "multipolygon" -> list(given).forEach(rings -> all.polygon(rings(rings)));
      case "geometrycollection" ->
          list(geometry.path("geometries")).forEach(part -> add(part, all));
      default ->
          throw new IllegalArgumentException(
              type.isEmpty()
                  ? "its geometry has no type"
                  : "\"" + type + "\" is not a type of GeoJSON geometry");
    }
    return all;
  }

  public static void point(JsonNode at, Geometries all) {
    all.point(
        JsonText.number("x", at.path(0)),
        JsonText.number("y", at.path(1)),
        at.path(2).asDouble(Double.NaN));
  }

  public static List<double[]> rings(JsonNode rings) {
    return list(rings).valueStream().map(GeoJsonGeometry::positions).toList();
  }

  public static double[] positions(JsonNode line) {
    double[] xy = new double[2 * list(line).size()];
    Arrays.setAll(xy, i -> JsonText.number(i % 2 == 0 ? "x" : "y", line.path(i / 2).path(i % 2)));
    return xy;
  }

  public static JsonNode list(JsonNode given) {
    if (!given.isArray()) {
      throw new IllegalArgumentException("its coordinates are not the lists that its type needs");
    }
    return given;
  }
}
