package io.quadrat.formats.levels;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Ascii;
import io.quadrat.formats.BadFile;
import io.quadrat.formats.MemoryLimit;
import io.quadrat.formats.Source;
import io.quadrat.formats.json.JsonText;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The JSON of a glTF file and the numbers in its buffers. A buffer is opened when it is needed, and
 * only within the file's folder. What breaks the spec is an {@link IllegalArgumentException}.
 */
final class GltfData {
  private static final int JSON_CHUNK = 0x4E4F534A;
  private static final int BINARY_CHUNK = 0x004E4942;
  private static final int BYTE = 5120;
  private static final int UNSIGNED_BYTE = 5121;
  private static final int SHORT = 5122;
  private static final int UNSIGNED_SHORT = 5123;
  private static final int UNSIGNED_INT = 5125;
  private static final int FLOAT = 5126;
  private static final Map<String, Integer> WIDTHS =
      Map.of("SCALAR", 1, "VEC3", 3, "VEC4", 4, "MAT4", 16);

  final JsonNode json;
  private final Source source;

  /** By number. The chunk of a .glb is -1. */
  private final Map<Integer, ByteBuffer> buffers = new HashMap<>();

  private final Map<String, Accessor> accessors = new HashMap<>();
  private long held;

  /** Elements at even steps in a buffer. */
  private record Run(ByteBuffer bytes, int stride, int type, boolean normalized) {
    double get(int element, int component) {
      int at = element * stride + component * size(type);
      return switch (type) {
        case BYTE -> scaled(bytes.get(at), 127);
        case UNSIGNED_BYTE -> scaled(Byte.toUnsignedInt(bytes.get(at)), 255);
        case SHORT -> scaled(bytes.getShort(at), 32_767);
        case UNSIGNED_SHORT -> scaled(bytes.getChar(at), 65_535);
        case UNSIGNED_INT ->
            scaled((double) Integer.toUnsignedLong(bytes.getInt(at)), 0xFFFFFFFFp0);
        default -> bytes.getFloat(at);
      };
    }

    private double scaled(double whole, double most) {
      return normalized ? Math.max(-1, whole / most) : whole;
    }
  }

  /** A list of elements. It starts as its base, or as zeros, and some may then be replaced. */
  static final class Accessor {
    final int count;
    private final @Nullable Run base;
    private int[] replaced = {};
    private @Nullable Run replacements;

    private Accessor(int count, @Nullable Run base) {
      this.count = count;
      this.base = base;
    }

    double get(int element, int component) {
      if (element < 0 || element >= count) {
        throw new IllegalArgumentException("an accessor has fewer elements than are needed");
      }
      int place = Arrays.binarySearch(replaced, element);
      return place >= 0 && replacements != null
          ? replacements.get(place, component)
          : base == null ? 0 : base.get(element, component);
    }
  }

  GltfData(Source source) throws IOException {
    this.source = source;
    json = JsonText.whole(source.magic().startsWith("glTF") ? unpack() : source);
  }

  /** The member of one of the file's lists, such as "meshes", that a number names. */
  JsonNode part(String list, JsonNode index) {
    JsonNode part = json.path(list).path(whole("an index of " + list, index));
    if (!part.isObject()) {
      throw new IllegalArgumentException(
          "it names number " + index + " of its " + list + ", which is missing");
    }
    return part;
  }

  Accessor accessor(JsonNode index, String type) throws IOException {
    Accessor known = accessors.get(type + index);
    if (known != null) {
      return known;
    }
    JsonNode given = part("accessors", index);
    if (!given.path("type").asText().equals(type)) {
      throw new IllegalArgumentException("accessor " + index + " must be a " + type);
    }
    int width = WIDTHS.getOrDefault(type, 1);
    int count = whole("count", given.path("count"));
    Accessor accessor =
        new Accessor(count, given.has("bufferView") ? run(given, given, width, count) : null);
    if (given.has("sparse")) {
      JsonNode sparse = given.get("sparse");
      int size = whole("count", sparse.path("count"));
      Run places = run(sparse.path("indices"), sparse.path("indices"), 1, size);
      hold(4L * size);
      accessor.replacements = run(sparse.path("values"), given, width, size);
      accessor.replaced = new int[size];
      for (int i = 0; i < size; i++) {
        accessor.replaced[i] = (int) places.get(i, 0);
        if (accessor.replaced[i] >= count
            || accessor.replaced[i] <= (i == 0 ? -1 : accessor.replaced[i - 1])) {
          throw new IllegalArgumentException(
              "the sparse indices of accessor " + index + " must rise, and stay below its count");
        }
      }
    }
    accessors.put(type + index, accessor);
    return accessor;
  }

