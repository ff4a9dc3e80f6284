package io.quadrat.cli.files;

import io.quadrat.client.Shapes;
import io.quadrat.index.Rows;
import io.quadrat.v1.Collider;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** The point placemarks of a KML file, with their names, descriptions and extended data. */
record KmlFormat(Source source) implements Format {
  private static final Set<String> GEOMETRIES =
      Set.of("Point", "LineString", "LinearRing", "Polygon", "MultiGeometry", "Track", "Model");

  @Override
  public boolean isGeographic() {
    return true;
  }

  @Override
  public String choices() {
    return "KML placemarks";
  }

  @Override
  public void read(Rows rows) throws IOException {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    long skipped = source.head(4096).replaceFirst("(?s)\\S.*", "").length();
    try (Reader text = source.open()) {
      // XML allows nothing before its declaration.
      XMLStreamReader xml =
          factory.createXMLStreamReader(text.skip(skipped) == skipped ? text : Reader.nullReader());
      while (xml.hasNext()) {
        if (xml.next() == XMLStreamConstants.START_ELEMENT
            && xml.getLocalName().equals("Placemark")) {
          placemark(xml, rows);
        }
      }
    } catch (XMLStreamException e) {
      throw new IOException(
          source.name()
              + (e.getLocation() == null ? "" : " line " + e.getLocation().getLineNumber())
              + " is not valid KML: "
              + String.valueOf(e.getMessage()).replaceFirst("(?s).*Message: ", ""),
          e);
    }
  }

  private static void placemark(XMLStreamReader xml, Rows rows) throws XMLStreamException {
    long line = xml.getLocation().getLineNumber();
    String id = xml.getAttributeValue(null, "id");
    Map<String, Object> properties = new LinkedHashMap<>();
    List<String> geometry = new ArrayList<>();
    StringBuilder text = new StringBuilder();
    String field = "";
    while (xml.next() != XMLStreamConstants.END_ELEMENT
        || !xml.getLocalName().equals("Placemark")) {
      if (xml.isCharacters()) {
        text.append(xml.getText());
      } else if (xml.isStartElement() && GEOMETRIES.contains(xml.getLocalName())) {
        geometry.add(xml.getLocalName());
      } else if (xml.isStartElement()
          && xml.getLocalName().matches("name|description|coordinates|Data|SimpleData|value")) {
        field =
            xml.getLocalName().equals("value")
                ? field
                : Objects.requireNonNullElse(
                    xml.getAttributeValue(null, "name"), xml.getLocalName());
        text.setLength(0);
      } else if (xml.isEndElement() && xml.getLocalName().equals("coordinates")) {
        geometry.add(text.toString().strip());
      } else if (xml.isEndElement()
          && xml.getLocalName().matches("name|description|SimpleData|value")) {
        properties.put(field, text.toString().strip());
      }
    }
    if (geometry.isEmpty()) {
      rows.empty();
    } else {
      rows.row(
          line,
          () ->
              id == null
                  ? collider(geometry, properties)
                  : Columns.identify(collider(geometry, properties), id));
    }
  }

  /** Takes the kinds of geometry and their coordinates, as they came. */
  private static Collider.Builder collider(List<String> geometry, Map<String, Object> properties) {
    if (!geometry.get(0).equals("Point")) {
      throw new IllegalArgumentException("a geographic world cannot hold a " + geometry.get(0));
    }
    String coordinates = geometry.size() > 1 ? geometry.get(1) : "";
    if (!coordinates.matches("[-+.\\deE]+(\\s*,\\s*[-+.\\deE]+){1,2}")) {
      throw new IllegalArgumentException(
          "the coordinates \"" + coordinates + "\" are not longitude,latitude");
    }
    double[] at = Stream.of(coordinates.split(",")).mapToDouble(Double::parseDouble).toArray();
    if (at.length > 2) {
      properties.putIfAbsent("altitude", at[2]);
    }
    return Collider.newBuilder()
        .setShape(Shapes.point(at[0], at[1]))
        .setProperties(Shapes.properties(properties));
  }
}
