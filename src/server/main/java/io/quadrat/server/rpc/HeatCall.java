package io.quadrat.server.rpc;

import io.quadrat.clustering.HeatMap;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.grid.call.Clusterings;
import io.quadrat.grid.core.Refusal;
import io.quadrat.server.convert.BadField;
import io.quadrat.server.convert.Replies;
import io.quadrat.v1.GetHeatMapRequest;
import io.quadrat.v1.GetHeatMapResponse;
import io.quadrat.v1.Rect;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** One GetHeatMap call. */
record HeatCall(CallContext context, GetHeatMapRequest request) {
  private static final int MOST_SQUARES = 1 << 20;
  private static final int BYTES_A_SQUARE = 40;

  CompletableFuture<GetHeatMapResponse> run() {
    int columns = BadField.within("columns", request.getColumns(), 1, MOST_SQUARES);
    int squares = columns * BadField.within("rows", request.getRows(), 1, MOST_SQUARES / columns);
    return context.onJob(
        context.world("world", request.getWorld()),
        call -> {
          Rect bounds =
              request.hasBounds() ? request.getBounds() : Replies.rect(call.settings().bounds());
          Region area = new RequestReader(call).viewport(bounds);
          call.take((long) BYTES_A_SQUARE * squares);
          return call.asJob(
              new Clusterings(call)
                  .heat(
                      new RequestReader(call).selection(request.getSelection()),
                      area,
                      frame(bounds, call.settings().geographic())),
              parts -> response(parts, squares));
        });
  }

  private HeatMap.Frame frame(Rect bounds, boolean wraps) {
    double width =
        bounds.getMaxX() - bounds.getMinX() + (bounds.getMinX() > bounds.getMaxX() ? 360 : 0);
    double height = bounds.getMaxY() - bounds.getMinY();
    if (!(width > 0 && height > 0)) {
      throw Refusal.invalid("bounds: must have a width and a height above 0");
    }
    return new HeatMap.Frame(
        wraps ? Sphere.wrap(bounds.getMinX()) : bounds.getMinX(),
        bounds.getMinY(),
        width,
        height,
        request.getColumns(),
        request.getRows(),
        wraps,
        request.getProperty());
  }

  private static GetHeatMapResponse response(List<HeatMap> parts, int squares) {
    long[] counts = new long[squares];
    BigDecimal[] sums = new BigDecimal[squares];
    Arrays.fill(sums, BigDecimal.ZERO);
    parts.forEach(part -> part.addTo(counts, sums));
    GetHeatMapResponse.Builder response = GetHeatMapResponse.newBuilder();
    IntStream.range(0, squares)
        .forEach(i -> response.addCounts(counts[i]).addSums(sums[i].doubleValue()));
    return response.build();
  }
}
