package io.quadrat.formats.table;

import com.google.common.base.CharMatcher;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Longitudes and latitudes as people write them: 48.8566, 48.8566 N, 48°51'24"N or N 48 51.4. */
final class Angles {
  private static final String PART = "(\\d++(?:[.,]\\d++)?)";
  private static final Pattern ANGLE =
      Pattern.compile(
          "([NSEW]?)\\s*+([-+\u2212]?)\\s*+"
              + PART
              + "(?:(?:\\s*+(?:[°º˚:-]|deg|d)\\s*+|\\s++)(?:"
              + PART
              + "(?:(?:\\s*+['\u2032\u2019\u2018´:m-]\\s*+|\\s++)(?:"
              + PART
              + "\\s*+(?:[\"\u2033\u201D\u201C]|''|\u2032\u2032|\u2019\u2019|(?<=m.{1,12})s)?)?)?)?)?\\s*+([NSEWnsew]?)");

  /** Between the two of a pair, the surest first. */
  private static final List<Pattern> BETWEEN =
      Stream.of(
              "\\s*+[;/|]\\s*+|,\\s++",
              "\\s++",
              ",",
              "(?<=[NSEW])\\s*+(?=\\d)",
              "(?<=\\S)\\s*+(?=[NSEW]\\s*\\d)")
          .map(Pattern::compile)
          .toList();

  private static final int LONGEST = 100;

  private Angles() {}

  /** NaN if it is no angle. */
  static double degrees(String text, boolean longitude) {
    double plain = Cells.loosely(text);
    Matcher angle = Double.isNaN(plain) && text.length() <= LONGEST ? ANGLE.matcher(text) : null;
    if (angle == null || !angle.matches()) {
      return plain;
    }
    String side = side(angle);
    if (side.length() > 1 || (!side.isEmpty() && "EW".contains(side) != longitude)) {
      throw new IllegalArgumentException(
          "\"" + text + "\" is not a " + (longitude ? "longitude" : "latitude"));
    }
    double degrees = 0;
    for (int part = 0; part < 3 && angle.group(3 + part) != null; part++) {
      double value = Cells.loosely(angle.group(3 + part));
      boolean last = part == 2 || angle.group(4 + part) == null;
      if ((part > 0 && value > 60) || (!last && value != Math.rint(value))) {
        return Double.NaN;
      }
      degrees += value / Math.pow(60, part);
    }
    return side.matches("[SW]") || angle.group(2).matches("[-\u2212]") ? -degrees : degrees;
  }

  /** The two angles of a position in their order, or null if it is none. */
  static String @Nullable [] split(String cell) {
    String text =
        CharMatcher.anyOf("()[]{} ").trimFrom(cell.startsWith("geo:") ? cell.substring(4) : cell);
    for (int i = 0; i < BETWEEN.size() && text.length() <= LONGEST; i++) {
      String[] pair = BETWEEN.get(i).split(text, -1);
      if (pair.length == 2
          && Stream.of(pair)
              .allMatch(
                  half -> !Double.isNaN(Cells.loosely(half)) || ANGLE.matcher(half).matches())) {
        return pair;
      }
    }
    return null;
  }

  /** Longitude and latitude. The letters of hemispheres overrule the order that is expected. */
  static double[] position(String cell, boolean longitudeFirst) {
    String[] pair = split(cell);
    if (pair == null) {
      return new double[] {Double.NaN, Double.NaN};
    }
    Matcher angle = ANGLE.matcher(pair[0]);
    String side = angle.matches() ? side(angle) : "";
    int x = (side.isEmpty() ? longitudeFirst : "EW".contains(side)) ? 0 : 1;
    return new double[] {degrees(pair[x], true), degrees(pair[1 - x], false)};
  }

  private static String side(Matcher angle) {
    return (angle.group(1) + angle.group(6)).toUpperCase(Locale.ROOT);
  }
}
