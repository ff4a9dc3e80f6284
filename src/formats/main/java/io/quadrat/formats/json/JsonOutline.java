package io.quadrat.formats.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quadrat.formats.MemoryLimit;
import io.quadrat.formats.Source;
import java.io.IOException;
import java.util.Objects;

/**
 * The first value of a JSON file, cut down to the beginnings of its lists. That tells its kind, in
 * any order of members.
 */
public final class JsonOutline {
  private static final int ELEMENTS = 20;
  private static final int MEMBERS = 500;
  private static final int TEXT = 300;

  /** For each member of the outermost object, so that a large one hides no other. */
  private static final int VALUES = 20_000;

  private static final int ALL_VALUES = 200_000;

  private final JsonParser parser;
  private final MemoryLimit text;
  private final JsonNode root;
  private final boolean followed;
  private int left = VALUES;
  private int kept;

  private JsonOutline(JsonParser parser, MemoryLimit text) throws IOException {
    this.parser = parser;
    this.text = text;
    root = parser.nextToken() == null ? JsonText.MAPPER.missingNode() : value(0);
    followed = root.isObject() && parser.nextToken() != null;
  }

  public static JsonOutline of(Source source) throws IOException {
    return JsonText.read(source, JsonOutline::new);
  }

  public JsonNode root() {
    return root;
  }

  /** Whether more values follow an object, as in a file with one on each line. */
  boolean isFollowed() {
    return followed;
  }

  /** Passes the value at the parser, holding none of it. */
  static void skip(JsonParser parser, MemoryLimit text) throws IOException {
    for (int open = parser.currentToken().isStructStart() ? 1 : 0; open > 0; text.release()) {
      JsonToken token = parser.nextToken();
      open += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
    }
  }

  private JsonNode value(int depth) throws IOException {
    left--;
    kept++;
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      ObjectNode object = JsonText.MAPPER.createObjectNode();
      while (parser.nextToken() != JsonToken.END_OBJECT) {
        String name = parser.currentName();
        parser.nextToken();
        left = depth == 0 ? VALUES : left;
        if (hasRoom() && object.size() < MEMBERS && name.length() < TEXT) {
          object.set(name, value(depth + 1));
        } else {
          skip(parser, text);
        }
        text.release();
      }
      return object;
    }
    if (parser.currentToken() == JsonToken.START_ARRAY) {
      ArrayNode array = JsonText.MAPPER.createArrayNode();
      while (!(depth == 0 && array.size() == ELEMENTS)
          && parser.nextToken() != JsonToken.END_ARRAY) {
        if (hasRoom() && array.size() < ELEMENTS) {
          array.add(value(depth + 1));
        } else {
          skip(parser, text);
        }
        text.release();
      }
      return array;
    }
    JsonNode scalar =
        Objects.requireNonNullElse(
            JsonText.MAPPER.<JsonNode>readTree(parser), JsonText.MAPPER.nullNode());
    // Only a projection is needed whole.
    int most = depth < 4 && kept < VALUES / 4 ? 10 * TEXT : TEXT;
    return scalar.isTextual() && scalar.textValue().length() > most
        ? JsonText.MAPPER.getNodeFactory().textNode(scalar.textValue().substring(0, most))
        : scalar;
  }

  private boolean hasRoom() {
    return left > 0 && kept < ALL_VALUES;
  }
}
