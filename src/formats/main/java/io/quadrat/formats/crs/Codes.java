package io.quadrat.formats.crs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.Splitter;
import com.google.common.io.Resources;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;

/**
 * The EPSG and Esri systems of Proj4J's tables that were shown to agree with GDAL. Esri's own
 * numbers lie above EPSG's.
 *
 * @param doubts for each, the most metres by which its datum's shift differed from GDAL's
 */
record Codes(Map<Integer, Integer> doubts) {
  /** A shift that agrees to within so many metres is not in doubt. */
  static final int SURE = 10;

  static final int WGS84 = 4326;
  static final int LAST_OF_EPSG = 32767;

  private static final Map<Integer, String> DEFINITIONS = definitions();
  private static final String WEB_MERCATOR = "900913|102100|102113|3785";
  private static final String IN_GRADS = "4807|4810|4811|4816|4821|4901|4902|7400";

  static final Codes SHOWN = parse(lines("agreed.txt"));

  /** Each line has metres, then codes and ranges of codes. */
  static Codes parse(List<String> lines) {
    Map<Integer, Integer> doubts = new HashMap<>();
    for (String line : lines) {
      List<String> words = line.startsWith("#") ? List.of() : Splitter.on(' ').splitToList(line);
      for (int i = 1; i < words.size(); i++) {
        List<String> ends = Splitter.on('-').splitToList(words.get(i));
        IntStream.rangeClosed(
                Integer.parseInt(ends.get(0)), Integer.parseInt(ends.get(ends.size() - 1)))
            .forEach(code -> doubts.put(code, Integer.valueOf(words.get(0))));
      }
    }
    return new Codes(doubts);
  }

  static String name(int code) {
    return (code > LAST_OF_EPSG ? "ESRI:" : "EPSG:") + code;
  }

  boolean agrees(int code) {
    return doubts.containsKey(current(code));
  }

  /** Web Mercator had several codes before it got its own, and WGS 84 has one with heights. */
  private static int current(int code) {
    return String.valueOf(code).matches(WEB_MERCATOR) ? 3857 : code == 4979 ? WGS84 : code;
  }

  /** Throws {@link NoSuchElementException} unless the code is known, and agrees. */
  Crs.Definition define(int given) {
    int code = current(given);
    String text = DEFINITIONS.get(code);
    if (text == null) {
      throw new NoSuchElementException("that code is not known");
    }
    if (!doubts.containsKey(code)) {
      // Its method is the better reason to give.
      ProjString.checked(text);
      throw new NoSuchElementException("its places would not agree with GDAL's");
    }
    return new Crs.Definition(
        name(code), text, String.valueOf(code).matches(IN_GRADS) ? 0.9 : 1, code);
  }

  /** The PROJ parameter that leads from a system's datum to WGS 84, or none. */
  static String shift(int code) {
    return Splitter.on(' ')
        .splitToStream(DEFINITIONS.getOrDefault(code, ""))
        .filter(part -> part.matches("\\+(datum|towgs84)=.*"))
        .findFirst()
        .orElse("");
  }

  static boolean isListed(int code) {
    return DEFINITIONS.containsKey(code);
  }

  private static Map<Integer, String> definitions() {
    Map<Integer, String> definitions = new HashMap<>();
    for (String table : List.of("epsg", "esri")) {
      for (String line : lines("/proj4/nad/" + table)) {
        int end = line.indexOf('>');
        if (line.startsWith("<")) {
          definitions.putIfAbsent(
              Integer.valueOf(line.substring(1, end)),
              line.substring(end + 1).replace("<>", "").strip());
        }
      }
    }
    return definitions;
  }

  private static List<String> lines(String resource) {
    try {
      return Resources.readLines(Resources.getResource(Codes.class, resource), ISO_8859_1);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
