package io.quadrat.formats.maps;

import com.google.common.base.Strings;
import com.google.common.primitives.Doubles;
import io.quadrat.formats.Feature;
import io.quadrat.formats.FeatureSink;
import io.quadrat.formats.Format;
import io.quadrat.formats.Geometries;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Source;
import io.quadrat.formats.Xml;
import io.quadrat.formats.XmlElement;
import io.quadrat.formats.table.ColumnType;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * The waypoints, routes and tracks of a GPX file. Its values have no types, so a first pass finds
 * which are numbers.
 */
public final class GpxFormat implements Format {
  private static final Set<String> WANTED = Set.of("wpt", "rte", "trk");
  private static final Set<String> TEXTS = Set.of("name", "cmt", "desc", "sym", "type", "src");

  private final Source source;
  private final LoadOptions options;
  private final Map<String, ColumnType> types = new HashMap<>();

  public GpxFormat(Source source, LoadOptions options) throws IOException {
    this.source = source;
    this.options = options;
    Xml.each(
        source,
        "GPX",
        WANTED::contains,
        element ->
            values(element)
                .forEach(
                    (name, text) ->
                        types
                            .computeIfAbsent(name, first -> new ColumnType())
                            .see(text, element.line())));
    types.keySet().removeAll(TEXTS);
    types.values().forEach(type -> type.settle(-1, false, true));
  }

  @Override
  public Units units() {
    return Units.DEGREES;
  }

  @Override
  public String choices() {
    return "GPX waypoints, routes and tracks";
  }

  @Override
  public void read(FeatureSink sink) throws IOException {
    Xml.each(
        source,
        "GPX",
        WANTED::contains,
        element -> sink.row(() -> "line " + element.line(), () -> feature(element)));
  }

  private Feature feature(XmlElement element) {
    Geometries all = new Geometries();
    switch (element.name()) {
      case "wpt" -> all.point(degrees(element, "lon"), degrees(element, "lat"));
      case "rte" -> all.line(line(element.all("rtept")));
      default -> element.all("trkseg").forEach(segment -> all.line(line(segment.all("trkpt"))));
    }
    Map<String, Object> properties = new LinkedHashMap<>();
    values(element)
        .forEach(
            (name, text) -> {
              ColumnType type = types.get(name);
              Object value = type == null ? Strings.emptyToNull(text) : type.value(text);
              if (value != null) {
                properties.put(name.equals("ele") ? "altitude" : name, value);
              }
            });
    return all.feature(properties).namedByProperty(options);
  }

  private static Map<String, String> values(XmlElement element) {
    Map<String, String> values = new LinkedHashMap<>();
    addValues(element, values);
    return values;
  }

  private static void addValues(XmlElement element, Map<String, String> values) {
    for (XmlElement child : element.children()) {
      if (child.name().equals("link")) {
        values.putIfAbsent("link", child.attribute("href"));
      } else if (!child.name().equals("rtept") && !child.name().equals("trkseg")) {
        if (child.children().isEmpty()) {
          values.putIfAbsent(child.name(), child.text());
        }
        addValues(child, values);
      }
    }
  }

  private static double[] line(Stream<XmlElement> points) {
    return points
        .flatMapToDouble(point -> DoubleStream.of(degrees(point, "lon"), degrees(point, "lat")))
        .toArray();
  }

  private static double degrees(XmlElement point, String name) {
    Double degrees = Doubles.tryParse(point.attribute(name).strip().replace(',', '.'));
    if (degrees == null) {
      throw new IllegalArgumentException(
          name + " is \"" + point.attribute(name) + "\", which is not a number");
    }
    return degrees;
  }
}
