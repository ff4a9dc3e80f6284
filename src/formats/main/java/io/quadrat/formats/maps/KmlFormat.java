package io.quadrat.formats.maps;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.primitives.Doubles;
import io.quadrat.formats.Extras;
import io.quadrat.formats.Feature;
import io.quadrat.formats.FeatureSink;
import io.quadrat.formats.Format;
import io.quadrat.formats.Geometries;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Names;
import io.quadrat.formats.Source;
import io.quadrat.formats.Xml;
import io.quadrat.formats.XmlElement;
import io.quadrat.formats.table.Cells;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.io.IOException;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The placemarks of a KML file, with their names, descriptions, times and extended data. */
public record KmlFormat(Source source, LoadOptions options) implements Format {
  private static final Set<String> WANTED =
      Set.of("Placemark", "Schema", "NetworkLink", "GroundOverlay");
  private static final Set<String> TEXTS = Set.of("name", "description", "address", "phoneNumber");
  private static final Pattern COMMA = Pattern.compile("(?<!\\s)\\s*+,\\s*+");
  private static final Pattern WHOLE = Pattern.compile("[-+]?\\d{1,40}");
  private static final Pattern NUMERIC =
      Pattern.compile("(xsd:)?(u?int|u?short|long|float|double)");
  private static final Splitter TUPLES = Splitter.on(CharMatcher.whitespace()).omitEmptyStrings();

  /** GDAL names each placemark by its layer and a count, and has the real id among the data. */
  static final Pattern COUNTED = Pattern.compile(".+\\.\\d+");

  private static final int MOST_FIELDS = 100_000;

  @Override
  public Units units() {
    return Units.DEGREES;
  }

  @Override
  public String choices() {
    return "KML placemarks";
  }

  @Override
  public void read(FeatureSink sink) throws IOException {
    Map<String, String> types = new HashMap<>();
    Xml.each(
        source,
        "KML",
        WANTED::contains,
        element -> {
          switch (element.name()) {
            case "Placemark" ->
                sink.row(() -> "line " + element.line(), () -> feature(element, types));
            case "Schema" ->
                element
                    .all("SimpleField")
                    .limit(Math.max(0, MOST_FIELDS - types.size()))
                    .forEach(
                        field ->
                            types.put(
                                element.attribute("id") + "#" + field.attribute("name"),
                                field.attribute("type")));
            case "GroundOverlay" -> sink.note("Ground overlays are pictures, and are left out.");
            default ->
                element
                    .below("href")
                    .map(XmlElement::text)
                    .filter(link -> !source.isArchived() || link.contains(":"))
                    .forEach(
                        link ->
                            sink.note(
                                "The link to "
                                    + Ascii.truncate(link, 100, "...")
                                    + " is not followed."));
          }
        });
  }

  private Feature feature(XmlElement placemark, Map<String, String> types) {
    Map<String, Object> properties = new LinkedHashMap<>();
    Geometries all = new Geometries();
    for (XmlElement child : placemark.children()) {
      // Another namespace has other meanings for these names.
      if (TEXTS.contains(child.name())
          && child.prefix().equals(placemark.prefix())
          && (child.attribute("xmlns").isEmpty() || child.attribute("xmlns").contains("kml"))) {
        properties.put(child.name(), child.text());
      } else if (child.name().equals("TimeStamp") || child.name().equals("TimeSpan")) {
        child.children().forEach(time -> properties.put(time.name(), time.text()));
      } else if (child.name().equals("ExtendedData")) {
        child.children().forEach(data -> data(data, types, properties));
      } else {
        geometry(child, all);
      }
    }
    Object extras =
        properties.get(Extras.NAME) instanceof String json && json.startsWith("{")
            ? properties.remove(Extras.NAME)
            : null;

    String id = placemark.attributes().get("id");
    boolean counted =
        id != null
            && extras == null
            && properties.containsKey("id")
            && COUNTED.matcher(id).matches();
    Feature feature =
        all.feature(properties)
            .named(
                id == null || counted
                    ? null
                    : Names.isId(id) && !id.contains(".") ? new BigInteger(id) : id)
            .namedByProperty(options);
    return extras == null
        ? feature
        : feature.exactly(Extras.collider(Extras.parse(extras.toString())));
  }

