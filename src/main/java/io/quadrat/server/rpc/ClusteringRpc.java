package io.quadrat.server.rpc;

import akka.NotUsed;
import akka.stream.javadsl.Source;
import com.google.protobuf.ByteString;
import io.quadrat.clustering.Groups;
import io.quadrat.clustering.HeatMap;
import io.quadrat.clustering.Hierarchy;
import io.quadrat.clustering.Levels;
import io.quadrat.clustering.MapRules;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Sphere;
import io.quadrat.grid.call.Clusterings;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.core.Refusal;
import io.quadrat.index.Colliders;
import io.quadrat.server.convert.BadField;
import io.quadrat.server.convert.MapClusters;
import io.quadrat.server.convert.Replies;
import io.quadrat.server.convert.VectorTile;
import io.quadrat.v1.ClusteringService;
import io.quadrat.v1.DbscanRequest;
import io.quadrat.v1.DbscanResponse;
import io.quadrat.v1.GetHeatMapRequest;
import io.quadrat.v1.GetHeatMapResponse;
import io.quadrat.v1.GetLevelsRequest;
import io.quadrat.v1.GetLevelsResponse;
import io.quadrat.v1.GetMapClusterRequest;
import io.quadrat.v1.GetMapClusterResponse;
import io.quadrat.v1.GetMapClustersRequest;
import io.quadrat.v1.GetMapClustersResponse;
import io.quadrat.v1.GetTileRequest;
import io.quadrat.v1.GetTileResponse;
import io.quadrat.v1.MapClusterOptions;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** ClusteringService. */
public record ClusteringRpc(Caller caller, Hierarchies hierarchies) implements ClusteringService {
  private static final int MOST_SQUARES = 1 << 20;
  private static final int BYTES_A_CLUSTER = 600;
  private static final int PAGE = 50_000;

  @Override
  public Source<DbscanResponse, NotUsed> dbscan(DbscanRequest request) {
    return new DbscanStream(caller, request).run();
  }

  @Override
  public CompletionStage<GetMapClustersResponse> getMapClusters(GetMapClustersRequest request) {
    int zoom =
        BadField.refusing(
            () -> MapClusters.within("zoom", request.getZoom(), 0, MapClusters.HIGHEST_ZOOM));
    return onMap(
        request.getWorld(),
        request.getOptions(),
        (call, map) -> {
          Runnable check = call.deadline()::check;
          int[] groups =
              request.hasBounds()
                  ? map.within(viewport(call, request.getBounds()).boxes(), zoom, check)
                  : IntStream.range(0, map.at(zoom, check).count()).toArray();
          reserve(call, groups.length);
          return GetMapClustersResponse.newBuilder()
              .addAllClusters(
                  Arrays.stream(groups)
                      .mapToObj(
                          group ->
                              MapClusters.write(
                                  map.describe(zoom, group, check),
                                  map.colliders(),
                                  request.getOptions()))
                      .toList())
              .build();
        });
  }

  @Override
  public CompletionStage<GetMapClusterResponse> getMapCluster(GetMapClusterRequest request) {
    return onMap(
        request.getWorld(),
        request.getOptions(),
        (call, map) -> {
          Hierarchy.Cluster cluster =
              map.find(request.getId(), call.deadline()::check)
                  .orElseThrow(
                      () ->
                          Refusal.notFound(
                              "the map cluster is unknown, or its leaves have changed"));
          int[] leaves =
              Arrays.stream(cluster.members())
                  .skip(Integer.toUnsignedLong(request.getLeafOffset()))
                  .limit(
                      request.hasLeafLimit() ? Integer.toUnsignedLong(request.getLeafLimit()) : 10)
                  .toArray();
          List<Hierarchy.Cluster> children = map.children(cluster, call.deadline()::check);
          reserve(call, leaves.length + children.size());
          return GetMapClusterResponse.newBuilder()
              .setCluster(MapClusters.write(cluster, map.colliders(), request.getOptions()))
              .addAllChildren(
                  children.stream()
                      .map(child -> MapClusters.write(child, map.colliders(), request.getOptions()))
                      .toList())
              .addAllLeaves(Replies.colliders(map.colliders().pick(leaves)))
              .build();
        });
  }

  @Override
  public CompletionStage<GetTileResponse> getTile(GetTileRequest request) {
    int side =
        1
            << BadField.refusing(
                () -> MapClusters.within("z", request.getZ(), 0, MapClusters.HIGHEST_ZOOM));
    BadField.refusing(
        () ->
            MapClusters.within("x", request.getX(), 0, side - 1)
                + MapClusters.within("y", request.getY(), 0, side - 1));
    return onMap(
        request.getWorld(),
        request.getOptions(),
        (call, map) -> {
          Groups groups = map.at(request.getZ(), call.deadline()::check);
          Rect buffered = new Rect(0, 0, 1, 1).grown(map.rules().reach(0));
          VectorTile tile = new VectorTile(4096);
          for (int group = 0; group < groups.count(); group++) {
            // The buffer of a tile at the antimeridian shows the other side.
            for (int turn = map.projection().geographic() ? -1 : 0, last = -turn;
                turn <= last;
                turn++) {
              double x = (groups.x(group) + turn) * side - request.getX();
              double y = groups.y(group) * side - request.getY();
              if (buffered.holds(x, y)) {
                reserve(call, 1);
                tile.add(
                    x,
                    y,
                    MapClusters.properties(
                        MapClusters.write(
                            map.describe(request.getZ(), group, call.deadline()::check),
                            map.colliders(),
                            request.getOptions())));
              }
            }
          }
          return GetTileResponse.newBuilder().setTile(ByteString.copyFrom(tile.toBytes())).build();
        });
  }

