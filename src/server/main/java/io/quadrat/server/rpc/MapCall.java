package io.quadrat.server.rpc;

import io.quadrat.clustering.Aggregate;
import io.quadrat.clustering.GridMap;
import io.quadrat.clustering.GridView;
import io.quadrat.clustering.Hierarchy;
import io.quadrat.clustering.MapRules;
import io.quadrat.clustering.Marker;
import io.quadrat.clustering.Projection;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.plane.Point;
import io.quadrat.grid.call.Clusterings;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.core.Refusal;
import io.quadrat.index.collider.Selection;
import io.quadrat.server.convert.BadField;
import io.quadrat.server.convert.MapClusters;
import io.quadrat.server.convert.Replies;
import io.quadrat.v1.MapCluster;
import io.quadrat.v1.MapClusterOptions;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;

/** The markers of one call: summed in the cells for the grid method, else from a hierarchy. */
final class MapCall {
  private static final int BYTES_A_MARKER = 600;

  final Coordinator call;
  final MapRules rules;
  private final Hierarchies hierarchies;
  private final MapClusterOptions options;
  private final Aggregate.Wanted wanted;
  final Selection selection;

  private long reserved;

  MapCall(Coordinator call, Hierarchies hierarchies, MapClusterOptions options) {
    this.call = call;
    this.hierarchies = hierarchies;
    this.options = options;
    rules =
        BadField.in("options", () -> MapClusters.rules(options, new RequestReader(call).shapes()));
    wanted =
        new Aggregate.Wanted(
            List.copyOf(options.getAggregateList()), List.copyOf(options.getCountByList()));
    selection = new RequestReader(call).selection(options.getSelection());
  }

  /** Makes a reply from the markers in a window of boxes on the unit square. */
  <T> CompletableFuture<T> markers(
      Function<Projection, List<Rect>> window, int zoom, Function<Stream<Marker>, T> reply) {
    Function<Stream<Marker>, T> bounded =
        markers -> reply.apply(markers.peek(marker -> reserve(1)));
    return rules.method() == MapRules.Method.GRID
        ? call.asJob(squares(window, zoom, 1), map -> bounded.apply(map.markers()))
        : call.asJob(
            hierarchy(),
            map -> bounded.apply(map.markers(window.apply(map.projection()), zoom, wanted)));
  }

  /** Makes a reply from a map cluster and at least so many of its leaves. */
  <T> CompletableFuture<T> open(String text, int leaves, Function<Marker.Opened, T> reply) {
    Marker.Id id =
        Marker.Id.parse(text)
            .filter(read -> read.maxZoom() >= rules.minZoom() && read.maxZoom() <= rules.maxZoom())
            .orElseThrow(MapCall::unknown);
    return call.asJob(
        rules.method() == MapRules.Method.GRID
            ? openSquare(id, leaves)
            : call.asJob(hierarchy(), map -> map.open(id, leaves, wanted)),
        opened -> reply.apply(opened.orElseThrow(MapCall::unknown)));
  }

  MapCluster write(Marker marker) {
    return MapClusters.write(marker, new Replies(call.settings()));
  }

  /** Holds memory for so many more markers or leaves in the reply. */
  void reserve(int more) {
    Deadline.checkpoint();
    reserved += more;
    if (reserved > call.host().limits().hits()) {
      throw call.host().limits().tooManyHits();
    }
    call.take((long) BYTES_A_MARKER * more);
  }

  private CompletableFuture<Optional<Marker.Opened>> openSquare(Marker.Id id, int leaves) {
    return call.get(new long[] {id.firstLeaf()}, Selection.ALL)
        .thenCompose(
            found -> {
              if (found.size() == 0) {
                throw unknown();
              }
              Point leaf = new Point(found.x(0), found.y(0));
              return call.asJob(
                  squares(
                      map -> List.of(map.onMap(leaf).bounds().grown(rules.reach(id.maxZoom()))),
                      id.maxZoom() + 1,
                      Math.max(1, leaves)),
                  map -> map.open(id, leaf));
            });
  }

  private CompletableFuture<GridMap> squares(
      Function<Projection, List<Rect>> window, int zoom, int leaves) {
    return new Clusterings(call)
        .squares(
            selection,
            map -> new GridView(map, rules, wanted, window.apply(map), rules.clamp(zoom), leaves));
  }

  private CompletableFuture<Hierarchy> hierarchy() {
    Duration staleness =
        Duration.ofMillis((long) Math.min(1e9, options.getMaxStalenessSeconds() * 1000));
    return hierarchies.get(call, options.getSelection(), rules, staleness);
  }

  private static Refusal unknown() {
    return Refusal.notFound("the map cluster is unknown, or its leaves have changed");
  }
}
