package io.quadrat.formats.json;

import com.google.common.base.Ascii;
import io.quadrat.formats.Source;
import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds what a program has printed before its JSON or XML, such as a warning or the headers of
 * HTTP.
 */
public final class StrayLines {
  private static final Pattern START = Pattern.compile("(?m)^[ \\t]*+(\\[\\s*+)?\\{");
  private static final Pattern TYPE =
      Pattern.compile(
          "\"type\"\\s*+:\\s*+\"(Feature(Collection)?|Topology|GeometryCollection|(Multi)?(Point|LineString|Polygon))\"");

  private static final Pattern FEATURES =
      Pattern.compile("\"type\"\\s*+:\\s*+\"(Feature(Collection)?|Topology)\"");

  /** A Tiled map, a glTF scene or an answer of Overpass. */
  private static final Pattern OTHER =
      Pattern.compile("\"(tile(width|height)|layers|asset|osm3s)\"\\s*+:\\s*+[\\d\\[{]");

  private static final Pattern XML = Pattern.compile("(?m)^[ \\t]*+<(\\?xml|kml|gpx|map)\\s");

  /** Other beginnings are JSON's own, or those of a whole document. */
  private static final Pattern NOT_STRAY =
      Pattern.compile("(?i)/[/*]|[{\\[]\\s*+[\"{\\[/]|<(\\?xml|kml|gpx|!doctype|html)");

  private static final int MOST_LINES = 50;

  private StrayLines() {}

  /** Takes the start of a file that could not be read in another way. */
  public static void refuse(Source source, String head) throws IOException {
    refuse(source, head, START, TYPE, "GeoJSON");
    refuse(source, head, START, OTHER, "JSON");
    refuse(source, head, XML, XML, "XML");
  }

  /** Takes the start of what may be a table. Its cells may be geometries, but no more than that. */
  public static void refuseFeatures(Source source, String head) throws IOException {
    refuse(source, head, START, FEATURES, "GeoJSON");
  }

  private static void refuse(
      Source source, String head, Pattern beginning, Pattern type, String name) throws IOException {
    String text = head.replace('\u001E', ' ');
    Matcher start = beginning.matcher(text);
    if (NOT_STRAY.matcher(text.strip()).lookingAt()
        || !start.find()
        || !type.matcher(text).find(start.start())) {
      return;
    }
    List<String> before = text.substring(0, start.start()).lines().toList();
    String first = before.stream().filter(line -> !line.isBlank()).findFirst().orElse(null);
    if (first != null && before.size() <= MOST_LINES) {
      throw new IOException(
          "%s has a stray line before its %s: line %d is \"%s\"; delete all that is above line %d"
              .formatted(
                  source.name(),
                  name,
                  before.indexOf(first) + 1,
                  Ascii.truncate(first.strip().replaceAll("\\p{Cntrl}", " "), 60, "..."),
                  before.size() + 1));
    }
  }
}