  @Override
  public CompletionStage<GetHeatMapResponse> getHeatMap(GetHeatMapRequest request) {
    int squares =
        BadField.refusing(
            () ->
                MapClusters.within("columns", request.getColumns(), 1, MOST_SQUARES)
                    * MapClusters.within(
                        "rows", request.getRows(), 1, MOST_SQUARES / request.getColumns()));
    return caller
        .onJob(
            caller.world("world", request.getWorld(), false),
            call -> {
              io.quadrat.v1.Rect bounds =
                  request.hasBounds()
                      ? request.getBounds()
                      : Replies.rect(call.settings().bounds());
              Region area = viewport(call, bounds);
              boolean wraps = call.settings().geographic();
              double width =
                  bounds.getMaxX()
                      - bounds.getMinX()
                      + (bounds.getMinX() > bounds.getMaxX() ? 360 : 0);
              if (!(width > 0 && bounds.getMaxY() > bounds.getMinY())) {
                throw Refusal.invalid("bounds: must have a width and a height above 0");
              }
              call.allowance().take(40L * squares);
              HeatMap.Frame frame =
                  new HeatMap.Frame(
                      wraps ? Sphere.wrap(bounds.getMinX()) : bounds.getMinX(),
                      bounds.getMinY(),
                      width,
                      bounds.getMaxY() - bounds.getMinY(),
                      request.getColumns(),
                      request.getRows(),
                      wraps,
                      request.getProperty());
              return new Clusterings(call)
                  .heat(
                      ColliderRpc.selection(request.getSelection(), ColliderRpc.shapes(call)),
                      area,
                      frame);
            })
        .thenApplyAsync(
            parts -> {
              long[] counts = new long[squares];
              @Nullable BigDecimal[] sums = new BigDecimal[squares];
              parts.forEach(part -> part.addTo(counts, sums));
              GetHeatMapResponse.Builder response = GetHeatMapResponse.newBuilder();
              IntStream.range(0, squares)
                  .forEach(
                      i ->
                          response
                              .addCounts(counts[i])
                              .addSums(
                                  Objects.requireNonNullElse(sums[i], BigDecimal.ZERO)
                                      .doubleValue()));
              return response.build();
            },
            caller.grid().host().jobs());
  }

  @Override
  public Source<GetLevelsResponse, NotUsed> getLevels(GetLevelsRequest request) {
    String world = caller.world("world", request.getWorld(), false);
    BadField.refusing(
        () -> {
          BadField.unless(
              !request.hasPixelSize() || request.getPixelSize() > 0,
              "pixel_size",
              "must be above 0");
          return MapClusters.within("max_level", request.getMaxLevel(), 0, Levels.LAST);
        });
    return caller.job(
        (allowance, left) ->
            caller
                .grid()
                .call(
                    world,
                    allowance,
                    call -> {
                      Region area =
                          request.hasBounds() ? viewport(call, request.getBounds()) : null;
                      return new Clusterings(call)
                          .snapshot(
                              ColliderRpc.selection(
                                  request.getSelection(), ColliderRpc.shapes(call)))
                          .thenApplyAsync(
                              copy -> {
                                Rect bounds = copy.settings().bounds();
                                int last =
                                    request.hasPixelSize()
                                        ? Levels.forPixel(bounds, request.getPixelSize())
                                        : request.hasMaxLevel()
                                            ? request.getMaxLevel()
                                            : Levels.LAST;
                                Colliders all = copy.colliders();
                                List<int[]> levels =
                                    Levels.of(all, bounds, last, call.deadline()::check);
                                return Source.range(0, levels.size() - 1)
                                    .flatMapConcat(
                                        level ->
                                            level(
                                                level,
                                                all,
                                                Arrays.stream(levels.get(level))
                                                    .filter(
                                                        row ->
                                                            area == null
                                                                || area.holds(
                                                                    all.x(row), all.y(row)))
                                                    .toArray()));
                              },
                              call.host().jobs());
                    }));
  }

  private static Source<GetLevelsResponse, NotUsed> level(int level, Colliders all, int[] rows) {
    return Caller.pages(
        rows.length,
        PAGE,
        (from, to) -> {
          GetLevelsResponse.Builder page = GetLevelsResponse.newBuilder().setLevel(level);
          Arrays.stream(rows, from, to)
              .forEach(row -> page.addIds(all.id(row)).addXy(all.x(row)).addXy(all.y(row)));
          return page.build();
        });
  }

  private <T> CompletableFuture<T> onMap(
      String world, MapClusterOptions options, BiFunction<Coordinator, Hierarchy, T> work) {
    return caller.onJob(
        caller.world("world", world, false),
        call -> {
          MapRules rules =
              BadField.refusing(
                  () ->
                      BadField.in(
                          "options", () -> MapClusters.rules(options, ColliderRpc.shapes(call))));
          Duration staleness =
              Duration.ofMillis((long) Math.min(1e9, options.getMaxStalenessSeconds() * 1000));
          return hierarchies
              .get(call, options.getSelection(), rules, staleness)
              .thenApplyAsync(map -> work.apply(call, map), call.host().jobs());
        });
  }

  private static Region viewport(Coordinator call, io.quadrat.v1.Rect bounds) {
    return BadField.refusing(
        () -> BadField.in("bounds", () -> ColliderRpc.shapes(call).viewport(bounds)));
  }

  private static void reserve(Coordinator call, int clusters) {
    if (clusters > call.host().limits().hits()) {
      throw call.host().limits().tooManyHits();
    }
    call.allowance().take((long) BYTES_A_CLUSTER * clusters);
  }
}
