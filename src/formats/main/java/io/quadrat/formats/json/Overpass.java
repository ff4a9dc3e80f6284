package io.quadrat.formats.json;

import com.fasterxml.jackson.databind.JsonNode;
import io.quadrat.formats.Feature;
import io.quadrat.formats.FeatureSink;
import io.quadrat.formats.Format;
import io.quadrat.formats.Geometries;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.MemoryLimit;
import io.quadrat.formats.Source;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.operation.polygonize.Polygonizer;

/**
 * OpenStreetMap elements as the Overpass API gives them. Tags are the properties. Each type has its
 * own numbers, so a node has its id, and the others a key such as way/7.
 */
public final class Overpass implements Format {
  private static final List<String> PATH = List.of("elements");

  /** About what is held for each node or member that another element names. */
  private static final int BYTES_EACH = 24;

  private final Source source;
  private final LoadOptions options;

  /** The nodes and ways that others are made of. */
  private final Long2ObjectOpenHashMap<double[]> nodes = new Long2ObjectOpenHashMap<>();

  private final Long2ObjectOpenHashMap<double[]> ways = new Long2ObjectOpenHashMap<>();
  private String remark = "";
  private long held;

  private Overpass(Source source, LoadOptions options) {
    this.source = source;
    this.options = options;
  }

  public static Overpass open(Source source, LoadOptions options, JsonNode outline)
      throws IOException {
    Overpass file = new Overpass(source, options);
    file.remark = outline.path("remark").asText();
    LongOpenHashSet nodes = new LongOpenHashSet();
    LongOpenHashSet ways = new LongOpenHashSet();
    JsonItems.read(
        source,
        PATH,
        (where, item) -> {
          if (!item.has("geometry")) {
            item.path("nodes").forEach(node -> file.hold(nodes.add(node.asLong()) ? 1 : 0));
          }
          item.path("members")
              .valueStream()
              .filter(member -> !member.has("geometry") && !member.has("lat"))
              .forEach(
                  member ->
                      file.hold(
                          (is(member, "way") ? ways : nodes).add(member.path("ref").asLong())
                              ? 1
                              : 0));
        });
    file.collect("node", nodes, file.nodes);
    file.collect("way", ways, file.ways);
    return file;
  }

  @Override
  public Units units() {
    return Units.DEGREES;
  }

  @Override
  public String choices() {
    return "OpenStreetMap elements";
  }

  @Override
  public void read(FeatureSink sink) throws IOException {
    if (!remark.isEmpty()) {
      sink.note("Overpass says: " + remark);
    }
    JsonItems.read(
        source,
        PATH,
        (where, item) -> {
          boolean part =
              !item.has("tags")
                  && (is(item, "node")
                      ? nodes.containsKey(item.path("id").asLong())
                      : is(item, "way") && ways.containsKey(item.path("id").asLong()));
          if (!part) {
            sink.row(where, () -> feature(item));
          }
        });
  }

  private void collect(String type, LongOpenHashSet wanted, Long2ObjectOpenHashMap<double[]> found)
      throws IOException {
    if (!wanted.isEmpty()) {
      JsonItems.read(
          source,
          PATH,
          (where, item) -> {
            if (is(item, type) && wanted.contains(item.path("id").asLong())) {
              double[] xy = vertices(item);
              hold(xy.length / 2);
              found.put(item.path("id").asLong(), xy);
            }
          });
    }
  }

  private void hold(int count) {
    held += count;
    if (held * BYTES_EACH > MemoryLimit.WHOLE_BYTES) {
      throw MemoryLimit.past(
          source.name(),
          MemoryLimit.WHOLE_BYTES,
          "for the nodes of ways, which \"out geom\" avoids");
    }
  }

  private Feature feature(JsonNode item) {
    Geometries all = new Geometries();
    JsonNode tags = item.path("tags");
    double[] own = vertices(item);
    List<double[]> parts = own.length > 0 ? List.of(own) : members(item);
    boolean filled =
        is(item, "way")
            ? isArea(tags)
            : tags.path("type").asText().matches("multipolygon|boundary");
    Geometry area = filled ? enclosed(parts) : null;
    if (own.length == 0 && parts.isEmpty() && item.has("center")) {
      all.point(
          JsonText.number("lon", item.at("/center/lon")),
          JsonText.number("lat", item.at("/center/lat")));
    } else if (is(item, "way")
        && filled
        && own.length > 4
        && own[0] == own[own.length - 2]
        && own[1] == own[own.length - 1]) {
      all.polygon(List.of(own));
    } else if (area != null && !area.isEmpty() && !is(item, "way")) {
      all.add(area);
    } else {
      for (double[] xy : parts) {
        if (xy.length == 2) {
          all.point(xy[0], xy[1]);
        } else {
          all.line(xy);
        }
      }
    }
    Feature feature =
        all.feature(JsonText.members(tags))
            .named(
                is(item, "node")
                    ? JsonText.name(item.path("id"))
                    : item.path("type").asText() + "/" + item.path("id").asText());
    return options.idColumn == null ? feature : feature.namedByProperty(options);
  }

  private List<double[]> members(JsonNode relation) {
    List<double[]> parts = new ArrayList<>();
    long count = 0;
    for (JsonNode member : relation.path("members")) {
      double[] own = vertices(member);
      double[] xy =
          own.length > 0 || is(member, "relation")
              ? own
              : (is(member, "way") ? ways : nodes).getOrDefault(member.path("ref").asLong(), own);
      count += xy.length / 2;
      Geometries.checkVertices(count);
      if (xy.length > 0) {
        parts.add(xy);
      }
    }
    return parts;
  }

  /** None unless the file has them all. */
  private double[] vertices(JsonNode item) {
    DoubleArrayList xy = new DoubleArrayList();
    for (JsonNode at :
        item.has("lat")
            ? List.of(item)
            : item.has("geometry") ? item.path("geometry") : item.path("nodes")) {
      double[] known =
          at.isObject()
              ? new double[] {
                at.path("lon").asDouble(Double.NaN), at.path("lat").asDouble(Double.NaN)
              }
              : at.isNull() ? null : nodes.get(at.asLong());
      if (known == null) {
        return new double[0];
      }
      xy.addElements(xy.size(), known);
    }
    return xy.toDoubleArray();
  }

  /** A ring may be made of several ways, in any order and direction. */
  private static @Nullable Geometry enclosed(List<double[]> lines) {
    Polygonizer rings = new Polygonizer(true);
    for (double[] xy : lines) {
      if (!Arrays.stream(xy).allMatch(Double::isFinite)) {
        return null;
      }
      if (xy.length > 2) {
        rings.add(
            new GeometryFactory()
                .createLineString(
                    IntStream.range(0, xy.length / 2)
                        .mapToObj(i -> new Coordinate(xy[2 * i], xy[2 * i + 1]))
                        .toArray(Coordinate[]::new)));
      }
    }
    Geometry area = rings.getGeometry();
    return rings.getDangles().isEmpty() && rings.getInvalidRingLines().isEmpty() ? area : null;
  }

  /** A road or fence that closes is still a line. */
  private static boolean isArea(JsonNode tags) {
    return tags.has("area")
        ? !tags.get("area").asText().equals("no")
        : Stream.of("highway", "railway", "barrier").noneMatch(tags::has)
            || Stream.of("building", "landuse", "leisure", "amenity").anyMatch(tags::has);
  }

  private static boolean is(JsonNode item, String type) {
    return item.path("type").asText().equals(type);
  }
}
