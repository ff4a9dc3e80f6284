package io.quadrat.formats.levels;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.primitives.Doubles;
import io.quadrat.formats.Source;
import io.quadrat.formats.Xml;
import io.quadrat.formats.XmlElement;
import io.quadrat.formats.json.JsonText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Gives Tiled's XML the form of its JSON, so that one reader serves both. Numbers stay text. */
public final class TiledXml {
  private TiledXml() {}

  /** Reads a map, tileset or template. */
  public static JsonNode read(Source source) throws IOException {
    List<JsonNode> root = new ArrayList<>();
    Xml.each(source, "Tiled XML", name -> true, element -> root.add(convert(element)));
    return root.get(0);
  }

  private static ObjectNode convert(XmlElement element) {
    ObjectNode node = JsonText.MAPPER.createObjectNode();
    element.attributes().forEach(node::put);
    for (XmlElement child : element.children()) {
      switch (child.name()) {
        case "layer", "group", "imagelayer" ->
            list(node, "layers")
                .add(
                    convert(child)
                        .put("type", child.name().equals("layer") ? "tilelayer" : child.name()));
        case "objectgroup" -> {
          if (element.name().equals("tile")) {
            node.set("objectgroup", convert(child));
          } else {
            list(node, "layers").add(convert(child).put("type", "objectgroup"));
          }
        }
        case "object" -> {
          if (element.name().equals("template")) {
            node.set("object", convert(child));
          } else {
            list(node, "objects").add(convert(child));
          }
        }
        case "tileset", "tile" -> list(node, child.name() + "s").add(convert(child));
        case "properties" -> node.set("properties", typed(child.all("property")));
        case "data" -> data(child, node);
        case "image" ->
            node.put("image", child.attribute("source"))
                .put("imagewidth", child.attribute("width"))
                .put("imageheight", child.attribute("height"));
        case "polygon", "polyline" ->
            Splitter.on(CharMatcher.whitespace())
                .omitEmptyStrings()
                .split(child.attribute("points"))
                .forEach(
                    pair ->
                        list(node, child.name())
                            .addObject()
                            .put("x", pair.replaceFirst(",.*", ""))
                            .put("y", pair.replaceFirst("[^,]*,?", "")));
        case "ellipse", "point", "capsule" -> node.put(child.name(), true);
        case "text", "tileoffset", "grid" -> node.set(child.name(), convert(child));
        case "animation" ->
            child.all("frame").forEach(frame -> list(node, "animation").add(convert(frame)));
        default -> node.put("unknown", child.name());
      }
    }
    return node;
  }

  private static void data(XmlElement data, ObjectNode layer) {
    layer
        .put("encoding", data.attribute("encoding"))
        .put("compression", data.attribute("compression"));
    data.all("chunk")
        .forEach(chunk -> list(layer, "chunks").add(convert(chunk).put("data", tiles(chunk))));
    if (!layer.has("chunks")) {
      layer.put("data", tiles(data));
    }
  }

  private static String tiles(XmlElement data) {
    return data.children().isEmpty()
        ? data.text()
        : data.all("tile")
            .map(tile -> tile.attributes().getOrDefault("gid", "0"))
            .collect(Collectors.joining(","));
  }

  /** The members of a list of properties, or the items of a list. */
  private static ArrayNode typed(Stream<XmlElement> properties) {
    ArrayNode all = JsonText.MAPPER.createArrayNode();
    properties.forEach(
        property -> {
          ObjectNode node = all.addObject().put("type", property.attribute("type"));
          property.attributes().forEach(node::put);
          node.set("value", value(property));
        });
    return all;
  }

  private static JsonNode value(XmlElement property) {
    String text = property.attributes().getOrDefault("value", property.wholeText());
    Double number = Doubles.tryParse(text.strip());
    return switch (property.attribute("type")) {
      case "bool" -> BooleanNode.valueOf(text.strip().matches("(?i)true|1"));
      case "int", "float", "object" ->
          number == null ? TextNode.valueOf(text) : DoubleNode.valueOf(number);
      case "list" -> typed(property.all("item"));
      case "class" -> {
        ObjectNode members = JsonText.MAPPER.createObjectNode();
        property
            .below("property")
            .forEach(member -> members.set(member.attribute("name"), value(member)));
        yield members;
      }
      default -> TextNode.valueOf(text);
    };
  }

  private static ArrayNode list(ObjectNode node, String name) {
    return node.get(name) instanceof ArrayNode known ? known : node.putArray(name);
  }
}