  static int whole(String name, JsonNode value) {
    double number = JsonText.number(name, value);
    if (number < 0 || number != (int) number) {
      throw new IllegalArgumentException(
          name + " is " + Ascii.truncate(value.toString(), 60, "...") + ", which is out of range");
    }
    return (int) number;
  }

  static BadFile otherVersion(Source source, String version) {
    return new BadFile(
        source.name()
            + " is glTF "
            + Ascii.truncate(version, 20, "...")
            + ", and only glTF 2.0 can be read");
  }

  /** Keeps the binary chunk of a .glb, and returns its JSON. */
  private Source unpack() throws IOException {
    byte[] bytes = source.wholeBytes();
    ByteBuffer file = ByteBuffer.wrap(bytes);
    int version = slice(file, 4, 4).getInt();
    if (version != 2) {
      throw otherVersion(source, Integer.toUnsignedString(version));
    }
    ByteBuffer header = slice(file, 12, 8);
    if (header.getInt(4) != JSON_CHUNK) {
      throw new IllegalArgumentException("its first chunk is not JSON");
    }
    int length = slice(file, 20, header.getInt(0)).limit();
    if (bytes.length - length >= 28) {
      ByteBuffer next = slice(file, 20L + length, 8);
      if (next.getInt(4) == BINARY_CHUNK) {
        buffers.put(-1, slice(file, 28L + length, next.getInt(0)));
      }
    }
    return new Source(source.name(), () -> new ByteArrayInputStream(bytes, 20, length));
  }

  private Run run(JsonNode place, JsonNode kind, int width, int count) throws IOException {
    JsonNode view = part("bufferViews", place.path("bufferView"));
    int type = whole("componentType", kind.path("componentType"));
    int size = width * size(type);
    int stride = optional(view, "byteStride") == 0 ? size : optional(view, "byteStride");
    if (stride < size) {
      throw new IllegalArgumentException("a byteStride is less than its element's size");
    }
    ByteBuffer bytes =
        slice(
            buffer(view.path("buffer")),
            optional(view, "byteOffset"),
            whole("byteLength", view.path("byteLength")));
    return new Run(
        slice(bytes, optional(place, "byteOffset"), count == 0 ? 0 : (count - 1L) * stride + size),
        stride,
        type,
        kind.path("normalized").asBoolean());
  }

  private ByteBuffer buffer(JsonNode index) throws IOException {
    String uri = part("buffers", index).path("uri").asText("");
    int key = uri.isEmpty() && index.asInt() == 0 ? -1 : index.asInt();
    ByteBuffer buffer = buffers.get(key);
    if (buffer == null) {
      if (uri.isEmpty()) {
        throw new IllegalArgumentException("buffer " + index + " has no data");
      }
      buffer =
          ByteBuffer.wrap(
              uri.regionMatches(true, 0, "data:", 0, 5)
                  ? embedded(uri)
                  : source.needed(unescaped(uri)).wholeBytes());
      hold(buffer.limit());
      buffers.put(key, buffer);
    }
    return buffer;
  }

  private static byte[] embedded(String uri) {
    int comma = uri.indexOf(',');
    if (!uri.startsWith(";base64", comma - 7)) {
      throw new IllegalArgumentException("an embedded buffer is not in base64");
    }
    return Base64.getMimeDecoder().decode(unescaped(uri.substring(comma + 1)));
  }

  private static String unescaped(String uri) {
    return uri.contains("%") ? URLDecoder.decode(uri.replace("+", "%2B"), UTF_8) : uri;
  }

  private void hold(long bytes) {
    held += bytes;
    if (held > MemoryLimit.WHOLE_BYTES) {
      throw MemoryLimit.past(source.name(), MemoryLimit.WHOLE_BYTES, "for its buffers");
    }
  }

  private static int optional(JsonNode owner, String name) {
    return owner.has(name) ? whole(name, owner.get(name)) : 0;
  }

  private static ByteBuffer slice(ByteBuffer bytes, long start, long length) {
    if (length < 0 || start + length > bytes.limit()) {
      throw new IllegalArgumentException("a buffer is shorter than it says");
    }
    return bytes.slice((int) start, (int) length).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static int size(int type) {
    return switch (type) {
      case BYTE, UNSIGNED_BYTE -> 1;
      case SHORT, UNSIGNED_SHORT -> 2;
      case UNSIGNED_INT, FLOAT -> 4;
      default -> throw new IllegalArgumentException(type + " is not a known componentType");
    };
  }
}
