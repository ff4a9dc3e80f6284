package io.quadrat.formats.json;

import com.fasterxml.jackson.databind.JsonNode;
import io.quadrat.formats.GeoJsonGeometry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A record's values as the cells of a row. Those of an object in it have names such as
 * location.lat.
 *
 * @param pointers the members that lead to each value
 */
record Fieldset(List<String> names, List<JsonNode> values, List<List<String>> pointers) {
  private static final int DEPTH = 3;

  /** With only its own members, or also with those within them. */
  static Fieldset of(JsonNode record, boolean nested) {
    Fieldset fields = new Fieldset(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    fields.add(record, List.of(), nested ? DEPTH : 1);
    return fields;
  }

  String text(int column) {
    JsonNode value = values.get(column);
    if (value.isArray()) {
      return value.size() >= 2 && value.size() <= 3 && value.get(0).isValueNode()
          ? "[" + value.get(0).asText() + ", " + value.get(1).asText() + "]"
          : value.isEmpty() ? "" : "a list";
    }
    return value.isObject()
        ? GeoJsonGeometry.is(value.has("geometry") ? value.get("geometry") : value)
            ? value.toString()
            : "an object"
        : value.isNull() ? "" : value.asText().strip();
  }

  double number(int column) {
    JsonNode value = values.get(column);
    return value.isNumber() || value.isTextual() ? value.asDouble(Double.NaN) : Double.NaN;
  }

  private void add(JsonNode object, List<String> above, int depth) {
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      List<String> pointer = new ArrayList<>(above);
      pointer.add(member.getKey());
      JsonNode value = member.getValue();
      if (value.isObject()
          && depth > 1
          && !GeoJsonGeometry.is(value)
          && !GeoJsonGeometry.is(value.path("geometry"))) {
        add(value, pointer, depth - 1);
      } else {
        names.add(String.join(".", pointer));
        values.add(value);
        pointers.add(pointer);
      }
    }
  }
}
