package io.quadrat.formats.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quadrat.formats.Extras;
import io.quadrat.formats.Feature;
import io.quadrat.formats.FeatureSink;
import io.quadrat.formats.Format;
import io.quadrat.formats.GeoJsonGeometry;
import io.quadrat.formats.Geometries;
import io.quadrat.formats.Layers;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Source;
import io.quadrat.formats.table.Columns;
import io.quadrat.v1.World;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** GeoJSON features, records or positions, wherever in the file they lie. */
public final class JsonRecords implements Format {
  private static final int MOST_DEPTH = 8;

  /** Where a GBFS feed has its records, and what it calls their ids. */
  private static final Map<String, List<String>> GBFS =
      Map.of(
          "data.stations",
          List.of("station_id"),
          "data.bikes",
          List.of("bike_id"),
          "data.vehicles",
          List.of("vehicle_id"));

  private final Source source;
  private final LoadOptions options;
  private final JsonNode root;
  private final List<String> path;
  private final JsonNode first;

  private record Found(List<String> path, JsonNode first) {}

  private JsonRecords(Source source, LoadOptions options, JsonNode root, Found found) {
    this.source = source;
    this.options = options;
    this.root = root;
    path = found.path;
    first = found.first;
  }

  public static Format open(Source source, LoadOptions options, JsonOutline outline)
      throws IOException {
    JsonNode root = outline.root();
    RecordReader records = new RecordReader(source, options, List.of());
    boolean placed =
        records
            .columns(root)
            .filter(
                columns ->
                    outline.isFollowed()
                        || columns.shape().stream()
                            .allMatch(column -> root.has(columns.names().get(column))))
            .isPresent();
    if (root.path("features").isArray()
        && (root.has("type")
            ? !GeoFeatures.is(root)
                && root.path("type").asText().equalsIgnoreCase("FeatureCollection")
            : !placed)) {
      return new JsonRecords(
          source,
          options,
          root,
          new Found(
              List.of("features"),
              root.get("features")
                  .valueStream()
                  .filter(GeoFeatures::is)
                  .findFirst()
                  .orElse(root.get("features").path(0))));
    }
    Map<String, Found> lists = new LinkedHashMap<>();
    if (!options.layers.isEmpty() || !(placed || GeoFeatures.is(root) || isTree(root))) {
      search(root, List.of(), records, lists);
    } else if (placed && !outline.isFollowed() && !GeoFeatures.is(root) && !isTree(root)) {
      // A search's answer often gives its own centre beside its records.
      search(root, List.of(), records, lists);
      lists.values().removeIf(found -> found.path.contains(JsonItems.EACH));
    }
    if (lists.isEmpty() || (lists.containsKey("") && options.layers.isEmpty())) {
      JsonNode first = root;
      while (isTree(first)) {
        first = first.get("children").path(0);
      }
      return new JsonRecords(
          source,
          options,
          root,
          lists.getOrDefault(
              "",
              new Found(
                  List.of(),
                  first.isArray() && first.path(0).isContainerNode() ? first.get(0) : first)));
    }
    return Layers.choose(
        source,
        options,
        "list",
        lists.keySet(),
        name -> new JsonRecords(source, options, root, Objects.requireNonNull(lists.get(name))));
  }

  @Override
  public Units units() {
    return isGeoJson()
        ? Units.DEGREES
        : records()
            .columns(first)
            .map(Columns::units)
            .orElse(first.isArray() ? Units.PLANAR : Units.UNKNOWN);
  }

  @Override
  public String choices() {
    return isGeoJson()
        ? first.has("attributes") ? "ArcGIS features" : "GeoJSON"
        : records()
            .columns(first)
            .map(Columns::describe)
            .orElse(first.isArray() ? "points as [x, y]" : "JSON records");
  }

  @Override
  public Optional<World> world() {
    return isGeoJson() ? Extras.world(root.path(Extras.NAME)) : Optional.empty();
  }

  @Override
  public void read(FeatureSink sink) throws IOException {
    if (root.path("exceededTransferLimit").asBoolean()
        || root.at("/properties/exceededTransferLimit").asBoolean()) {
      sink.note("The service that wrote the file says that it holds only a part of the features.");
    }
    if (!isGeoJson() && !first.isArray() && records().columns(first).isEmpty()) {
      sink.note(
          "Its first records have no longitude and latitude, x and y, or minX to maxY; --x and --y name the members.");
    }
    RecordReader records = records();
    String declared = GeoFeatures.projection(root);
    JsonItems.read(
        source, path, (where, item) -> sink.row(where, () -> feature(item, records, declared)));
  }

  private Feature feature(JsonNode item, RecordReader records, @Nullable String declared) {
    if (item.isArray()) {
      Geometries point = new Geometries();
      GeoJsonGeometry.point(item, point);
      return point.feature(Map.of());
    }
    if (GeoFeatures.is(item)) {
      return GeoFeatures.read(item, options)
          .in(
              Stream.of(
                      GeoFeatures.projection(item.path("geometry")),
                      GeoFeatures.projection(item),
                      declared)
                  .filter(Objects::nonNull)
                  .findFirst()
                  .orElse(null));
    }
    if (item instanceof ObjectNode record) {
      return records.read(record);
    }
    if (!item.isNull()) {
      throw new IllegalArgumentException("it is neither an object nor a position");
    }
    return Feature.of(null);
  }

  private boolean isGeoJson() {
    return GeoFeatures.is(first) || (path.equals(List.of("features")) && first.isMissingNode());
  }

  private RecordReader records() {
    return new RecordReader(source, options, GBFS.getOrDefault(String.join(".", path), List.of()));
  }

  private static boolean isTree(JsonNode node) {
    return node.isObject()
        && node.path("children").isArray()
        && node.fieldNames().next().equals("children");
  }

  /** Finds the lists, and the objects of objects, that hold places. */
  private static void search(
      JsonNode node, List<String> path, RecordReader records, Map<String, Found> lists) {
    Predicate<JsonNode> placed =
        item -> GeoFeatures.is(item) || (item.isObject() && records.columns(item).isPresent());
    JsonNode first = node.valueStream().filter(placed).findFirst().orElse(null);
    if (node.isArray() && first != null) {
      lists.putIfAbsent(String.join(".", path), new Found(path, first));
    } else if (first != null && node.size() > 1 && node.valueStream().allMatch(placed)) {
      lists.putIfAbsent(String.join(".", path), new Found(longer(path, JsonItems.EACH), first));
    } else if (node.isArray() && path.size() < MOST_DEPTH) {
      node.valueStream()
          .filter(JsonNode::isObject)
          .forEach(item -> search(item, path, records, lists));
    } else if (path.size() < MOST_DEPTH) {
      node.properties()
          .forEach(
              member -> search(member.getValue(), longer(path, member.getKey()), records, lists));
    }
  }

  private static List<String> longer(List<String> path, String name) {
    return Stream.concat(path.stream(), Stream.of(name)).toList();
  }
}
