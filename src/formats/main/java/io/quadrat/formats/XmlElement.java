package io.quadrat.formats;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An element with all that is in it. Its name has no prefix, and its text is its own. */
public record XmlElement(
    String name,
    String prefix,
    int line,
    Map<String, String> attributes,
    List<XmlElement> children,
    String wholeText) {
  /** Without the space around it. */
  public String text() {
    return wholeText.strip();
  }

  public String attribute(String wanted) {
    return attributes.getOrDefault(wanted, "");
  }

  public Stream<XmlElement> all(String wanted) {
    return children.stream().filter(child -> child.name.equals(wanted));
  }

  /** At any depth. */
  public Stream<XmlElement> below(String wanted) {
    return children.stream()
        .flatMap(child -> child.name.equals(wanted) ? Stream.of(child) : child.below(wanted));
  }

  /** The text of a child, or none. */
  public String text(String child) {
    return all(child).findFirst().map(XmlElement::text).orElse("");
  }

  String allText() {
    return name.equals("description")
        ? text()
        : text() + children.stream().map(XmlElement::allText).collect(Collectors.joining());
  }
}
