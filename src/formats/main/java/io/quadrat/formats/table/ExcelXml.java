package io.quadrat.formats.table;

import com.google.common.base.Strings;
import io.quadrat.formats.MemoryLimit;
import io.quadrat.formats.Source;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * Steps through a part of a workbook that has text, and keeps the spaces between its runs. The part
 * must first have passed the limits of {@link io.quadrat.formats.Xml}.
 */
final class ExcelXml implements AutoCloseable {
  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

  final MemoryLimit memory;
  private final Source part;
  private final XMLStreamReader xml;

  ExcelXml(Source part) throws IOException {
    this.part = part;
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, false);
    factory.setProperty("jdk.xml.totalEntitySizeLimit", "0");
    factory.setProperty("jdk.xml.maxGeneralEntitySizeLimit", "0");
    memory = new MemoryLimit(part, "<");
    try {
      xml = factory.createXMLStreamReader(memory);
    } catch (XMLStreamException e) {
      memory.close();
      throw invalid(e);
    }
  }

  /** XML cannot hold every character, so Excel writes a carriage return as _x000D_. */
  static String unescaped(String text) {
    return !text.contains("_x")
        ? text
        : ESCAPE
            .matcher(text)
            .replaceAll(
                code ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(code.group(1), 16))));
  }

  /**
   * Goes to the next element and returns its name. It is empty once the given one, or the part,
   * ends.
   */
  String nextIn(String outer) throws IOException {
    try {
      while (xml.hasNext()) {
        int event = xml.next();
        if (event == XMLStreamConstants.START_ELEMENT) {
          return name();
        }
        if (event == XMLStreamConstants.END_ELEMENT && name().equals(outer)) {
          break;
        }
      }
      return "";
    } catch (XMLStreamException e) {
      throw invalid(e);
    }
  }

  String attribute(String name) {
    return Strings.nullToEmpty(xml.getAttributeValue(null, name));
  }

  String text() throws IOException {
    try {
      return unescaped(xml.getElementText());
    } catch (XMLStreamException e) {
      throw invalid(e);
    }
  }

  /** Joins the runs of this element, without the hints at their pronunciation. */
  String richText() throws IOException {
    String outer = name();
    StringBuilder text = new StringBuilder();
    for (String name = nextIn(outer); !name.isEmpty(); name = nextIn(outer)) {
      if (name.equals("t")) {
        text.append(text());
      } else if (name.equals("rPh")) {
        while (!nextIn("rPh").isEmpty()) {}
      }
    }
    return text.toString();
  }

  @Override
  public void close() throws IOException {
    memory.close();
  }

  private String name() {
    return xml.getLocalName().substring(xml.getLocalName().indexOf(':') + 1);
  }

  private IOException invalid(XMLStreamException e) {
    return new IOException(
        part.name()
            + " is not valid XML: "
            + String.valueOf(e.getMessage()).replaceFirst("(?s).*Message: ", ""),
        e);
  }
}
