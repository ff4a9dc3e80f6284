package io.quadrat.server.rpc;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.NotUsed;
import akka.stream.javadsl.Source;
import com.google.common.primitives.Longs;
import io.quadrat.clustering.DbscanPart;
import io.quadrat.clustering.DbscanResult;
import io.quadrat.clustering.Points;
import io.quadrat.clustering.Tally;
import io.quadrat.grid.call.Clusterings;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.protocol.RegistryProtocol;
import io.quadrat.index.collider.Keys;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.tree.Territory;
import io.quadrat.server.convert.Axes;
import io.quadrat.server.convert.BadField;
import io.quadrat.server.convert.Replies;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.v1.DbscanRequest;
import io.quadrat.v1.DbscanResponse;
import io.quadrat.v1.Role;
import io.quadrat.v1.Vectors;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** One Dbscan call, on a world or on bare vectors. */
record DbscanStream(CallContext context, DbscanRequest request) {
  private static final int PAGE = 50_000;
  static final int KEYED_PAGE = 2000;
  private static final int MOST_DIMENSIONS = 16;

  Source<DbscanResponse, NotUsed> run() {
    ShapeReader numbers = new ShapeReader(false, 2, context.limits());
    BadField.unless(numbers.number("eps", request.getEps()) > 0, "eps", "must be above 0");
    BadField.unless(
        !request.hasVectors() || (request.getWorld().isEmpty() && !request.hasSelection()),
        "vectors",
        "cannot be given together with a world or a selection");
    BadField.within("min_points", request.getMinPoints(), 1, Integer.MAX_VALUE);
    if (request.hasVectors()) {
      Executor jobs = context.account().work.jobs(context.jobDeadline());
      return Sources.ofJob(
          () ->
              context
                  .workOn(
                      context.requestBytes(),
                      () -> BadField.in("vectors", () -> points(request.getVectors(), numbers)))
                  .thenApplyAsync(this::ofVectors, jobs));
    }
    String world = context.world("world", request.getWorld());
    return Sources.ofJob(() -> context.onJob(world, this::ofWorld));
  }

  private Source<DbscanResponse, NotUsed> ofVectors(Points points) {
    DbscanPart all = DbscanPart.of(points, Territory.EVERYWHERE, rules(false));
    return pages(DbscanResult.merge(List.of(all), false), false, Axes.Z_UP, PAGE);
  }

  private CompletableFuture<Source<DbscanResponse, NotUsed>> ofWorld(Coordinator call) {
    WorldSettings world = call.settings();
    return new Clusterings(call)
        .dbscan(
            new RequestReader(call).selection(request.getSelection()), rules(world.geographic()))
        .thenCombine(
            request.getWithKeys()
                ? call.counts()
                : completedFuture(List.<RegistryProtocol.Counted>of()),
            (result, counts) -> {
              boolean keyed = counts.stream().anyMatch(RegistryProtocol.Counted::keyed);
              Source<DbscanResponse, NotUsed> pages =
                  pages(
                      result, world.geographic(), new Axes(world.yUp()), keyed ? KEYED_PAGE : PAGE);
              return keyed ? pages.mapAsync(1, page -> withKeys(world.name(), page)) : pages;
            });
  }

  private CompletableFuture<DbscanResponse> withKeys(String world, DbscanResponse page) {
    long[] ids = Longs.toArray(page.getIdsList());
    return context
        .on(world, call -> call.get(ids, Selection.ALL))
        .thenApply(found -> page.toBuilder().addAllKeys(Keys.from(found).of(ids)).build());
  }

  private DbscanPart.Rules rules(boolean geographic) {
    return new DbscanPart.Rules(
        request.getEps(),
        request.getMinPoints(),
        request.getWeighted(),
        request.getSummaries(),
        geographic);
  }

  private static Points points(Vectors vectors, ShapeReader numbers) {
    int dimensions = BadField.within("dimensions", vectors.getDimensions(), 1, MOST_DIMENSIONS);
    int count = vectors.getCoordinatesCount() / dimensions;
    BadField.unless(
        vectors.getCoordinatesCount() % dimensions == 0,
        "coordinates",
        "must have " + dimensions + " numbers for each vector");
    BadField.unless(
        vectors.getWeightsCount() == 0 || vectors.getWeightsCount() == count,
        "weights",
        "must be empty or have one number for each vector");
    double[] weights =
        IntStream.range(0, count)
            .mapToDouble(
                i ->
                    vectors.getWeightsCount() == 0
                        ? 1
                        : numbers.size("weights[" + i + "]", vectors.getWeights(i)))
            .toArray();
    return new Points(
        LongStream.range(0, count).toArray(),
        dimensions,
        numbers.coordinates("coordinates", count * dimensions, vectors::getCoordinates),
        weights);
  }

  private static Source<DbscanResponse, NotUsed> pages(
      DbscanResult result, boolean geographic, Axes axes, int size) {
    Source<DbscanResponse, NotUsed> labels =
        Sources.pages(
            result.ids().length,
            size,
            (from, to) -> {
              DbscanResponse.Builder page = DbscanResponse.newBuilder();
              for (int i = from; i < to; i++) {
                int cluster = result.clusters()[i];
                page.addIds(result.ids()[i])
                    .addClusters(cluster)
                    .addRoles(
                        result.core().get(i)
                            ? Role.ROLE_CORE
                            : cluster < 0 ? Role.ROLE_NOISE : Role.ROLE_EDGE);
              }
              return page.build();
            });
    return labels.concat(
        Sources.pages(
            result.tallies().size(),
            PAGE / 10,
            (from, to) -> {
              DbscanResponse.Builder page = DbscanResponse.newBuilder();
              for (int i = from; i < to; i++) {
                Tally tally = result.tallies().get(i);
                page.addSummariesBuilder()
                    .setCluster(i)
                    .setCount(tally.count())
                    .setWeight(tally.weight().doubleValue())
                    .addAllCentroid(DoubleArrayList.wrap(axes.swap(tally.centroid(geographic))))
                    .setBounds(Replies.rect(requireNonNull(tally.bounds())));
              }
              return page.build();
            }));
  }
}
