package io.quadrat.formats.levels;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.common.primitives.Longs;
import io.airlift.compress.zstd.ZstdInputStream;
import io.quadrat.formats.MemoryLimit;
import io.quadrat.formats.Words;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Base64;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;

/** Decodes the tiles of a Tiled layer or chunk. */
final class TileData {
  private TileData() {}

  /** Row by row. It unpacks no more than the layer's size. */
  static int[] of(JsonNode layer, JsonNode chunk) {
    long count = chunk.path("width").asLong() * chunk.path("height").asInt();
    if (chunk.path("width").asInt() < 0
        || chunk.path("height").asInt() < 0
        || count < 0
        || count > MemoryLimit.WHOLE_BYTES / 4) {
      throw new IllegalArgumentException(
          "its size is past the limit of "
              + Words.count(MemoryLimit.WHOLE_BYTES / 4, "tile")
              + " with this heap");
    }
    JsonNode data = chunk.path("data");
    int[] tiles =
        data.isArray()
            ? data.valueStream()
                .mapToInt(tile -> tile.isNumber() ? (int) tile.asLong() : tile(tile.asText()))
                .toArray()
            : layer.path("encoding").asText().equals("base64")
                ? unpacked(data.asText(), layer.path("compression").asText(), (int) count)
                : Splitter.on(',')
                    .trimResults()
                    .omitEmptyStrings()
                    .splitToStream(data.asText())
                    .mapToInt(TileData::tile)
                    .toArray();
    if (tiles.length != count) {
      throw new IllegalArgumentException(
          "it has " + Words.count(tiles.length, "tile") + ", and its size is " + count);
    }
    return tiles;
  }

  private static int tile(String text) {
    Long number = Longs.tryParse(text);
    if (number == null) {
      throw new IllegalArgumentException(
          "\"" + Ascii.truncate(text, 20, "...") + "\" is not a tile");
    }
    return number.intValue();
  }

  private static int[] unpacked(String text, String compression, int count) {
    InputStream packed = new ByteArrayInputStream(Base64.getMimeDecoder().decode(text));
    try (DataInputStream in =
        new DataInputStream(
            new BufferedInputStream(
                switch (compression) {
                  case "" -> packed;
                  case "zlib" -> new InflaterInputStream(packed);
                  case "gzip" -> new GZIPInputStream(packed);
                  case "zstd" -> new ZstdInputStream(packed);
                  default -> throw new IOException(compression + " is not a known compression");
                }))) {
      int[] tiles = new int[count];
      for (int i = 0; i < count; i++) {
        tiles[i] = Integer.reverseBytes(in.readInt());
      }
      if (in.read() >= 0) {
        throw new IOException("there are more than its size");
      }
      return tiles;
    } catch (IOException | RuntimeException e) {
      throw new IllegalArgumentException(
          "its tiles cannot be unpacked: "
              + Objects.requireNonNullElse(e.getMessage(), "there are fewer than its size"),
          e);
    }
  }
}
