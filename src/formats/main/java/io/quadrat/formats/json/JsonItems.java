package io.quadrat.formats.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quadrat.formats.MemoryLimit;
import io.quadrat.formats.Source;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/**
 * Streams the items of a JSON file, however they are wrapped: in a list, one a line, under some
 * members, or as the leaves of an rbush tree. Only one item is held at a time.
 */
final class JsonItems {
  /** In a path, every member of an object. Its name becomes the item's id. */
  static final String EACH = "*";

  private final JsonParser parser;
  private final MemoryLimit text;
  private final List<String> path;
  private final BiConsumer<Supplier<String>, JsonNode> each;
  private long count;
  private long lastLine;

  private JsonItems(
      JsonParser parser,
      MemoryLimit text,
      List<String> path,
      BiConsumer<Supplier<String>, JsonNode> each) {
    this.parser = parser;
    this.text = text;
    this.path = path;
    this.each = each;
  }

  /**
   * Passes each item under a path of members, with words for where it is. Lists along the path are
   * all entered.
   */
  static void read(Source source, List<String> path, BiConsumer<Supplier<String>, JsonNode> each)
      throws IOException {
    JsonText.read(
        source,
        (parser, text) -> {
          JsonItems items = new JsonItems(parser, text, path, each);
          while (parser.nextToken() != null) {
            items.value(0, true);
          }
          return items;
        });
  }

  /** Takes how much of the path lies behind, and whether a list here is a list of items. */
  private void value(int depth, boolean outer) throws IOException {
    long line = parser.currentTokenLocation().getLineNr();
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      object(depth, line);
    } else if (outer && parser.currentToken() == JsonToken.START_ARRAY) {
      array(depth, line);
    } else if (depth == path.size() && !(outer && depth > 0)) {
      pass(line, tree());
    } else {
      JsonOutline.skip(parser, text);
    }
  }

  private void array(int depth, long line) throws IOException {
    if (parser.nextToken().isNumeric() && path.isEmpty()) {
      ArrayNode position = JsonText.MAPPER.createArrayNode();
      do {
        position.add(tree());
      } while (parser.nextToken() != JsonToken.END_ARRAY);
      pass(line, position);
      return;
    }
    for (; parser.currentToken() != JsonToken.END_ARRAY; parser.nextToken()) {
      value(depth, false);
    }
  }

  private void object(int depth, long line) throws IOException {
    ObjectNode item = JsonText.MAPPER.createObjectNode();
    String wanted = depth < path.size() ? path.get(depth) : null;
    // Collections and lone features may share a file.
    boolean isItem = wanted == null || (depth == 0 && wanted.equals("features"));
    while (parser.nextToken() != JsonToken.END_OBJECT) {
      String name = parser.currentName();
      boolean list = parser.nextToken() == JsonToken.START_ARRAY;
      if (EACH.equals(wanted)) {
        long start = parser.currentTokenLocation().getLineNr();
        JsonNode member = tree();
        pass(
            start,
            member instanceof ObjectNode fields && !fields.has("id")
                ? fields.put("id", name)
                : member);
      } else if (name.equals(wanted)) {
        isItem = false;
        value(depth + 1, true);
      } else if (path.isEmpty() && list && item.isEmpty() && name.equals("children")) {
        // rbush writes the children of a node first.
        isItem = false;
        array(depth, line);
      } else if (isItem) {
        item.set(name, tree());
      } else {
        JsonOutline.skip(parser, text);
      }
    }
    if (isItem) {
      pass(line, item);
    }
  }

  private JsonNode tree() throws IOException {
    return Objects.requireNonNullElse(
        JsonText.MAPPER.<JsonNode>readTree(parser), JsonText.MAPPER.nullNode());
  }

  private void pass(long line, JsonNode item) {
    long number = ++count;
    boolean sharesLine = line == lastLine;
    lastLine = line;
    each.accept(() -> "line " + line + (sharesLine ? ", item " + number : ""), item);
    text.release();
  }
}
