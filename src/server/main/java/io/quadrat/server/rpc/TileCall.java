package io.quadrat.server.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import com.google.protobuf.Value;
import io.quadrat.api.Json;
import io.quadrat.clustering.Marker;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.draw.Drawing;
import io.quadrat.geometry.globe.GeoRect;
import io.quadrat.geometry.query.Regions;
import io.quadrat.grid.call.BatchCall;
import io.quadrat.grid.call.QueryBatch;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.search.Query;
import io.quadrat.server.convert.MapClusters;
import io.quadrat.server.convert.TilePen;
import io.quadrat.server.convert.VectorTile;
import io.quadrat.v1.GetTileRequest;
import io.quadrat.v1.GetTileResponse;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/** One GetTile call: a layer of map clusters, and one of lines and polygons if there are any. */
record TileCall(MapCall map, GetTileRequest request) {
  private static final int MOST_SHAPES = 10_000;

  /** On the plane, the small convex shapes of a game are only markers. */
  private static final int DRAWN_ON_PLANE =
      ShapeKind.POLYGON.bit()
          | ShapeKind.AREA.bit()
          | ShapeKind.PATH.bit()
          | ShapeKind.COMPOUND.bit();

  CompletableFuture<GetTileResponse> run() {
    VectorTile tile = new VectorTile();
    TilePen pen =
        new TilePen(
            map.call.settings().projection(), request.getZ(), request.getX(), request.getY());
    return markers(tile.layer("clusters"))
        .thenCombineAsync(
            shapes(pen.window()),
            (drawn, shapes) -> {
              if (!shapes.isEmpty()) {
                draw(shapes, pen, tile.layer("shapes"));
              }
              return GetTileResponse.newBuilder()
                  .setTile(ByteString.copyFrom(tile.toBytes()))
                  .build();
            },
            map.call.account().work.jobs(map.call.deadline()));
  }

  private CompletableFuture<Ack> markers(VectorTile.Layer layer) {
    int side = 1 << request.getZ();
    Rect own =
        new Rect(request.getX(), request.getY(), request.getX() + 1.0, request.getY() + 1.0)
            .grown(map.rules.reach(0));
    // The buffer of a tile at the antimeridian shows the other side.
    boolean wraps = map.call.settings().geographic();
    Map<Integer, Rect> turns = new TreeMap<>();
    for (int turn = wraps && own.maxX() >= side ? 1 : 0;
        turn >= (wraps && own.minX() <= 0 ? -1 : 0);
        turn--) {
      turns.put(
          turn,
          new Rect(
              own.minX() / side - turn,
              own.minY() / side,
              own.maxX() / side - turn,
              own.maxY() / side));
    }
    return map.markers(
        projection -> List.copyOf(turns.values()),
        request.getZ(),
        markers -> {
          markers.forEach(
              marker ->
                  turns.forEach(
                      (turn, box) -> {
                        if (box.holds(marker.onMap().x(), marker.onMap().y())) {
                          layer.addPoint(
                              featureId(marker),
                              (marker.onMap().x() + turn) * side - request.getX(),
                              marker.onMap().y() * side - request.getY(),
                              MapClusters.properties(map.write(marker)));
                        }
                      }));
          return Ack.DONE;
        });
  }

  /** A map cluster's is a hash of its leaves, above the usual ids and within a double's digits. */
  private static long featureId(Marker marker) {
    Marker.Id id = marker.id();
    return id == null
        ? Objects.requireNonNull(marker.collider()).id()
        : 1L << 52 | id.fingerprint() >>> 12;
  }

  private CompletableFuture<List<Collider>> shapes(Rect window) {
    WorldSettings world = map.call.settings();
    Filter chosen = map.selection.filter();
    int kinds = chosen.kinds() & (world.geographic() ? ~ShapeKind.POINT.bit() : DRAWN_ON_PLANE);
    if (kinds == 0 || world.dimensions() > 2) {
      return completedFuture(List.of());
    }
    Region region = map.selection.region();
    Query query =
        new Query(
            Query.Mode.EXACT,
            world.geographic()
                ? GeoRect.of(window.minX(), window.minY(), window.maxX(), window.maxY())
                : window,
            0,
            region == null ? MOST_SHAPES : Query.NO_LIMIT,
            true,
            Query.Detail.COLLIDERS,
            chosen.ofKinds(kinds));

    return BatchCall.run(
            map.call, new QueryBatch(List.of(query), Map.of(), Map.of(), null), new ColliderTable())
        .thenApply(
            found ->
                Objects.requireNonNullElseGet(found.hits().get(0).colliders(), Colliders::new)
                    .toList()
                    .stream()
                    .filter(each -> region == null || Regions.touches(region, each.shape()))
                    .limit(MOST_SHAPES)
                    .toList());
  }

  private void draw(List<Collider> shapes, TilePen pen, VectorTile.Layer layer) {
    for (Collider each : shapes) {
      map.reserve(1);
      Map<String, Value> properties =
          new LinkedHashMap<>(Json.struct(each.attributes().properties()).getFieldsMap());
      String key = each.attributes().key();
      properties.put(
          "collider_id", Json.value(key.isEmpty() ? Long.toUnsignedString(each.id()) : key));
      pen.draw(each.id(), Drawing.of(each.shape(), true), layer, properties);
    }
  }
}
