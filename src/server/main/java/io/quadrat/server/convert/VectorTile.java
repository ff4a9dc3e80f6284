package io.quadrat.server.convert;

import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.Value;
import io.quadrat.api.Json;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Builds a Mapbox Vector Tile, version 2, in layers. The numbers are the format's field numbers.
 */
public final class VectorTile {
  /** The units of a tile's side. */
  public static final int EXTENT = 4096;

  private static final int MOVE_TO = 1;
  private static final int LINE_TO = 2;
  private static final int CLOSE_PATH = 7;

  private final List<Layer> layers = new ArrayList<>();

  /** What a feature is made of. */
  enum Kind {
    POINTS(1),
    LINES(2),
    RINGS(3);
    private final int type;

    Kind(int type) {
      this.type = type;
    }
  }

  private interface Fields {
    void write(CodedOutputStream out) throws IOException;
  }

  /** One layer's features, with the names and values that they share. */
  public static final class Layer {
    private final String name;
    private final Map<String, Integer> keys = new LinkedHashMap<>();
    private final Map<Value, Integer> values = new LinkedHashMap<>();
    private final List<byte[]> features = new ArrayList<>();

    private Layer(String name) {
      this.name = name;
    }

    /** Takes a position as shares of the tile's side, from its top left. */
    public void addPoint(long id, double x, double y, Map<String, Value> properties) {
      add(
          id,
          Kind.POINTS,
          List.of(new int[] {(int) Math.round(x * EXTENT), (int) Math.round(y * EXTENT)}),
          properties);
    }

    /** Each part is x0, y0, x1, y1, ... in the tile's units. With none there is no feature. */
    void add(long id, Kind kind, List<int[]> parts, Map<String, Value> properties) {
      if (parts.isEmpty()) {
        return;
      }
      IntArrayList tags = new IntArrayList();
      new TreeMap<>(properties)
          .forEach(
              (key, value) -> {
                if (!value.hasNullValue()) {
                  tags.add(keys.computeIfAbsent(key, first -> keys.size()).intValue());
                  tags.add(values.computeIfAbsent(value, first -> values.size()).intValue());
                }
              });
      features.add(
          message(
              out -> {
                out.writeUInt64(1, id);
                out.writeByteArray(2, packed(tags.toIntArray()));
                out.writeEnum(3, kind.type);
                out.writeByteArray(4, packed(commands(kind, parts)));
              }));
    }

    private void writeTo(CodedOutputStream layer) throws IOException {
      layer.writeUInt32(15, 2);
      layer.writeString(1, name);
      for (byte[] feature : features) {
        layer.writeByteArray(2, feature);
      }
      for (String key : keys.keySet()) {
        layer.writeString(3, key);
      }
      for (Value value : values.keySet()) {
        layer.writeByteArray(4, message(out -> write(value, out)));
      }
      layer.writeUInt32(5, EXTENT);
    }
  }

  public Layer layer(String name) {
    Layer layer = new Layer(name);
    layers.add(layer);
    return layer;
  }

  public byte[] toBytes() {
    return message(
        tile -> {
          for (Layer layer : layers) {
            tile.writeByteArray(3, message(layer::writeTo));
          }
        });
  }

  private static int[] commands(Kind kind, List<int[]> parts) {
    IntArrayList commands = new IntArrayList();
    int[] pen = {0, 0};
    for (int[] part : parts) {
      for (int i = 0; i < part.length; i++) {
        if (i == 0) {
          commands.add((kind == Kind.POINTS ? part.length / 2 : 1) << 3 | MOVE_TO);
        } else if (i == 2 && kind != Kind.POINTS) {
          commands.add((part.length / 2 - 1) << 3 | LINE_TO);
        }
        commands.add(CodedOutputStream.encodeZigZag32(part[i] - pen[i % 2]));
        pen[i % 2] = part[i];
      }
      if (kind == Kind.RINGS) {
        commands.add(1 << 3 | CLOSE_PATH);
      }
    }
    return commands.toIntArray();
  }

  private static void write(Value value, CodedOutputStream out) throws IOException {
    switch (value.getKindCase()) {
      case NUMBER_VALUE -> out.writeDouble(3, value.getNumberValue());
      case BOOL_VALUE -> out.writeBool(7, value.getBoolValue());
      case STRING_VALUE -> out.writeString(1, value.getStringValue());
      default -> out.writeString(1, Json.print(value));
    }
  }

  private static byte[] packed(int... numbers) {
    return message(
        out -> {
          for (int number : numbers) {
            out.writeUInt32NoTag(number);
          }
        });
  }

  private static byte[] message(Fields fields) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    CodedOutputStream out = CodedOutputStream.newInstance(bytes, 64);
    try {
      fields.write(out);
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }
}
