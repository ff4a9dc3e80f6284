package io.quadrat.server.convert;

import com.google.protobuf.ListValue;
import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import io.quadrat.grid.core.Limits;
import io.quadrat.index.collider.Fields;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Checks properties against the limits, and converts them to plain values. */
final class PropertiesReader {
  private PropertiesReader() {}

  static Map<String, @Nullable Object> read(Struct struct, Limits limits) {
    if (struct.getSerializedSize() > limits.propertiesBytes()) {
      throw new BadField(
          "",
          struct.getSerializedSize()
              + " bytes are "
              + Limits.past("properties-bytes", limits.propertiesBytes()));
    }
    return readObject(struct, limits, 1);
  }

  static @Nullable Object read(Value value, Limits limits, int depth) {
    if (depth >= limits.propertiesDepth() && (value.hasStructValue() || value.hasListValue())) {
      throw new BadField(
          "", "the nesting is " + Limits.past("properties-depth", limits.propertiesDepth()));
    }
    return switch (value.getKindCase()) {
      case BOOL_VALUE -> value.getBoolValue();
      case STRING_VALUE -> value.getStringValue();
      case NUMBER_VALUE -> {
        BadField.unless(Double.isFinite(value.getNumberValue()), "", "must be finite");
        yield value.getNumberValue();
      }
      case STRUCT_VALUE -> readObject(value.getStructValue(), limits, depth + 1);
      case LIST_VALUE -> readList(value.getListValue(), limits, depth + 1);
      case NULL_VALUE, KIND_NOT_SET -> null;
    };
  }

  static List<@Nullable Object> readList(ListValue list, Limits limits, int depth) {
    List<@Nullable Object> items = new ArrayList<>(list.getValuesCount());
    list.getValuesList().forEach(item -> items.add(read(item, limits, depth)));
    return items;
  }

  private static Map<String, @Nullable Object> readObject(Struct struct, Limits limits, int depth) {
    Fields.Builder fields = new Fields.Builder(struct.getFieldsCount());
    struct
        .getFieldsMap()
        .forEach(
            (name, value) -> {
              try {
                fields.add(name, read(value, limits, depth));
              } catch (BadField e) {
                throw e.inside(name);
              }
            });
    return fields.build();
  }
}