  private static void data(
      XmlElement data, Map<String, String> types, Map<String, Object> properties) {
    if (data.name().equals("SchemaData")) {
      String schema = data.attribute("schemaUrl").replaceFirst("(?s).*#", "");
      data.all("SimpleData")
          .forEach(
              field -> {
                Object value =
                    typed(
                        field.text(),
                        types.getOrDefault(schema + "#" + field.attribute("name"), ""));
                if (value != null) {
                  properties.put(field.attribute("name"), value);
                }
              });
    } else if (data.name().equals("Data")) {
      data.all("value")
          .forEach(
              value ->
                  properties.put(data.attributes().getOrDefault("name", "Data"), value.text()));
    } else if (data.children().isEmpty()) {
      properties.putIfAbsent(data.name(), data.text());
    }
  }

  private static @Nullable Object typed(String text, String type) {
    if (type.endsWith("bool") || type.endsWith("boolean")) {
      return text.matches("(?i)1|true|0|false")
          ? (Object) text.matches("(?i)1|true")
          : Strings.emptyToNull(text);
    }
    if (!NUMERIC.matcher(type).matches()) {
      return text;
    }
    Double number = Doubles.tryParse(text);
    return WHOLE.matcher(text).matches()
        ? Feature.whole(new BigInteger(text))
        : Cells.isMissing(text) ? null : number != null && Double.isFinite(number) ? number : text;
  }

  private static void geometry(XmlElement element, Geometries all) {
    switch (element.name()) {
      case "Point" -> point(element.text("coordinates"), all);
      case "LineString" -> all.line(positions(element.text("coordinates")));
      case "LinearRing" -> all.polygon(List.of(positions(element.text("coordinates"))));
      case "Polygon" ->
          all.polygon(
              Stream.concat(element.all("outerBoundaryIs"), element.all("innerBoundaryIs"))
                  .flatMap(ring -> ring.below("coordinates"))
                  .map(ring -> positions(ring.text()))
                  .toList());
      case "Track" ->
          all.line(
              positions(
                  element
                      .all("coord")
                      .map(at -> String.join(",", TUPLES.split(at.text())))
                      .collect(Collectors.joining(" "))));
      case "Model" ->
          element
              .all("Location")
              .forEach(at -> point(at.text("longitude") + "," + at.text("latitude"), all));
      case "MultiGeometry", "MultiTrack", "MultiPolygon", "MultiLineString", "MultiPoint" ->
          element.children().forEach(part -> geometry(part, all));
      default -> {}
    }
  }

  private static void point(String text, Geometries all) {
    if (!text.isEmpty()) {
      double[] at = numbers(COMMA.matcher(text).replaceAll(","));
      all.point(at[0], at[1], at.length > 2 ? at[2] : Double.NaN);
    }
  }

  private static double[] positions(String text) {
    DoubleArrayList xy = new DoubleArrayList();
    for (String tuple : TUPLES.split(COMMA.matcher(text).replaceAll(","))) {
      xy.addElements(xy.size(), numbers(tuple), 0, 2);
      Geometries.checkVertices(xy.size() / 2);
    }
    return xy.toDoubleArray();
  }

  private static double[] numbers(String tuple) {
    double[] numbers =
        Stream.of(tuple.split(",", 4))
            .mapToDouble(text -> Objects.requireNonNullElse(Doubles.tryParse(text), Double.NaN))
            .toArray();
    if (numbers.length < 2
        || numbers.length > 3
        || Arrays.stream(numbers).anyMatch(Double::isNaN)) {
      throw new IllegalArgumentException(
          "the coordinates \""
              + Ascii.truncate(tuple, 60, "...")
              + "\" are not longitude,latitude");
    }
    return numbers;
  }
}
