package io.quadrat.server.convert;

import io.quadrat.v1.Collider;
import io.quadrat.v1.MapCluster;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Colliders and map clusters as GeoJSON. */
public final class GeoJson {
  private GeoJson() {}

  /** A rect or polygon keeps its outline. Any other shape is its centre. */
  public static Map<String, Object> feature(Collider collider) {
    Map<String, Object> feature = feature(geometry(collider.getShape()), collider.getProperties());
    long id = collider.getId();
    // Readers of JSON hold numbers as doubles.
    feature.put(
        "id",
        !collider.getKey().isEmpty()
            ? collider.getKey()
            : id >>> 53 == 0 ? (Object) id : Long.toUnsignedString(id));
    return feature;
  }

  public static Map<String, Object> feature(MapCluster cluster) {
    return feature(
        Map.of("type", "Point", "coordinates", List.of(cluster.getX(), cluster.getY())),
        MapClusters.properties(cluster));
  }

  /** Writes a FeatureCollection, one feature a line. */
  public static void write(PrintWriter out, Stream<Map<String, Object>> features) {
    AtomicBoolean any = new AtomicBoolean();
    out.print("{\"type\":\"FeatureCollection\",\"features\":[");
    features.forEach(
        feature ->
            out.print((any.getAndSet(true) ? ",\n" : "\n") + Json.print(Json.struct(feature))));
    out.print("\n]}\n");
    out.flush();
  }

  private static Map<String, Object> feature(Map<String, Object> geometry, Object properties) {
    Map<String, Object> feature = new LinkedHashMap<>();
    feature.put("type", "Feature");
    feature.put("geometry", geometry);
    feature.put("properties", properties);
    return feature;
  }

  private static Map<String, Object> geometry(io.quadrat.v1.Shape shape) {
    io.quadrat.v1.Rect r = shape.getRect();
    io.quadrat.v1.Capsule capsule = shape.getCapsule();
    List<Double> xy =
        switch (shape.getKindCase()) {
          case RECT ->
              List.of(
                  r.getMinX(),
                  r.getMinY(),
                  r.getMaxX(),
                  r.getMinY(),
                  r.getMaxX(),
                  r.getMaxY(),
                  r.getMinX(),
                  r.getMaxY());
          case POLYGON -> shape.getPolygon().getXyList();
          case CIRCLE -> List.of(shape.getCircle().getX(), shape.getCircle().getY());
          case BOX -> List.of(shape.getBox().getX(), shape.getBox().getY());
          case CAPSULE ->
              List.of(
                  (capsule.getX1() + capsule.getX2()) / 2, (capsule.getY1() + capsule.getY2()) / 2);
          default -> List.of(shape.getPoint().getX(), shape.getPoint().getY());
        };
    if (xy.size() == 2) {
      return Map.of("type", "Point", "coordinates", xy);
    }
    return Map.of(
        "type",
        "Polygon",
        "coordinates",
        List.of(
            IntStream.rangeClosed(0, xy.size() / 2)
                .map(i -> 2 * i % xy.size())
                .mapToObj(i -> xy.subList(i, i + 2))
                .toList()));
  }
}
