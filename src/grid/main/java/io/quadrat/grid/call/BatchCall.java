package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Impact;
import io.quadrat.geometry.character.Slide;
import io.quadrat.grid.core.Refusal;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a batch of queries: the cells answer for the present, and the registries for the past.
 * Slides, sight and the normals at seams are worked out here, from what those answer.
 */
public final class BatchCall {
  /** About what the sentence of an error takes, here and in the reply. */
  private static final int BYTES_AN_ERROR = 512;

  private BatchCall() {}

  /**
   * The hits of each query, and the queries with their subjects' shapes filled in. The maps go by a
   * query's place.
   *
   * @param slid the hits of a slide are what it met
   * @param landed for a blocking cast whose hits are described, how it meets each
   * @param failed why a query has no answer
   */
  public record Results(
      List<Query> queries,
      List<Hits> hits,
      Map<Integer, Slide.Outcome> slid,
      Map<Integer, List<Impact>> landed,
      Map<Integer, Refusal> failed) {
    public static final Results NONE = new Results(List.of(), List.of(), Map.of());

    public Results(List<Query> queries, List<Hits> hits, Map<Integer, Slide.Outcome> slid) {
      this(queries, hits, slid, Map.of(), Map.of());
    }
  }

  /** A subject that is not stored is taken from those that are known, if it is there. */
  public static CompletableFuture<Results> run(
      Coordinator call, QueryBatch batch, ColliderTable known) {
    return batch.inTime(
        call,
        () ->
            batch
                .resolve(call, known)
                .thenCompose(queries -> answer(call, batch, queries))
                .thenCompose(found -> describe(call, batch, found)));
  }

  private static CompletableFuture<Results> answer(
      Coordinator call, QueryBatch batch, List<Query> queries) {
    return batch.slides().isEmpty()
        ? ask(call, queries, batch.times()).thenApply(hits -> new Results(queries, hits, Map.of()))
        : new SlideCall(call, batch, queries).run();
  }

  private static CompletableFuture<Results> describe(
      Coordinator call, QueryBatch batch, Results found) {
    Map<Integer, Refusal> failed = batch.failed() == null ? Map.of() : batch.failed();
    call.take((long) BYTES_AN_ERROR * failed.size());
    return new LandingCall(call, found.queries, batch.times())
        .run(found.hits)
        .thenApply(landed -> new Results(found.queries, found.hits, found.slid, landed, failed));
  }

  /** The hits of queries whose subjects are filled in. */
  static CompletableFuture<List<Hits>> ask(
      Coordinator call, List<Query> queries, double @Nullable [] times) {
    return queries.stream().anyMatch(query -> query.sight() != null)
        ? new SightCall(call, queries, times).run()
        : search(call, queries, times);
  }

  /** The same, but what blocks a sight plays no part. */
  static CompletableFuture<List<Hits>> search(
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
