package io.quadrat.formats;

import com.google.protobuf.Value;
import io.quadrat.api.Json;
import io.quadrat.index.collider.Fields;
import io.quadrat.v1.Collider;
import java.util.Locale;

/** Counts, names and values as people read them, in messages and in files. */
public final class Words {
  private Words() {}

  public static String name(Collider collider) {
    return collider.getKey().isEmpty()
        ? Long.toUnsignedString(collider.getId())
        : collider.getKey();
  }

  public static String count(long number, String thing) {
    return String.format(Locale.ROOT, "%,d %s%s", number, thing, number == 1 ? "" : "s");
  }

  public static String text(Value value) {
    if (value.hasStringValue()) {
      return value.getStringValue();
    }
    return value.hasNumberValue() ? Fields.text(value.getNumberValue()) : Json.print(value);
  }
}
