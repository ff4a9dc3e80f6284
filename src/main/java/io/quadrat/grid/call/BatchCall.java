package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.character.Slide;
import io.quadrat.index.ColliderTable;
import io.quadrat.index.Hits;
import io.quadrat.index.Query;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a batch of queries: the cells answer for the present, the registries for the past, and
 * slides are worked out here.
 */
public final class BatchCall {
  private BatchCall() {}

  /**
   * The hits of each query, and the queries with their subjects' shapes filled in.
   *
   * @param slid by place; the hits of a slide are what it met
   */
  public record Results(List<Query> queries, List<Hits> hits, Map<Integer, Slide.Outcome> slid) {
    public static final Results NONE = new Results(List.of(), List.of(), Map.of());
  }

  /** A subject that is not stored is taken from those that are known, if it is there. */
  public static CompletableFuture<Results> run(
      Coordinator call, QueryBatch batch, ColliderTable known) {
    return batch
        .resolve(call, known)
        .thenCompose(
            queries ->
                batch.slides().isEmpty()
                    ? ask(call, queries, batch.times())
                        .thenApply(hits -> new Results(queries, hits, Map.of()))
                    : new SlideCall(call, batch, queries).run());
  }

  static CompletableFuture<List<Hits>> ask(
      Coordinator call, List<Query> queries, double @Nullable [] times) {
    if (times == null) {
      return QueryCall.run(call, queries);
    }
    int[] now =
        IntStream.range(0, times.length).filter(place -> Double.isNaN(times[place])).toArray();
    int[] past =
        IntStream.range(0, times.length).filter(place -> !Double.isNaN(times[place])).toArray();
    CompletableFuture<List<Hits>> present =
        now.length == 0 ? completedFuture(List.of()) : QueryCall.run(call, pick(queries, now));
    return present.thenCombine(
        new RewindCall(call, times, past).search(pick(queries, past)),
        (first, second) -> {
          Hits[] all = new Hits[times.length];
          IntStream.range(0, now.length).forEach(i -> all[now[i]] = first.get(i));
          IntStream.range(0, past.length).forEach(i -> all[past[i]] = second.get(i));
          return Arrays.asList(all);
        });
  }

  private static List<Query> pick(List<Query> queries, int[] places) {
    return Arrays.stream(places).mapToObj(queries::get).toList();
  }
}
