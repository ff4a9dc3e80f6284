package io.quadrat.formats.table;

import com.google.common.base.Ascii;
import java.text.Normalizer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The names that people give to the columns of a position. */
final class ColumnNames {
  static final String LONGITUDE =
      "longitude|longitudine|longitud|langengrad|laengengrad|lengtegraad|long|lng|lon|经度|経度|경도|долгота";
  static final String LATITUDE =
      "latitude|latitudine|latitud|lattitude|breitengrad|breedtegraad|lat|纬度|緯度|위도|широта";

  /** What may follow such a name and change nothing. */
  private static final String UNIT =
      "(?:in|decimal|dec|dd|dms|degrees?|deg|wgs84|east|north|e7|e|n)*+";

  private static final String WHOLE = "(?!(latin|late|lone)$)(decimal|stop)?(%s)" + UNIT;
  private static final Pattern MARKS = Pattern.compile("\\p{M}");
  private static final Pattern SIGNS = Pattern.compile("[^\\p{L}\\p{N}\\p{Sc}%]");
  private static final Pattern BREAKS = Pattern.compile("[^\\p{L}\\p{N}]+|(?<=\\p{Ll})(?=\\p{Lu})");

  private ColumnNames() {}

  /** Without letter case, accents, spaces and signs, except those of money and percent. */
  static String plain(String name) {
    String bare =
        Normalizer.normalize(
            MARKS
                .matcher(Normalizer.normalize(Ascii.truncate(name, 200, ""), Normalizer.Form.NFKD))
                .replaceAll(""),
            Normalizer.Form.NFC);
    return SIGNS.matcher(bare.toLowerCase(Locale.ROOT)).replaceAll("");
  }

  /** A pattern for a name that says no more than one of these words. */
  static String only(String words) {
    return WHOLE.replace("%s", words);
  }

  /**
   * The columns that differ only in saying longitude or latitude, as pickup_lon and pickup_lat do.
   */
  static List<List<Integer>> degreePairs(List<String> plain) {
    return pairs(around(plain, LONGITUDE), around(plain, LATITUDE));
  }

  /** The same for x and y, which must be words of their own. */
  static List<List<Integer>> planarPairs(List<String> names) {
    return pairs(
        besides(names, "x|xcoord|xpos|posx|easting"),
        besides(names, "y|ycoord|ypos|posy|northing"));
  }

  /** Maps what stands around one of the words to its column. */
  private static Map<String, Integer> around(List<String> plain, String words) {
    Pattern pattern = Pattern.compile("(?:" + words + ")(?:" + UNIT + "$)?");
    Map<String, Integer> found = new LinkedHashMap<>();
    for (int column = 0; column < plain.size(); column++) {
      String name = plain.get(column);
      for (Matcher word = pattern.matcher(name); word.find(); ) {
        found.putIfAbsent(
            name.substring(0, word.start()) + " " + name.substring(word.end()), column);
      }
    }
    return found;
  }

  private static Map<String, Integer> besides(List<String> names, String words) {
    Pattern axis = Pattern.compile(words);
    Map<String, Integer> found = new LinkedHashMap<>();
    for (int column = 0; column < names.size(); column++) {
      List<String> parts =
          BREAKS
              .splitAsStream(names.get(column))
              .map(part -> part.toLowerCase(Locale.ROOT))
              .toList();
      if (parts.stream().anyMatch(axis.asMatchPredicate())) {
        found.putIfAbsent(
            parts.stream()
                .filter(axis.asMatchPredicate().negate())
                .collect(Collectors.joining(" ")),
            column);
      }
    }
    return found;
  }

  private static List<List<Integer>> pairs(Map<String, Integer> xs, Map<String, Integer> ys) {
    return xs.entrySet().stream()
        .filter(x -> ys.containsKey(x.getKey()))
        .map(x -> List.of(x.getValue(), Objects.requireNonNull(ys.get(x.getKey()))))
        .distinct()
        .toList();
  }
}
