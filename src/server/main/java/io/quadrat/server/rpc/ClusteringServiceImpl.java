package io.quadrat.server.rpc;

import static io.quadrat.server.rpc.Access.Kind.JOB;

import akka.NotUsed;
import akka.stream.javadsl.Source;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.server.convert.BadField;
import io.quadrat.server.convert.MapClusters;
import io.quadrat.server.convert.Replies;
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
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.stream.IntStream;

/** DBSCAN, map clusters, tiles, heat maps and levels of detail, for one call. */
public record ClusteringServiceImpl(CallContext context, Hierarchies hierarchies)
    implements ClusteringService {

  private static final int USUAL_LEAVES = 10;

  @Override
  @Access(JOB)
  public Source<DbscanResponse, NotUsed> dbscan(DbscanRequest request) {
    return new DbscanStream(context, request).run();
  }

  @Override
  @Access(JOB)
  public CompletionStage<GetMapClustersResponse> getMapClusters(GetMapClustersRequest request) {
    int zoom = zoom("zoom", request.getZoom());
    return onMap(
        request.getWorld(),
        request.getOptions(),
        map -> {
          Region area =
              request.hasBounds()
                  ? new RequestReader(map.call).viewport(request.getBounds())
                  : null;
          return map.markers(
              projection ->
                  area == null
                      ? List.of(Rect.EVERYWHERE)
                      : area.boxes().stream().map(projection::onMap).toList(),
              zoom,
              markers ->
                  GetMapClustersResponse.newBuilder()
                      .addAllClusters(markers.map(map::write).toList())
                      .build());
        });
  }

  @Override
  @Access(JOB)
  public CompletionStage<GetMapClusterResponse> getMapCluster(GetMapClusterRequest request) {
    long offset = Integer.toUnsignedLong(request.getLeafOffset());
    long limit =
        request.hasLeafLimit() ? Integer.toUnsignedLong(request.getLeafLimit()) : USUAL_LEAVES;
    int end = (int) Math.min(Integer.MAX_VALUE, offset + limit);
    return onMap(
        request.getWorld(),
        request.getOptions(),
        map ->
            map.open(
                request.getId(),
                end,
                opened -> {
                  int[] page =
                      IntStream.range(0, opened.leaves().size()).limit(end).skip(offset).toArray();
                  map.reserve(page.length + opened.children().size());
                  return GetMapClusterResponse.newBuilder()
                      .setCluster(map.write(opened.cluster()))
                      .addAllChildren(opened.children().stream().map(map::write).toList())
                      .addAllLeaves(
                          opened.leaves().pick(page).toList().stream()
                              .map(new Replies(map.call.settings())::brief)
                              .toList())
                      .build();
                }));
  }

  @Override
  @Access(JOB)
  public CompletionStage<GetTileResponse> getTile(GetTileRequest request) {
    int side = 1 << zoom("z", request.getZ());
    BadField.within("x", request.getX(), 0, side - 1);
    BadField.within("y", request.getY(), 0, side - 1);
    return onMap(request.getWorld(), request.getOptions(), map -> new TileCall(map, request).run());
  }

  @Override
  @Access(JOB)
  public CompletionStage<GetHeatMapResponse> getHeatMap(GetHeatMapRequest request) {
    return new HeatCall(context, request).run();
  }

  @Override
  @Access(JOB)
  public Source<GetLevelsResponse, NotUsed> getLevels(GetLevelsRequest request) {
    return new LevelsStream(context, request).run();
  }

  private <T> CompletableFuture<T> onMap(
      String world, MapClusterOptions options, Function<MapCall, CompletableFuture<T>> work) {
    return context.onJob(
        context.world("world", world), call -> work.apply(new MapCall(call, hierarchies, options)));
  }

  private static int zoom(String field, int zoom) {
    return BadField.within(field, zoom, 0, MapClusters.HIGHEST_ZOOM);
  }
}
