package io.quadrat.api;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.ListValue;
import com.google.protobuf.MessageOrBuilder;
import com.google.protobuf.NullValue;
import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import com.google.protobuf.util.JsonFormat;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Between protobuf's JSON-like messages and plain values. */
public final class Json {
  /** Loaded at the first print, as the client comes without protobuf-java-util. */
  private static final class Printing {
    static final JsonFormat.Printer ONE_LINE =
        JsonFormat.printer().omittingInsignificantWhitespace();
  }

  private Json() {}

  /** A message on one line, in the proto3 mapping. */
  public static String print(MessageOrBuilder message) {
    try {
      return Printing.ONE_LINE.print(message);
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
