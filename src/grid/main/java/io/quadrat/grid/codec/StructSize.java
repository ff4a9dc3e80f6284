package io.quadrat.grid.codec;

import com.google.protobuf.CodedOutputStream;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The bytes that properties take as the API's Struct, which is what their limit counts. */
public final class StructSize {
  private StructSize() {}

  public static int of(Map<?, ?> fields) {
    int[] bytes = {0};
    fields.forEach(
        (name, value) -> bytes[0] += asField(ofText((String) name) + asField(ofValue(value))));
    return bytes[0];
  }

  private static int ofValue(@Nullable Object value) {
    if (value instanceof Map<?, ?> fields) {
      return asField(of(fields));
    }
    if (value instanceof List<?> items) {
      return asField(items.stream().mapToInt(item -> asField(ofValue(item))).sum());
    }
    return value instanceof String text ? ofText(text) : value instanceof Double ? 9 : 2;
  }

  private static int ofText(String text) {
    return 1 + CodedOutputStream.computeStringSizeNoTag(text);
  }

  /** With its tag and its length. */
  private static int asField(int bytes) {
    return 1 + CodedOutputStream.computeUInt32SizeNoTag(bytes) + bytes;
  }
}
