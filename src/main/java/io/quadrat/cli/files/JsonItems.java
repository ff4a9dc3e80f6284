package io.quadrat.cli.files;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import java.util.function.BiPredicate;

/**
 * Streams the items of a JSON file, however they are wrapped: in an array, one a line, as the
 * features of a collection, or as the leaves of an rbush tree. Only one item is held at a time.
 */
final class JsonItems {
  static final ObjectMapper MAPPER = new ObjectMapper();

  private final JsonParser parser;
  private final BiPredicate<Long, JsonNode> each;
  private boolean going = true;

  private JsonItems(JsonParser parser, BiPredicate<Long, JsonNode> each) {
    this.parser = parser;
    this.each = each;
  }

  /** Passes each item with its line, until the reader returns false. */
  static void read(Source source, BiPredicate<Long, JsonNode> each) throws IOException {
    try (JsonParser parser = MAPPER.createParser(source.open())) {
      parser.enable(JsonReadFeature.ALLOW_RS_CONTROL_CHAR.mappedFeature());
      JsonItems items = new JsonItems(parser, each);
      while (items.going && parser.nextToken() != null) {
        items.value(true);
      }
    } catch (JsonProcessingException e) {
      String where = e.getLocation() == null ? "" : " line " + e.getLocation().getLineNr();
      throw new IOException(
          source.name()
              + where
              + " is not valid JSON: "
              + String.valueOf(e.getOriginalMessage())
                  .replaceFirst("(?s)( \\((start marker|for \\w+ starting) at|: enable `).*", ""),
          e);
    }
  }

  /** Whether its first object has any of these members, before any features. */
  static boolean hasMember(Source source, String... names) throws IOException {
    try (JsonParser parser = MAPPER.createParser(source.open())) {
      parser.nextToken();
      for (String name = parser.nextFieldName();
          name != null && !name.equals("features") && !name.equals("children");
          name = parser.nextFieldName()) {
        if (parser.nextToken().isStructStart() && List.of(names).contains(name)) {
          return true;
        }
        parser.skipChildren();
      }
      return false;
    } catch (JsonProcessingException e) {
      return false;
    }
  }

  private void value(boolean top) throws IOException {
    long line = parser.currentTokenLocation().getLineNr();
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      object(line, top);
    } else if (top && parser.currentToken() == JsonToken.START_ARRAY) {
      array(line);
    } else {
      going = each.test(line, MAPPER.readTree(parser));
    }
  }

  private void array(long line) throws IOException {
    if (parser.nextToken().isStructStart() || parser.currentToken() == JsonToken.END_ARRAY) {
      elements();
      return;
    }
    ArrayNode position = MAPPER.createArrayNode();
    do {
      position.add(MAPPER.<JsonNode>readTree(parser));
    } while (parser.nextToken() != JsonToken.END_ARRAY);
    going = each.test(line, position);
  }

  private void elements() throws IOException {
    while (going && parser.currentToken() != JsonToken.END_ARRAY) {
      value(false);
      parser.nextToken();
    }
  }

  private void object(long line, boolean top) throws IOException {
    ObjectNode item = MAPPER.createObjectNode();
    boolean wrapper = false;
    while (going && parser.nextToken() != JsonToken.END_OBJECT) {
      String name = parser.currentName();
      // rbush writes the children of a node first.
      if (parser.nextToken() == JsonToken.START_ARRAY
          && ((top && name.equals("features")) || (item.isEmpty() && name.equals("children")))) {
        wrapper = true;
        parser.nextToken();
        elements();
      } else {
        item.set(name, MAPPER.readTree(parser));
      }
    }
    going = going && (wrapper || each.test(line, item));
  }
}
