package io.quadrat.formats.json;

import com.fasterxml.jackson.databind.JsonNode;
import io.quadrat.formats.FeatureSink;
import io.quadrat.formats.Format;
import io.quadrat.formats.GeoJsonGeometry;
import io.quadrat.formats.Geometries;
import io.quadrat.formats.Layers;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Source;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One object of a TopoJSON file. Its shapes share their arcs, so the file is read whole. */
public record TopoJson(LoadOptions options, JsonNode topology, List<double[]> arcs, JsonNode object)
    implements Format {
  public static Format open(Source source, LoadOptions options) throws IOException {
    JsonNode topology = JsonText.whole(source);
    List<double[]> arcs = new ArrayList<>();
    try {
      for (JsonNode given : topology.path("arcs")) {
        double[] arc = GeoJsonGeometry.positions(given);
        // In a quantized file, each position is a step from the last.
        for (int i = 2; topology.hasNonNull("transform") && i < arc.length; i++) {
          arc[i] += arc[i - 2];
        }
        arcs.add(scaled(topology, arc));
      }
    } catch (IllegalArgumentException e) {
      throw new IOException(source.name() + " arc " + arcs.size() + ": " + e.getMessage(), e);
    }
    JsonNode objects = topology.path("objects");
    return Layers.choose(
        source,
        options,
        "object",
        objects.properties().stream().map(Map.Entry::getKey).toList(),
        name -> new TopoJson(options, topology, arcs, objects.path(name)));
  }

  /** Many are published in the pixels of a projection, and do not say so. */
  @Override
  public Units units() {
    return Units.UNKNOWN;
  }

  @Override
  public String choices() {
    return "TopoJSON";
  }

  @Override
  public void read(FeatureSink sink) {
    long count = 0;
    for (JsonNode geometry :
        object.has("geometries") ? object.path("geometries") : List.of(object)) {
      long number = ++count;
      sink.row(
          () -> "geometry " + number,
          () -> {
            Geometries all = new Geometries();
            add(geometry, all, new long[1]);
            return all.feature(JsonText.members(geometry.path("properties")))
                .named(JsonText.name(geometry.path("id")))
                .namedByProperty(options)
                .in(GeoFeatures.projection(topology));
          });
    }
  }

  private void add(JsonNode geometry, Geometries all, long[] vertices) {
    JsonNode given = geometry.path("arcs");
    String type = geometry.path("type").asText("");
    switch (type) {
      case "Point" -> point(geometry.path("coordinates"), all);
      case "MultiPoint" ->
          GeoJsonGeometry.list(geometry.path("coordinates")).forEach(at -> point(at, all));
      case "LineString" -> all.line(line(given, vertices));
      case "MultiLineString" -> lines(given, vertices).forEach(all::line);
      case "Polygon" -> all.polygon(lines(given, vertices));
      case "MultiPolygon" ->
          GeoJsonGeometry.list(given).forEach(rings -> all.polygon(lines(rings, vertices)));
      case "GeometryCollection" ->
          geometry.path("geometries").forEach(part -> add(part, all, vertices));
      default -> {
        if (!geometry.path("type").isNull()) {
          throw new IllegalArgumentException("\"" + type + "\" is not a type of TopoJSON geometry");
        }
      }
    }
  }

  private void point(JsonNode at, Geometries all) {
    double[] xy =
        scaled(
            topology,
            new double[] {JsonText.number("x", at.path(0)), JsonText.number("y", at.path(1))});
    all.point(xy[0], xy[1], at.path(2).asDouble(Double.NaN));
  }

  private List<double[]> lines(JsonNode lines, long[] vertices) {
    return GeoJsonGeometry.list(lines).valueStream().map(line -> line(line, vertices)).toList();
  }

  /** Each arc begins where the last one ends. A negative number is an arc backwards. */
  private double[] line(JsonNode numbers, long[] vertices) {
    DoubleArrayList xy = new DoubleArrayList();
    for (JsonNode number : GeoJsonGeometry.list(numbers)) {
      int index = number.asInt() < 0 ? ~number.asInt() : number.asInt();
      if (!number.isInt() || index >= arcs.size()) {
        throw new IllegalArgumentException(
            "it names arc " + number + ", and there are " + arcs.size());
      }
      double[] arc = arcs.get(index);
      for (int i = xy.isEmpty() ? 0 : 2; i < arc.length; i += 2) {
        xy.addElements(xy.size(), arc, number.asInt() < 0 ? arc.length - 2 - i : i, 2);
        vertices[0]++;
      }
      Geometries.checkVertices(vertices[0]);
    }
    return xy.toDoubleArray();
  }

  private static double[] scaled(JsonNode topology, double[] xy) {
    JsonNode transform = topology.path("transform");
    for (int axis = 0; transform.isObject() && axis < 2; axis++) {
      double scale = JsonText.number("the scale", transform.path("scale").path(axis));
      double shift = JsonText.number("the translation", transform.path("translate").path(axis));
      for (int i = axis; i < xy.length; i += 2) {
        xy[i] = snapped(xy[i] * scale + shift);
      }
    }
    return xy;
  }

  /** Scaling can carry a pole or the antimeridian just off the globe. */
  private static double snapped(double value) {
    double size = Math.abs(value);
    return Math.abs(size - 90) < 1e-9 || Math.abs(size - 180) < 1e-9 ? Math.rint(value) : value;
  }
}
