package io.quadrat.formats.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.google.common.base.Ascii;
import io.quadrat.formats.Feature;
import io.quadrat.formats.MemoryLimit;
import io.quadrat.formats.Source;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Parses JSON as programs write it: also with comments, trailing commas, NaN and record separators.
 */
public final class JsonText {
  public static final ObjectMapper MAPPER =
      new JsonMapper(
          JsonFactory.builder()
              .enable(
                  JsonReadFeature.ALLOW_RS_CONTROL_CHAR,
                  JsonReadFeature.ALLOW_JAVA_COMMENTS,
                  JsonReadFeature.ALLOW_TRAILING_COMMA,
                  JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
              .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
              .streamReadConstraints(
                  StreamReadConstraints.builder()
                      .maxNestingDepth(200)
                      .maxStringLength(Integer.MAX_VALUE)
                      .build())
              .build());

  private JsonText() {}

  /** Reads from a parser that is before the first token. */
  interface Job<T> {
    T run(JsonParser parser, MemoryLimit text) throws IOException;
  }

  public static JsonNode parse(String text) {
    try {
      return MAPPER.readTree(text);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException("its JSON is not valid: " + problem(e), e);
    }
  }

  public static JsonNode whole(Source source) throws IOException {
    return read(
        source,
        (parser, text) ->
            Objects.requireNonNullElse(MAPPER.<JsonNode>readTree(parser), MAPPER.missingNode()));
  }

  static <T> T read(Source source, Job<T> job) throws IOException {
    try (MemoryLimit text = new MemoryLimit(source, "[{,:");
        JsonParser parser = MAPPER.createParser(text)) {
      return job.run(parser, text);
    } catch (JsonProcessingException e) {
      String where = e.getLocation() == null ? "" : " line " + e.getLocation().getLineNr();
      throw new IOException(source.name() + where + " is not valid JSON: " + problem(e), e);
    }
  }

  public static double number(String name, JsonNode value) {
    double number = value.isNumber() || value.isTextual() ? value.asDouble(Double.NaN) : Double.NaN;
    if (Double.isNaN(number)) {
      throw new IllegalArgumentException(
          name
              + (value.isMissingNode()
                  ? " is missing"
                  : " is "
                      + Ascii.truncate(value.toString(), 60, "...")
                      + ", which is not a number"));
    }
    return number;
  }

  /** The members of an object as properties. Anything else has none. */
  public static Map<String, @Nullable Object> members(JsonNode object) {
    Map<String, @Nullable Object> members = new LinkedHashMap<>();
    object.properties().forEach(member -> members.put(member.getKey(), plain(member.getValue())));
    return members;
  }

  /** A whole number that a double would change is text, and NaN is null. */
  public static @Nullable Object plain(JsonNode value) {
    return switch (value.getNodeType()) {
      case OBJECT -> members(value);
      case ARRAY -> value.valueStream().map(JsonText::plain).toList();
      case NUMBER ->
          value.isIntegralNumber()
              ? Feature.whole(value.bigIntegerValue())
              : Double.isFinite(value.doubleValue()) ? (Object) value.doubleValue() : null;
      case BOOLEAN -> value.booleanValue();
      case STRING -> value.textValue();
      default -> null;
    };
  }

  /** As {@link Feature#named} takes it. */
  static @Nullable Object name(JsonNode id) {
    if (id.isContainerNode()) {
      throw new IllegalArgumentException("its id is neither text nor a number");
    }
    return id.isNumber() ? id.numberValue() : plain(id);
  }

  private static String problem(JsonProcessingException e) {
    return String.valueOf(e.getOriginalMessage())
        .replaceFirst("(?s)( \\((start marker|for \\w+ starting) at|: enable `|, from `).*", "");
  }
}
