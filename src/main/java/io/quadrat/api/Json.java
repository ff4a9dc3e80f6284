package io.quadrat.api;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.ListValue;
import com.google.protobuf.MessageOrBuilder;
import com.google.protobuf.NullValue;
import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import com.google.protobuf.util.JsonFormat;
import io.quadrat.grid.core.Limits;
import io.quadrat.index.collider.Fields;
import io.quadrat.server.convert.BadField;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Between protobuf's JSON-like messages and plain values. */
public final class Json {
  private static final JsonFormat.Printer PRINTER =
      JsonFormat.printer().omittingInsignificantWhitespace();

  private Json() {}

  public static Map<String, @Nullable Object> read(Struct struct, Limits limits) {
    if (struct.getSerializedSize() > limits.propertiesBytes()) {
      throw new BadField(
          "",
          struct.getSerializedSize()
              + " bytes are "
              + Limits.past("properties-bytes", limits.propertiesBytes()));
    }
    return readObject(struct, limits, 1);
  }

  public static @Nullable Object read(Value value, Limits limits, int depth) {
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

  public static List<@Nullable Object> readList(ListValue list, Limits limits, int depth) {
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

  /** A message on one line, in the proto3 mapping. */
  public static String print(MessageOrBuilder message) {
    try {
      return PRINTER.print(message);
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException(e);
    }
  }

  public static Struct struct(Map<?, ?> fields) {
    Struct.Builder struct = Struct.newBuilder();
    fields.forEach((name, value) -> struct.putFields(String.valueOf(name), value(value)));
    return struct.build();
  }

  /** Takes null, a Boolean, a Number, text, or a collection or map of such. */
  public static Value value(@Nullable Object plain) {
    Value.Builder value = Value.newBuilder();
    if (plain == null) {
      value.setNullValue(NullValue.NULL_VALUE);
    } else if (plain instanceof Value ready) {
      return ready;
    } else if (plain instanceof Struct ready) {
      value.setStructValue(ready);
    } else if (plain instanceof Boolean truth) {
      value.setBoolValue(truth);
    } else if (plain instanceof Number number) {
      value.setNumberValue(number.doubleValue());
    } else if (plain instanceof Collection<?> items) {
      value.setListValue(
          ListValue.newBuilder().addAllValues(items.stream().map(Json::value).toList()));
    } else if (plain instanceof Map<?, ?> fields) {
      value.setStructValue(struct(fields));
    } else {
      value.setStringValue(plain.toString());
    }
    return value.build();
  }
}
