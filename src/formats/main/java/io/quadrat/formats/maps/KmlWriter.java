package io.quadrat.formats.maps;

import com.google.common.xml.XmlEscapers;
import com.google.protobuf.Value;
import io.quadrat.api.Json;
import io.quadrat.formats.Extras;
import io.quadrat.formats.Words;
import io.quadrat.formats.json.GeoJson;
import io.quadrat.geometry.draw.Drawing;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.index.collider.Fields;
import io.quadrat.v1.Collider;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes colliders as KML placemarks, with their properties as extended data. */
public record KmlWriter(PrintWriter out) {
  public void begin() {
    out.println(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document>");
  }

  public void write(Collider collider, Drawing drawing) {
    Map<String, Value> properties = new LinkedHashMap<>(collider.getProperties().getFieldsMap());
    String extras = extras(collider);
    if (!extras.isEmpty()) {
      properties.put(Extras.NAME, Json.value(extras));
    }
    out.print(
        "<Placemark id=\""
            + XmlEscapers.xmlAttributeEscaper().escape(Words.name(collider))
            + "\">");
    for (String name : List.of("name", "description")) {
      Optional.ofNullable(properties.remove(name))
          .ifPresent(value -> out.print(element(name, text(value))));
    }
    if (!properties.isEmpty()) {
      out.print("<ExtendedData>");
      properties.forEach(
          (name, value) ->
              out.print(
                  "<Data name=\""
                      + XmlEscapers.xmlAttributeEscaper().escape(name)
                      + "\">"
                      + element("value", text(value))
                      + "</Data>"));
      out.print("</ExtendedData>");
    }
    List<String> parts = new ArrayList<>();
    drawing.points().forEach(point -> parts.add(element("Point", coordinates(point, 0))));
    drawing.lines().forEach(line -> parts.add(element("LineString", coordinates(line, 0))));
    drawing
        .polygons()
        .forEach(
            rings ->
                parts.add(
                    element(
                        "Polygon",
                        IntStream.range(0, rings.size())
                            .mapToObj(
                                ring ->
                                    element(
                                        ring == 0 ? "outerBoundaryIs" : "innerBoundaryIs",
                                        element("LinearRing", coordinates(rings.get(ring), 1))))
                            .collect(Collectors.joining()))));
    out.println(
        (parts.size() == 1 ? parts.get(0) : element("MultiGeometry", String.join("", parts)))
            + "</Placemark>");
  }

  public void end() {
    out.println("</Document></kml>");
  }

  /** KML has only text, drops the spaces around it, and cannot hold control characters. */
  private static String extras(Collider collider) {
    Collider.Builder rest = GeoJson.rest(collider);
    if (!isKept(collider.getKey()) || KmlFormat.COUNTED.matcher(collider.getKey()).matches()) {
      rest.setKey(collider.getKey());
    }
    collider
        .getProperties()
        .getFieldsMap()
        .forEach(
            (name, value) -> {
              if (!value.hasStringValue()
                  || !isKept(value.getStringValue())
                  || name.equals(Extras.NAME)) {
                rest.getPropertiesBuilder().putFields(name, value);
              }
            });
    return Extras.text(rest, null);
  }

  private static boolean isKept(String text) {
    return text.strip().equals(text)
        && text.chars().noneMatch(c -> (c < ' ' && c != '\n' && c != '\t') || c >= 0xFFFE);
  }

  private static String coordinates(double[] xy, int closing) {
    return element(
        "coordinates",
        IntStream.range(0, xy.length / 2 + closing)
            .map(i -> 2 * i % xy.length)
            .mapToObj(i -> Fields.text(Sphere.wrap(xy[i])) + "," + Fields.text(xy[i + 1]))
            .collect(Collectors.joining(" ")));
  }

  private static String text(Value value) {
    return XmlEscapers.xmlContentEscaper().escape(Words.text(value));
  }

  private static String element(String name, String content) {
    return "<" + name + ">" + content + "</" + name + ">";
  }
}
