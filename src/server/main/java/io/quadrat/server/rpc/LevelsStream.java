package io.quadrat.server.rpc;

import akka.NotUsed;
import akka.stream.javadsl.Source;
import io.quadrat.clustering.Levels;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.grid.call.Clusterings;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Keys;
import io.quadrat.server.convert.BadField;
import io.quadrat.v1.GetLevelsRequest;
import io.quadrat.v1.GetLevelsResponse;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** One GetLevels call. */
record LevelsStream(CallContext context, GetLevelsRequest request) {
  private static final int PAGE = 50_000;

  Source<GetLevelsResponse, NotUsed> run() {
    String world = context.world("world", request.getWorld());
    BadField.unless(
        !request.hasPixelSize() || request.getPixelSize() > 0, "pixel_size", "must be above 0");
    BadField.within("max_level", request.getMaxLevel(), 0, Levels.LAST);
    return Sources.ofJob(() -> context.onJob(world, this::levels));
  }

  private CompletableFuture<Source<GetLevelsResponse, NotUsed>> levels(Coordinator call) {
    Region area =
        request.hasBounds()
            ? new RequestReader(call).viewport(request.getBounds())
            : Rect.EVERYWHERE;
    return call.asJob(
        new Clusterings(call).snapshot(new RequestReader(call).selection(request.getSelection())),
        copy -> {
          Rect bounds = copy.settings().bounds();
          List<int[]> levels = Levels.of(copy.colliders(), bounds, lastLevel(bounds));
          return Source.range(0, levels.size() - 1)
              .flatMapConcat(level -> pages(level, copy.colliders(), levels.get(level), area));
        });
  }

  private int lastLevel(Rect bounds) {
    return switch (request.getDepthCase()) {
      case PIXEL_SIZE -> Levels.forPixel(bounds, request.getPixelSize());
      case MAX_LEVEL -> request.getMaxLevel();
      case DEPTH_NOT_SET -> Levels.LAST;
    };
  }

  private Source<GetLevelsResponse, NotUsed> pages(
      int level, Colliders all, int[] rows, Region area) {
    int[] shown = Arrays.stream(rows).filter(row -> area.holds(all.x(row), all.y(row))).toArray();
    boolean keyed = request.getWithKeys() && Keys.any(all);
    return Sources.pages(
        shown.length,
        keyed ? DbscanStream.KEYED_PAGE : PAGE,
        (from, to) -> {
          GetLevelsResponse.Builder page = GetLevelsResponse.newBuilder().setLevel(level);
          Arrays.stream(shown, from, to)
              .forEach(row -> page.addIds(all.id(row)).addXy(all.x(row)).addXy(all.y(row)));
          if (keyed) {
            Arrays.stream(shown, from, to).forEach(row -> page.addKeys(all.attributes(row).key()));
          }
          return page.build();
        });
  }
}
