package io.quadrat.cli.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import io.quadrat.client.Shapes;
import io.quadrat.index.Rows;
import io.quadrat.server.convert.GeoJson;
import io.quadrat.server.convert.Json;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Shape;
import io.quadrat.v1.World;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * GeoJSON, arrays of positions or objects, and Quadrat's own export. The first item tells which.
 */
record JsonFormats(Source source, LoadOptions options, JsonNode first) implements Format {
  /** The latest version of the native form. Version 2 adds shapes, the up axis and history. */
  static final int NATIVE = 2;

  static JsonFormats open(Source source, LoadOptions options) throws IOException {
    List<JsonNode> first = new ArrayList<>();
    JsonItems.read(source, (line, item) -> !first.add(item));
    if (first.isEmpty()) {
      throw new IOException(source.name() + " has no row that can be loaded");
    }
    if (first.get(0).path("quadrat").asInt() > NATIVE) {
      throw new IOException(
          source.name()
              + " has export format "
              + first.get(0).get("quadrat")
              + ", and this release reads up to "
              + NATIVE);
    }
    return new JsonFormats(source, options, first.get(0));
  }

  private boolean isNative() {
    return first.has("quadrat") && first.has("world");
  }

  private static boolean isGeoJson(JsonNode item) {
    return item.has("geometry")
        || (item.has("type") && (item.has("coordinates") || item.has("geometries")));
  }

  @Override
  public Optional<World> world() {
    return isNative()
        ? Optional.of(parse(first.get("world"), World.newBuilder()).build())
        : Optional.empty();
  }

  @Override
  public boolean isGeographic() {
    return options.geographic
        || isGeoJson(first)
        || first.has("lnglat")
        || Columns.find(names(first), options).map(Columns::geographic).orElse(false);
  }

  @Override
  public String choices() {
    if (isNative() || isGeoJson(first)) {
      return isNative() ? "a Quadrat export" : "GeoJSON";
    }
    return Columns.find(names(first), options)
        .map(Columns::describe)
        .orElse(isGeographic() ? "longitude and latitude" : "points as [x, y]");
  }

  @Override
  public void read(Rows rows) throws IOException {
    JsonItems.read(
        source,
        (line, item) -> {
          if (GeoJsonGeometry.isEmpty(item.path("geometry"))) {
            rows.empty();
          } else if (!isNative() || !item.has("quadrat")) {
            rows.row(
                line,
                () ->
                    isNative()
                        ? parse(item, Collider.newBuilder())
                        : collider(item, rows.isOnGlobe()));
          }
          return true;
        });
  }

  private Collider.Builder collider(JsonNode item, boolean onGlobe) {
    if (item.isArray()) {
      return located(item, JsonItems.MAPPER.createObjectNode());
    }
    if (!(item instanceof ObjectNode fields)) {
      throw new IllegalArgumentException("it is neither an object nor a position");
    }
    if (isGeoJson(item)) {
      return feature(item, onGlobe);
    }
    if (item.has("lnglat")) {
      JsonNode id = fields.remove(options.idColumn == null ? "id" : options.idColumn);
      return identified(located(fields.remove("lnglat"), fields), id);
    }
    List<String> names = names(item);
    Columns columns =
        Columns.find(names, options)
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "it has no longitude and latitude, x and y, or minX to maxY"));
    Shape shape = columns.shapeOf(column -> number(names.get(column), item.get(names.get(column))));
    JsonNode id = columns.id() < 0 ? null : item.get(names.get(columns.id()));
    fields.remove(
        IntStream.range(0, names.size())
            .filter(column -> !columns.isProperty(column))
            .mapToObj(names::get)
            .toList());
    return identified(described(shape, fields), id);
  }

  private Collider.Builder feature(JsonNode feature, boolean onGlobe) {
    JsonNode geometry = feature.has("geometry") ? feature.get("geometry") : feature;
    ObjectNode properties =
        feature.get("properties") instanceof ObjectNode given
            ? given
            : JsonItems.MAPPER.createObjectNode();
    JsonNode id =
        options.idColumn != null
            ? properties.path(options.idColumn)
            : feature.has("id") ? feature.get("id") : properties.remove("id");
    Collider.Builder collider =
        identified(
            geometry.path("type").asText().equalsIgnoreCase("Point")
                ? located(geometry.path("coordinates"), properties)
                : described(GeoJsonGeometry.read(geometry, onGlobe), properties),
            id);
    if (!feature.path(GeoJson.OWN).isObject()) {
      return collider;
    }
    Collider own = parse(feature.get(GeoJson.OWN), Collider.newBuilder()).build();
    if (own.hasShape()) {
      collider.clearShape();
    }
    return options.idColumn != null || own.getKey().isEmpty()
        ? collider.mergeFrom(own.toBuilder().clearKey().build())
        : collider.clearId().mergeFrom(own);
  }

  private static Collider.Builder located(JsonNode position, ObjectNode properties) {
    if (position.size() > 2) {
      properties.putIfAbsent("altitude", position.get(2));
    }
    return described(
        Shapes.point(number("x", position.path(0)), number("y", position.path(1))), properties);
  }

  private static Collider.Builder described(Shape shape, ObjectNode properties) {
    Collider.Builder collider = Collider.newBuilder().setShape(shape);
    return properties.isEmpty()
        ? collider
        : collider.setProperties(Json.struct(JsonItems.MAPPER.convertValue(properties, Map.class)));
  }

  private static Collider.Builder identified(Collider.Builder collider, @Nullable JsonNode id) {
    return id == null || id.isNull() ? collider : Columns.identify(collider, id.asText());
  }

  static double number(String name, JsonNode value) {
    double number = value.isNumber() || value.isTextual() ? value.asDouble(Double.NaN) : Double.NaN;
    if (Double.isNaN(number)) {
      throw new IllegalArgumentException(
          name
              + (value.isMissingNode()
                  ? " is missing"
                  : " is " + value + ", which is not a number"));
    }
    return number;
  }

  private static List<String> names(JsonNode item) {
    return item.properties().stream().map(Map.Entry::getKey).toList();
  }

  private static <B extends Message.Builder> B parse(JsonNode item, B builder) {
    try {
      JsonFormat.parser().merge(item.toString(), builder);
      return builder;
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }
}
