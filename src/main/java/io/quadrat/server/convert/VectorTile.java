package io.quadrat.server.convert;

import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.Value;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Builds a Mapbox Vector Tile, version 2, with one layer of points. The numbers are the format's
 * field numbers.
 */
public final class VectorTile {
  private static final int MOVE_TO_ONE_POINT = 9;

  private final int extent;
  private final Map<String, Integer> keys = new LinkedHashMap<>();
  private final Map<Value, Integer> values = new LinkedHashMap<>();
  private final List<byte[]> features = new ArrayList<>();

  private interface Fields {
    void write(CodedOutputStream out) throws IOException;
  }

  public VectorTile(int extent) {
    this.extent = extent;
  }

  /** Takes a position as shares of the tile's side, from its top left. */
  public void add(double x, double y, Map<String, Value> properties) {
    IntArrayList tags = new IntArrayList();
    properties.forEach(
        (name, value) -> {
          if (!value.hasNullValue()) {
            tags.add(keys.computeIfAbsent(name, first -> keys.size()).intValue());
            tags.add(values.computeIfAbsent(value, first -> values.size()).intValue());
          }
        });
    features.add(
        message(
            out -> {
              out.writeByteArray(2, packed(tags.toIntArray()));
              out.writeEnum(3, 1);
              out.writeByteArray(
                  4,
                  packed(
                      MOVE_TO_ONE_POINT,
                      CodedOutputStream.encodeZigZag32((int) Math.round(x * extent)),
                      CodedOutputStream.encodeZigZag32((int) Math.round(y * extent))));
            }));
  }

  public byte[] toBytes() {
    return message(
        tile ->
            tile.writeByteArray(
                3,
                message(
                    layer -> {
                      layer.writeUInt32(15, 2);
                      layer.writeString(1, "clusters");
                      for (byte[] feature : features) {
                        layer.writeByteArray(2, feature);
                      }
                      for (String key : keys.keySet()) {
                        layer.writeString(3, key);
                      }
                      for (Value value : values.keySet()) {
                        layer.writeByteArray(4, message(out -> write(value, out)));
                      }
                      layer.writeUInt32(5, extent);
                    })));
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
