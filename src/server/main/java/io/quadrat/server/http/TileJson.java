package io.quadrat.server.http;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.quadrat.v1.MapClusterOptions;
import io.quadrat.v1.Rect;
import io.quadrat.v1.Space;
import io.quadrat.v1.World;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Describes a world's vector tiles in TileJSON 3.0. */
final class TileJson {
  private static final double MERCATOR_EDGE = 85.051129;

  /** Past the usual last zoom of clusters. A unit of its grid is 7 cm, so maps may enlarge it. */
  private static final int DEEPEST = 17;

  private static final Map<String, String> CLUSTER_FIELDS =
      Map.of(
          "cluster",
          "Boolean",
          "cluster_id",
          "String",
          "point_count",
          "Number",
          "point_count_abbreviated",
          "Mixed",
          "expansion_zoom",
          "Number",
          "collider_id",
          "String");

  private TileJson() {}

  static String of(World world, MapClusterOptions options, String url) {
    Map<String, Object> all = new LinkedHashMap<>();
    all.put("tilejson", "3.0.0");
    all.put("name", world.getName());
    all.put("tiles", List.of(url));
    all.put("minzoom", 0);
    all.put("maxzoom", Math.max(DEEPEST, options.getMaxZoom() + 1));
    if (world.getSpace() == Space.SPACE_GEOGRAPHIC) {
      Rect box = world.getBounds();
      all.put(
          "bounds",
          List.of(box.getMinX(), onMap(box.getMinY()), box.getMaxX(), onMap(box.getMaxY())));
    }
    all.put(
        "vector_layers",
        List.of(
            layer("clusters", CLUSTER_FIELDS), layer("shapes", Map.of("collider_id", "String"))));
    // Not through a Struct, which would write the zooms as fractions.
    return new ObjectMapper().valueToTree(all).toString();
  }

  private static double onMap(double latitude) {
    return Math.max(-MERCATOR_EDGE, Math.min(MERCATOR_EDGE, latitude));
  }

  private static Map<String, Object> layer(String name, Map<String, String> fields) {
    return new TreeMap<>(Map.of("id", name, "fields", new TreeMap<>(fields)));
  }
}
