package io.quadrat.cli.files;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import io.quadrat.client.Shapes;
import io.quadrat.index.Rows;
import io.quadrat.v1.Collider;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** The placemarks of a KML file, with their names, descriptions and extended data. */
record KmlFormat(Source source, LoadOptions options) implements Format {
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
          long line = xml.getLocation().getLineNumber();
          Placemark placemark = new Placemark(xml);
          if (placemark.geometry.isEmpty()) {
            rows.empty();
          } else {
            rows.row(line, () -> placemark.collider(options.idColumn, rows.isOnGlobe()));
          }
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

  /** A point, a line or a polygon, with the text of each list of coordinates. */
  private record Piece(String kind, List<String> lists) {}

  private static final class Placemark {
    private final @Nullable String id;
    private final Map<String, Object> properties = new LinkedHashMap<>();
    private final List<Piece> geometry = new ArrayList<>();

    /**
     * Reads up to its end tag. Elements of other namespaces, such as an author's name, are left
     * out.
     */
    Placemark(XMLStreamReader xml) throws XMLStreamException {
      id = xml.getAttributeValue(null, "id");
      String namespace = xml.getNamespaceURI();
      Deque<String> open = new ArrayDeque<>(List.of("Placemark"));
      StringBuilder text = new StringBuilder();
      String field = "";
      while (!open.isEmpty()) {
        xml.next();
        if (xml.isCharacters()) {
          text.append(xml.getText());
        } else if (xml.isStartElement()) {
          boolean own =
              Objects.equals(namespace, xml.getNamespaceURI())
                  || xml.getLocalName().matches("Track|coord");
          String name = own ? xml.getLocalName() : "";
          field =
              name.matches("Data|SimpleData")
                  ? Objects.requireNonNullElse(xml.getAttributeValue(null, "name"), name)
                  : field;
          if (name.matches("Point|LineString|Polygon|Track|Model")
              || (name.equals("LinearRing") && !open.contains("Polygon"))) {
            geometry.add(new Piece(name, new ArrayList<>()));
          }
          text.setLength(open.contains("description") ? text.length() : 0);
          open.push(name);
        } else if (xml.isEndElement()) {
          end(open.pop(), open, field, text.toString().strip());
        }
      }
    }

    private void end(String name, Deque<String> around, String field, String text) {
      if (name.matches("name|description") && around.size() == 1) {
        properties.put(name, text);
      } else if (name.matches("SimpleData|value") && around.contains("ExtendedData")) {
        properties.put(field, text);
      } else if (name.matches("coordinates|coord") && !geometry.isEmpty()) {
        List<String> lists = geometry.get(geometry.size() - 1).lists;
        lists.add(
            around.contains("outerBoundaryIs") ? 0 : lists.size(),
            name.equals("coord") ? text.replaceAll("\\s+", ",") : text);
      }
    }

    Collider.Builder collider(@Nullable String idField, boolean onGlobe) {
      Geometries all = new Geometries(onGlobe);
      for (Piece piece : geometry) {
        switch (piece.kind) {
          case "Point" -> point(String.join(" ", piece.lists), all);
          case "Polygon", "LinearRing" ->
              all.polygon(piece.lists.stream().map(Placemark::positions).toList());
          case "Model" ->
              throw new IllegalArgumentException("a geographic world cannot hold a Model");
          default -> all.line(positions(String.join(" ", piece.lists)));
        }
      }
      Object named =
          idField == null ? id : properties.getOrDefault(idField, idField.equals("id") ? id : null);
      if (idField != null && named == null) {
        throw new IllegalArgumentException("it has no \"" + idField + "\" for --id");
      }
      Collider.Builder collider =
          Collider.newBuilder().setShape(all.shape()).setProperties(Shapes.properties(properties));
      return named == null ? collider : Columns.identify(collider, named.toString());
    }

    private void point(String text, Geometries all) {
      double[] at = numbers(text.replaceAll("\\s*,\\s*", ","));
      if (at.length > 2 && geometry.size() == 1) {
        properties.putIfAbsent("altitude", at[2]);
      }
      all.point(at[0], at[1]);
    }

    private static double[] positions(String text) {
      return Splitter.onPattern("\\s+")
          .omitEmptyStrings()
          .splitToStream(text.replaceAll("\\s*,\\s*", ","))
          .flatMapToDouble(tuple -> Arrays.stream(numbers(tuple), 0, 2))
          .toArray();
    }

    private static double[] numbers(String tuple) {
      if (!tuple.matches("[-+.\\deE]+(,[-+.\\deE]+){1,2}")) {
        throw new IllegalArgumentException(
            "the coordinates \""
                + Ascii.truncate(tuple, 60, "...")
                + "\" are not longitude,latitude");
      }
      return Stream.of(tuple.split(",")).mapToDouble(Double::parseDouble).toArray();
    }
  }
}
