package io.quadrat.cli;

import com.google.protobuf.ListValue;
import io.quadrat.api.Json;
import io.quadrat.v1.Filter;
import io.quadrat.v1.PropertyTest;
import io.quadrat.v1.ShapeKind;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that give a filter. */
final class FilterOptions {
  private static final String NUMBER = "[-+]?(?:\\d+(?:\\.\\d+)?|\\.\\d+)(?:[eE][-+]?\\d+)?";
  private static final Pattern TEST =
      Pattern.compile("(?s) *([^<>=!]+?) *(<=|>=|<|>|==?) *(.*?) *");
  private static final Pattern RANGE =
      Pattern.compile("(?!\\.\\.$)(" + NUMBER + ")?\\.\\.(" + NUMBER + ")?");

  @Option(
      names = "--where",
      paramLabel = "TEST",
      description =
          "Only where a property passes, such as state=CA,NV or 'size>=10' or size=5..9. With several, all must pass.")
  private List<String> tests = new ArrayList<>();

  @Option(
      names = "--kind",
      paramLabel = "KIND",
      split = ",",
      description = "Only these kinds of shape, such as point or area.")
  private List<String> kinds = new ArrayList<>();

  @Option(
      names = "--layers",
      paramLabel = "BITS",
      description = "Only what is on one of these layers.")
  private @Nullable Long layers;

  @Option(
      names = "--exclude-groups",
      paramLabel = "GROUP",
      split = ",",
      description = "Only what is in none of these groups.")
  private List<BigInteger> excludedGroups = new ArrayList<>();

  Filter filter() {
    Filter.Builder filter = Filter.newBuilder();
    tests.forEach(text -> filter.addProperties(test(text)));
    kinds.forEach(name -> filter.addKinds(kind(name)));
    excludedGroups.forEach(number -> filter.addExcludeGroups(group(number)));
    return (layers == null ? filter : filter.setLayers(bits("--layers", layers))).build();
  }

  static int bits(String option, long layers) {
    if (layers >>> 32 != 0) {
      throw new IllegalArgumentException(option + " takes a number of at most 32 bits");
    }
    return (int) layers;
  }

  private static long group(BigInteger number) {
    if (number.signum() < 0 || number.bitLength() > Long.SIZE) {
      throw new IllegalArgumentException("--exclude-groups takes numbers from 0 to 2^64 - 1");
    }
    return number.longValue();
  }

  private static ShapeKind kind(String name) {
    Map<String, ShapeKind> known = new LinkedHashMap<>();
    EnumSet.complementOf(EnumSet.of(ShapeKind.SHAPE_KIND_UNSPECIFIED, ShapeKind.UNRECOGNIZED))
        .forEach(kind -> known.put(Printer.word(kind), kind));
    ShapeKind kind = known.get(name.toLowerCase(Locale.ROOT));
    if (kind == null) {
      throw new IllegalArgumentException(
          "--kind takes " + String.join(", ", known.keySet()) + ", not \"" + name + "\"");
    }
    return kind;
  }

  private static PropertyTest.Builder test(String text) {
    Matcher parts = TEST.matcher(text);
    if (!parts.matches() || !(parts.group(2).startsWith("=") || parts.group(3).matches(NUMBER))) {
      throw new IllegalArgumentException(
          "--where takes NAME=VALUE,..., NAME=LEAST..MOST, or a name, one of <, <=, > and >=, and a number, not \""
              + text
              + "\"");
    }
    PropertyTest.Builder test = PropertyTest.newBuilder().setName(parts.group(1));
    String given = parts.group(3);
    Matcher range = RANGE.matcher(given);
    switch (parts.group(2)) {
      case "<" -> test.getRangeBuilder().setMax(Math.nextDown(Double.parseDouble(given)));
      case "<=" -> test.getRangeBuilder().setMax(Double.parseDouble(given));
      case ">" -> test.getRangeBuilder().setMin(Math.nextUp(Double.parseDouble(given)));
      case ">=" -> test.getRangeBuilder().setMin(Double.parseDouble(given));
      default -> {
        if (range.matches()) {
          PropertyTest.Range.Builder ends = test.getRangeBuilder();
          Optional.ofNullable(range.group(1)).map(Double::valueOf).ifPresent(ends::setMin);
          Optional.ofNullable(range.group(2)).map(Double::valueOf).ifPresent(ends::setMax);
        } else {
          test.setAnyOf(values(given));
        }
      }
    }
    return test;
  }

  /** A shell has no types, so 5 is both a number and text, and "a, b" is both one value and two. */
  private static ListValue.Builder values(String given) {
    ListValue.Builder values = ListValue.newBuilder();
    Stream.concat(Stream.of(given), Stream.of(given.split(" *, *")))
        .distinct()
        .forEach(
            text -> {
              values.addValues(Json.value(text));
              if (text.matches(NUMBER) && Double.isFinite(Double.parseDouble(text))) {
                values.addValues(Json.value(Double.parseDouble(text)));
              } else if (text.matches("true|false")) {
                values.addValues(Json.value(Boolean.parseBoolean(text)));
              }
            });
    return values;
  }
}
