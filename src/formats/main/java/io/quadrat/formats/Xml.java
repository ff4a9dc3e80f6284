package io.quadrat.formats;

import com.google.common.io.CharStreams;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.MissingResourceException;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Streams the chosen elements of an XML file. It expands no entities and opens no other file. */
public final class Xml {
  private static final int MOST_DEPTH = 200;

  /** The parser keeps every name that it has seen. */
  private static final int MOST_NAME_CHARACTERS = 1 << 20;

  private final Source source;
  private final MemoryLimit text;
  private final XMLStreamReader xml;
  private final Set<String> names = new HashSet<>();
  private int nameCharacters;
  private int depth;

  private Xml(Source source, MemoryLimit text) throws IOException, XMLStreamException {
    this.source = source;
    this.text = text;
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    // Many files use a prefix that they never declare.
    factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, false);
    // Without a DTD these would count only such as &amp;.
    factory.setProperty("jdk.xml.totalEntitySizeLimit", "0");
    factory.setProperty("jdk.xml.maxGeneralEntitySizeLimit", "0");
    // XML allows nothing before its declaration.
    String head = source.head(4096);
    CharStreams.skipFully(text, head.length() - head.stripLeading().length());
    xml = factory.createXMLStreamReader(text);
  }

  /** The name of the outermost element. */
  static String root(Source source) throws IOException {
    if (source.head(1024).matches("(?is)\\s*<(!doctype\\s+)?html.*")) {
      return "html";
    }
    String[] root = {""};
    read(
        source,
        "XML",
        file -> {
          while (file.xml.hasNext() && root[0].isEmpty()) {
            root[0] =
                file.next() == XMLStreamConstants.START_ELEMENT
                    ? local(file.xml.getLocalName())
                    : "";
          }
        });
    return root[0];
  }

  /** Passes each wanted element whole. Only one is held at a time. */
  public static void each(
      Source source, String kind, Predicate<String> wanted, Consumer<XmlElement> reader)
      throws IOException {
    read(
        source,
        kind,
        file -> {
          while (file.xml.hasNext()) {
            if (file.next() == XMLStreamConstants.START_ELEMENT
                && wanted.test(local(file.xml.getLocalName()))) {
              reader.accept(file.element());
            }
            file.text.release();
          }
        });
  }

  private interface Job {
    void run(Xml file) throws IOException, XMLStreamException;
  }

  private static void read(Source source, String kind, Job job) throws IOException {
    try (MemoryLimit text = new MemoryLimit(source, "</=")) {
      job.run(new Xml(source, text));
    } catch (XMLStreamException e) {
      if (e.getNestedException() instanceof IOException cause
          && String.valueOf(cause.getMessage()).contains(source.name())) {
        throw cause;
      }
      String problem = String.valueOf(e.getMessage()).replaceFirst("(?s).*Message: ", "");
      throw new IOException(
          source.name()
              + (e.getLocation() == null ? "" : " line " + e.getLocation().getLineNumber())
              + " is not valid "
              + kind
              + ": "
              + problem
              + (problem.contains("not declared")
                  ? " Entities that a file defines are never expanded."
                  : ""),
          e);
    }
  }

  private int next() throws IOException, XMLStreamException {
    int event;
    try {
      event = xml.next();
    } catch (MissingResourceException e) {
      // The JDK lacks the words for some faults in a DTD.
      throw new XMLStreamException("its DOCTYPE cannot be read", e);
    }
    if (event == XMLStreamConstants.START_ELEMENT) {
      count(xml.getLocalName());
      IntStream.range(0, xml.getAttributeCount())
          .forEach(i -> count(xml.getAttributePrefix(i) + xml.getAttributeLocalName(i)));
      depth++;
    } else if (event == XMLStreamConstants.PROCESSING_INSTRUCTION) {
      count(xml.getPITarget());
    } else if (event == XMLStreamConstants.END_ELEMENT) {
      depth--;
    }
    if (depth > MOST_DEPTH || nameCharacters > MOST_NAME_CHARACTERS) {
      throw new IOException(
          source.name()
              + " is past the limit of "
              + (depth > MOST_DEPTH ? MOST_DEPTH + " nested elements" : "1 MiB of different names")
              + " for XML");
    }
    return event;
  }

  private void count(String name) {
    nameCharacters += names.add(name) ? name.length() : 0;
  }

  private XmlElement element() throws IOException, XMLStreamException {
    String name = xml.getLocalName();
    int line = xml.getLocation().getLineNumber();
    Map<String, String> attributes = new HashMap<>();
    for (int i = 0; i < xml.getAttributeCount(); i++) {
      attributes.put(xml.getAttributeLocalName(i), xml.getAttributeValue(i));
    }
    List<XmlElement> children = new ArrayList<>();
    StringBuilder content = new StringBuilder();
    for (int event = next(); event != XMLStreamConstants.END_ELEMENT; event = next()) {
      if (event == XMLStreamConstants.START_ELEMENT) {
        XmlElement child = element();
        children.add(child);
        // A description may hold markup.
        content.append(local(name).equals("description") ? child.allText() : "");
      } else if (event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA) {
        content.append(xml.getText());
      }
    }
    return new XmlElement(
        local(name),
        name.substring(0, name.indexOf(':') + 1),
        line,
        Map.copyOf(attributes),
        List.copyOf(children),
        content.toString());
  }

  private static String local(String name) {
    return name.substring(name.indexOf(':') + 1);
  }
}
