package io.quadrat.server.convert;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.protobuf.Value;
import io.quadrat.api.Json;
import io.quadrat.clustering.MapRules;
import io.quadrat.clustering.Marker;
import io.quadrat.v1.Aggregate;
import io.quadrat.v1.MapCluster;
import io.quadrat.v1.MapClusterOptions;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** Between map cluster messages and the model. */
public final class MapClusters {
  public static final int HIGHEST_ZOOM = 30;
  private static final int HIGHEST_CLUSTERED_ZOOM = 24;

  private MapClusters() {}

  public static MapRules rules(MapClusterOptions options, ShapeReader shapes) {
    MapRules.Method method =
        switch (options.getMethod()) {
          case MAP_CLUSTER_METHOD_UNSPECIFIED, MAP_CLUSTER_METHOD_GREEDY -> MapRules.Method.GREEDY;
          case MAP_CLUSTER_METHOD_GRID -> MapRules.Method.GRID;
          case MAP_CLUSTER_METHOD_DENSITY -> MapRules.Method.DENSITY;
          case MAP_CLUSTER_METHOD_PROPERTY -> MapRules.Method.PROPERTY;
          case UNRECOGNIZED -> throw new BadField("method", "is not a known value");
        };
    double radius = options.hasRadius() ? shapes.size("radius", options.getRadius()) : 40;
    BadField.unless(radius >= 0.001, "radius", "must be at least 0.001");
    int maxZoom =
        options.hasMaxZoom()
            ? BadField.within("max_zoom", options.getMaxZoom(), 0, HIGHEST_CLUSTERED_ZOOM)
            : 16;
    List<MapRules.Level> levels = new ArrayList<>();
    BadField.each(
        "levels",
        options.getLevelsList(),
        level -> {
          BadField.unless(!level.getProperty().isEmpty(), "property", "is empty");
          int least = levels.isEmpty() ? 0 : levels.get(levels.size() - 1).fromZoom() + 1;
          return levels.add(
              new MapRules.Level(
                  BadField.within("from_zoom", level.getFromZoom(), least, HIGHEST_CLUSTERED_ZOOM),
                  level.getProperty()));
        });
    BadField.unless(
        levels.isEmpty() != (method == MapRules.Method.PROPERTY),
        "levels",
        "is needed for the property method, and only for that");
    shapes.size("max_staleness_seconds", options.getMaxStalenessSeconds());
    return new MapRules(
        method,
        radius,
        options.getExtent() == 0 ? 512 : BadField.within("extent", options.getExtent(), 1, 1 << 16),
        BadField.within("min_zoom", options.getMinZoom(), 0, maxZoom),
        maxZoom,
        options.hasMinPoints()
            ? BadField.within("min_points", options.getMinPoints(), 1, Integer.MAX_VALUE)
            : 2,
        shapes.size("min_weight", options.getMinWeight()),
        levels,
        options.getAtHeaviest());
  }

  public static MapCluster write(Marker marker, Replies replies) {
    MapCluster.Builder message =
        MapCluster.newBuilder()
            .setX(marker.position().x())
            .setY(marker.position().y())
            .setCount(marker.count())
            .setWeight(marker.weight())
            .setBounds(Replies.rect(marker.bounds()))
            .setMinZoom(marker.minZoom());
    Marker.Id id = marker.id();
    if (id == null) {
      message.setCollider(replies.brief(requireNonNull(marker.collider())));
    } else {
      message.setId(id.text()).setMaxZoom(id.maxZoom()).setExpansionZoom(id.maxZoom() + 1);
    }
    marker.aggregates().forEach(over -> message.putAggregates(over.property(), write(over)));
    return message.build();
  }

  private static Aggregate write(io.quadrat.clustering.Aggregate over) {
    Aggregate.Builder message = Aggregate.newBuilder();
    over.values().forEach(each -> message.putCounts(each.value(), each.times()));
    if (over.count() > 0) {
      double sum = over.sum().doubleValue();
      message
          .setCount(over.count())
          .setSum(sum)
          .setMin(over.min())
          .setMax(over.max())
          .setMean(sum / (double) over.count());
    }
    return message.build();
  }

  /** A feature's properties for tiles and GeoJSON, under supercluster's names. */
  public static Map<String, Value> properties(MapCluster cluster) {
    Map<String, Value> all =
        new LinkedHashMap<>(cluster.getCollider().getProperties().getFieldsMap());
    BiConsumer<String, Object> put = (name, value) -> all.put(name, Json.value(value));
    long count = cluster.getCount();
    if (cluster.hasCollider()) {
      io.quadrat.v1.Collider point = cluster.getCollider();
      put.accept(
          "collider_id",
          point.getKey().isEmpty() ? Long.toUnsignedString(point.getId()) : point.getKey());
      return all;
    }
    put.accept("cluster", true);
    put.accept("cluster_id", cluster.getId());
    put.accept("point_count", count);
    put.accept(
        "point_count_abbreviated",
        count < 1000
            ? (Object) count
            : (count < 10_000
                    ? BigDecimal.valueOf(Math.round(count / 100.0), 1)
                        .stripTrailingZeros()
                        .toPlainString()
                    : "" + Math.round(count / 1000.0))
                + "k");
    put.accept("expansion_zoom", cluster.getExpansionZoom());
    cluster
        .getAggregatesMap()
        .forEach(
            (name, over) -> {
              if (over.getCount() > 0) {
                Map.of(
                        "sum",
                        over.getSum(),
                        "min",
                        over.getMin(),
                        "max",
                        over.getMax(),
                        "mean",
                        over.getMean())
                    .forEach((kind, value) -> put.accept(name + "_" + kind, value));
              }
              over.getCountsMap().forEach((value, times) -> put.accept(name + ":" + value, times));
            });
    return all;
  }

  /** A FeatureCollection of points, one on each line. */
  public static String geoJson(List<MapCluster> clusters) {
    return clusters.stream()
        .map(MapClusters::feature)
        .collect(joining(",", "{\"type\":\"FeatureCollection\",\"features\":[", "\n]}\n"));
  }

  private static String feature(MapCluster cluster) {
    return "\n{\"type\":\"Feature\",\"geometry\":{\"type\":\"Point\",\"coordinates\":[%s,%s]},\"properties\":%s}"
        .formatted(cluster.getX(), cluster.getY(), Json.print(Json.struct(properties(cluster))));
  }
}
