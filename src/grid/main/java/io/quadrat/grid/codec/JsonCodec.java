package io.quadrat.grid.codec;

import io.quadrat.index.collider.Fields;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** JSON values as a tag and their content. Part of the storage format. */
public final class JsonCodec {
  private static final int NULL = 0;
  private static final int BOOLEAN = 1;
  private static final int NUMBER = 2;
  private static final int TEXT = 3;
  private static final int LIST = 4;
  private static final int OBJECT = 5;

  private JsonCodec() {}

  public static void write(Output out, @Nullable Object value) {
    if (value == null) {
      out.putByte(NULL);
    } else if (value instanceof Boolean truth) {
      out.putByte(BOOLEAN).putBoolean(truth);
    } else if (value instanceof Double number) {
      out.putByte(NUMBER).putDouble(number);
    } else if (value instanceof String text) {
      out.putByte(TEXT).putString(text);
    } else if (value instanceof Collection<?> items) {
      out.putByte(LIST).putInt(items.size());
      items.forEach(item -> write(out, item));
    } else {
      writeObject(out.putByte(OBJECT), (Map<?, ?>) value);
    }
  }

  public static void writeObject(Output out, Map<?, ?> fields) {
    out.putInt(fields.size());
    fields.forEach((name, value) -> write(out.putString((String) name), value));
  }

  public static @Nullable Object read(Input in) {
    int tag = in.getByte();
    return switch (tag) {
      case NULL -> null;
      case BOOLEAN -> in.getBoolean();
      case NUMBER -> in.getDouble();
      case TEXT -> in.getString();
      case LIST -> readItems(in);
      case OBJECT -> readObject(in);
      default -> throw new IllegalArgumentException("unknown kind of value " + tag);
    };
  }

  static List<@Nullable Object> readItems(Input in) {
    List<@Nullable Object> items = new ArrayList<>();
    for (int left = in.getCount(1); left > 0; left--) {
      items.add(read(in));
    }
    return items;
  }

  public static Map<String, @Nullable Object> readObject(Input in) {
    Fields.Builder fields = new Fields.Builder(in.getCount(1));
    while (!fields.isFull()) {
      fields.add(in.getString(), read(in));
    }
    return fields.build();
  }
}
