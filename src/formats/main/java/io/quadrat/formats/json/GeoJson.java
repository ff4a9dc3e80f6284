package io.quadrat.formats.json;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.util.RawValue;
import com.google.common.primitives.Doubles;
import com.google.protobuf.Struct;
import io.quadrat.api.Json;
import io.quadrat.geometry.draw.Drawing;
import io.quadrat.geometry.globe.GeoRings;
import io.quadrat.v1.Collider;
import io.quadrat.v1.World;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes colliders as GeoJSON. */
public final class GeoJson {
  /** The member of a feature that has what GeoJSON cannot say of a collider. */
  public static final String OWN = "quadrat";

  private static final ObjectMapper MAPPER = new ObjectMapper();

  private GeoJson() {}

  /** Lines and polygons keep their outlines, and a circle, box, capsule or solid is its centre. */
  public static Map<String, Object> feature(Collider collider, Drawing drawing) {
    Map<String, Object> feature = feature(geometry(drawing), collider.getProperties());
    long id = collider.getId();
    // Readers of JSON hold numbers as doubles.
    feature.put(
        "id",
        !collider.getKey().isEmpty()
            ? collider.getKey()
            : id >>> 53 == 0 ? (Object) id : Long.toUnsignedString(id));
    Collider.Builder rest = rest(collider);
    if (collider.getKey().isEmpty() && id >>> 53 != 0) {
      rest.setId(id);
    }
    if (!rest.build().equals(Collider.getDefaultInstance())) {
      feature.put(OWN, new RawValue(Json.print(rest)));
    }
    return feature;
  }

  /** What a geometry, a name and properties do not say of a collider. */
  public static Collider.Builder rest(Collider collider) {
    Collider.Builder rest = collider.toBuilder().clearId().clearProperties().clearPlacement();
    if (!collider.getKey().matches("\\d+(\\.0)?")) {
      rest.clearKey();
    }
    return isPlain(collider.getShape()) ? rest.clearShape() : rest;
  }

  /** Writes a FeatureCollection, one feature a line. */
  public static void write(PrintWriter out, Stream<Map<String, Object>> features) {
    write(out, null, features);
  }

  /** With the settings of their world, if those are given. */
  public static void write(
      PrintWriter out, @Nullable World world, Stream<Map<String, Object>> features) {
    AtomicBoolean any = new AtomicBoolean();
    String own = world == null ? "" : "\"" + OWN + "\":{\"world\":" + Json.print(world) + "},";
    out.print("{\"type\":\"FeatureCollection\"," + own + "\"features\":[");
    features.forEach(feature -> out.print((any.getAndSet(true) ? ",\n" : "\n") + print(feature)));
    out.print("\n]}\n");
    out.flush();
  }

  private static String print(Map<String, Object> feature) {
    try {
      return MAPPER.writeValueAsString(feature);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Whether a reader makes the same shape of its geometry. */
  private static boolean isPlain(io.quadrat.v1.Shape shape) {
    return switch (shape.getKindCase()) {
      case POINT -> shape.getPoint().getHigherCount() == 0;
      case PATH -> shape.getPath().getRadius() == 0 && shape.getPath().getXyCount() > 2;
      case POLYGON -> isPlain(shape.getPolygon());
      case AREA ->
          (shape.getArea().getPartsCount() > 1 || shape.getArea().getParts(0).getHolesCount() > 0)
              && shape.getArea().getPartsList().stream()
                  .allMatch(
                      part ->
                          isPlain(part.getOutline())
                              && part.getHolesList().stream().allMatch(GeoJson::isPlain));
      default -> false;
    };
  }

  private static boolean isPlain(io.quadrat.v1.Polygon ring) {
    double[] xy = Doubles.toArray(ring.getXyList());
    return Arrays.equals(xy, GeoRings.unwrapped(xy));
  }

  private static Map<String, Object> feature(Map<String, Object> geometry, Struct properties) {
    Map<String, Object> feature = new LinkedHashMap<>();
    feature.put("type", "Feature");
    feature.put("geometry", new TreeMap<>(geometry).descendingMap());
    feature.put("properties", new RawValue(Json.print(properties)));
    return feature;
  }

  private static Map<String, Object> geometry(Drawing drawing) {
    List<Map<String, Object>> kinds = new ArrayList<>();
    add(kinds, "Point", drawing.points());
    add(kinds, "LineString", drawing.lines().stream().map(line -> positions(line, 0)).toList());
    add(
        kinds,
        "Polygon",
        drawing.polygons().stream()
            .map(rings -> rings.stream().map(ring -> positions(ring, 1)).toList())
            .toList());
    return kinds.size() == 1
        ? kinds.get(0)
        : Map.of("type", "GeometryCollection", "geometries", kinds);
  }

  private static void add(List<Map<String, Object>> kinds, String type, List<?> parts) {
    if (!parts.isEmpty()) {
      kinds.add(
          parts.size() == 1
              ? Map.of("type", type, "coordinates", parts.get(0))
              : Map.of("type", "Multi" + type, "coordinates", parts));
    }
  }

  private static List<double[]> positions(double[] xy, int closing) {
    return IntStream.range(0, xy.length / 2 + closing)
        .map(i -> 2 * i % xy.length)
        .mapToObj(i -> Arrays.copyOfRange(xy, i, i + 2))
        .toList();
  }
}
