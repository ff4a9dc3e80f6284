package io.quadrat.server.convert;

import com.google.protobuf.Value;
import io.quadrat.clustering.Aggregates;
import io.quadrat.clustering.Hierarchy;
import io.quadrat.clustering.MapRules;
import io.quadrat.index.Colliders;
import io.quadrat.v1.Aggregate;
import io.quadrat.v1.MapCluster;
import io.quadrat.v1.MapClusterOptions;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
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
            ? within("max_zoom", options.getMaxZoom(), 0, HIGHEST_CLUSTERED_ZOOM)
            : 16;
    SortedMap<Integer, String> levels = new TreeMap<>();
    BadField.each(
        "levels",
        options.getLevelsList(),
        level -> {
          BadField.unless(!level.getProperty().isEmpty(), "property", "is empty");
          return levels.put(
              within(
                  "from_zoom",
                  level.getFromZoom(),
                  levels.isEmpty() ? 0 : levels.lastKey() + 1,
                  HIGHEST_CLUSTERED_ZOOM),
              level.getProperty());
        });
    BadField.unless(
        levels.isEmpty() != (method == MapRules.Method.PROPERTY),
        "levels",
        "is needed for the property method, and only for that");
    shapes.size("max_staleness_seconds", options.getMaxStalenessSeconds());
    return new MapRules(
        method,
        radius,
        options.getExtent() == 0 ? 512 : within("extent", options.getExtent(), 1, 1 << 16),
        within("min_zoom", options.getMinZoom(), 0, maxZoom),
        maxZoom,
        options.hasMinPoints()
            ? within("min_points", options.getMinPoints(), 1, Integer.MAX_VALUE)
            : 2,
        shapes.size("min_weight", options.getMinWeight()),
        levels,
        options.getAtHeaviest());
  }

  /** Checks an unsigned field. */
  public static int within(String field, int value, int least, int most) {
    if (value < least || value > most) {
      throw new BadField(
          field,
          "is "
              + Integer.toUnsignedString(value)
              + ", and must be "
              + (most == Integer.MAX_VALUE && value >= 0
                  ? "at least " + least
                  : least + " to " + most));
    }
    return value;
  }

  public static MapCluster write(
      Hierarchy.Cluster cluster, Colliders all, MapClusterOptions options) {
    int[] members = cluster.members();
    MapCluster.Builder message =
        MapCluster.newBuilder()
            .setX(cluster.x())
            .setY(cluster.y())
            .setCount(members.length)
            .setId(cluster.id())
            .setWeight(cluster.weight())
            .setBounds(Replies.rect(cluster.bounds()))
            .setMinZoom(cluster.minZoom());
    if (members.length == 1) {
      message.setCollider(Replies.collider(all.get(members[0])));
    } else {
      message.setMaxZoom(cluster.maxZoom()).setExpansionZoom(cluster.maxZoom() + 1);
    }
    for (String property : options.getAggregateList()) {
      var numbers = Aggregates.numbers(all, members, property);
      message.putAggregates(
          property,
          numbers.getCount() == 0
              ? Aggregate.getDefaultInstance()
              : Aggregate.newBuilder()
                  .setCount(numbers.getCount())
                  .setSum(numbers.getSum())
                  .setMin(numbers.getMin())
                  .setMax(numbers.getMax())
                  .setMean(numbers.getAverage())
                  .build());
    }
    for (String property : options.getCountByList()) {
      message.putAggregates(
          property,
          message.getAggregatesOrDefault(property, Aggregate.getDefaultInstance()).toBuilder()
              .putAllCounts(Aggregates.counts(all, members, property))
              .build());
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
}
