package io.quadrat.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Lists;
import com.google.common.primitives.Doubles;
import io.quadrat.client.Shapes;
import io.quadrat.formats.crs.Crs;
import io.quadrat.formats.json.GeoFeatures;
import io.quadrat.geometry.Pose;
import io.quadrat.geometry.globe.GeoRings;
import io.quadrat.geometry.parts.Chain;
import io.quadrat.geometry.plane.Rings;
import io.quadrat.v1.Shape;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes one region of all the geometry in a GeoJSON file, and of what lies within a buffer of it.
 */
final class RegionFile {
  private final boolean onGlobe;
  private final double buffer;
  private final List<Shape> parts = new ArrayList<>();

  private @Nullable Crs crs;

  RegionFile(boolean onGlobe, double buffer) {
    this.onGlobe = onGlobe;
    this.buffer = buffer;
  }

  Shape read(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file);
        MappingIterator<JsonNode> items =
            new ObjectMapper().readerFor(JsonNode.class).readValues(in)) {
      while (items.hasNextValue()) {
        add(items.nextValue());
      }
    } catch (JsonProcessingException e) {
      throw new IOException(file + " is not GeoJSON: " + e.getOriginalMessage(), e);
    } catch (IllegalArgumentException e) {
      throw new IOException(file + " is not GeoJSON: " + e.getMessage(), e);
    }
    if (parts.isEmpty()) {
      throw new IOException(file + " has no geometry");
    }
    return parts.size() == 1 ? parts.get(0) : Shapes.compound(parts.toArray(Shape[]::new));
  }

  private void add(JsonNode item) {
    String declared = GeoFeatures.projection(item);
    if (declared != null && onGlobe) {
      crs = Crs.of(declared);
    }
    JsonNode given = item.path("coordinates");
    String type = item.path("type").asText();
    Stream<JsonNode> each =
        (type.startsWith("Multi") ? given.valueStream() : Stream.of(given))
            .filter(part -> !part.isArray() || !part.isEmpty());
    switch (type) {
      case "FeatureCollection" -> item.path("features").forEach(this::add);
      case "Feature" ->
          Optional.ofNullable(item.get("geometry"))
              .filter(found -> !found.isNull())
              .ifPresent(this::add);
      case "GeometryCollection" -> item.path("geometries").forEach(this::add);
      case "Point", "MultiPoint" ->
          each.map(at -> converted(number(at.path(0)), number(at.path(1))))
              .forEach(at -> parts.add(Shapes.circle(at[0], at[1], buffer)));
      case "LineString", "MultiLineString" ->
          each.forEach(line -> parts.add(Shapes.path(buffer, positions(line))));
      case "Polygon", "MultiPolygon" -> each.forEach(this::addPolygon);
      default ->
          throw new IllegalArgumentException(
              type.isEmpty() ? "an item has no type" : "an item has the type " + type);
    }
  }

  private void addPolygon(JsonNode polygon) {
    double[] outline = ring(polygon.path(0));
    double[][] holes =
        polygon
            .valueStream()
            .skip(1)
            .map(this::ring)
            .map(hole -> onGlobe ? GeoRings.near(hole, Rings.bounds(outline).x()) : hole)
            .toArray(double[][]::new);
    parts.add(Shapes.area(outline, holes));
    if (buffer > 0) {
      // A hole has a border only where it takes something away.
      Chain area = Chain.area(Chain.Form.AREA, Lists.asList(outline, holes), onGlobe);
      Stream<double[]> borders =
          area.isCut()
              ? area.polygons(Pose.STILL).stream().flatMap(List::stream)
              : polygon.valueStream().map(this::positions);
      borders.forEach(
          edge -> parts.add(Shapes.path(buffer, Doubles.concat(edge, Arrays.copyOf(edge, 2)))));
    }
  }

  private double[] ring(JsonNode ring) {
    return onGlobe ? GeoRings.unwrapped(positions(ring)) : positions(ring);
  }

  private double[] positions(JsonNode line) {
    return converted(
        IntStream.range(0, Math.max(2, 2 * line.size()))
            .mapToDouble(i -> number(line.path(i / 2).path(i % 2)))
            .toArray());
  }

  private double[] converted(double... xy) {
    return crs == null || crs.isPlain() ? xy : crs.toDegrees(xy);
  }

  private static double number(JsonNode value) {
    if (!value.isNumber()) {
      throw new IllegalArgumentException(
          "a coordinate is " + (value.isMissingNode() ? "missing" : "not a number"));
    }
    return value.asDouble();
  }
}
