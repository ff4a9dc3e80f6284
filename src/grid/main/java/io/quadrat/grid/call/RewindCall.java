package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.query.Regions;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.RegistryProtocol.Recall;
import io.quadrat.grid.protocol.RegistryProtocol.Rewind;
import io.quadrat.grid.protocol.RegistryProtocol.Rewound;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import io.quadrat.index.time.Span;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiPredicate;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Asks every registry about the past. Each collider's history is in just one of them, so neither
 * cells nor layouts play a part.
 *
 * @param times those of a whole batch
 * @param places which of them are asked
 */
record RewindCall(Coordinator call, double[] times, int[] places) {
  /** From so many queries on, a second round trip costs less than it saves. */
  private static final int MANY = 256;

  /** A time lies outside the history. The batch knows which of its queries asked for it. */
  static final class NotHeld extends RuntimeException {
    private static final long serialVersionUID = 1;

    final transient Span span;

    NotHeld(Span span) {
      super(null, null, false, false);
      this.span = span;
    }
  }

  /**
   * A registry has only a share of the colliders, so its first hit lies far beyond the true one. In
   * a large batch such a query therefore asks one first, and the others only up to what that found.
   */
  CompletableFuture<List<Hits>> search(List<Query> queries) {
    if (queries.isEmpty()) {
      return completedFuture(List.of());
    }
    return call.attempt(
        view -> {
          int registries = view.spec().registries();
          List<List<Hits>> parts =
              Stream.<List<Hits>>generate(() -> new ArrayList<>(registries))
                  .limit(queries.size())
                  .toList();
          BiPredicate<Integer, Integer> early =
              (query, registry) ->
                  queries.size() < MANY
                      || !queries.get(query).isClosestFirst()
                      || query % registries == registry;
          return round(view.spec(), early, queries::get, parts)
              .thenCompose(
                  first ->
                      round(
                          view.spec(),
                          early.negate(),
                          query -> bounded(queries.get(query), parts.get(query).get(0)),
                          parts))
              .thenApply(second -> finish(queries, parts));
        });
  }

  /** Adds to each query's parts the answers of the registries that it goes to. */
  private CompletableFuture<Void> round(
      WorldSpec spec,
      BiPredicate<Integer, Integer> goes,
      IntFunction<Query> queries,
      List<List<Hits>> parts) {
    int[][] shares =
        IntStream.range(0, spec.registries())
            .mapToObj(
                registry ->
                    IntStream.range(0, parts.size())
                        .filter(query -> goes.test(query, registry))
                        .toArray())
            .toArray(int[][]::new);
    int[] asked =
        IntStream.range(0, shares.length).filter(registry -> shares[registry].length > 0).toArray();
    return Futures.<Rewound>each(
            asked.length,
            i -> {
              List<Query> own = Arrays.stream(shares[asked[i]]).mapToObj(queries).toList();
              double[] when =
                  Arrays.stream(shares[asked[i]])
                      .mapToDouble(query -> times[places[query]])
                      .toArray();
              return call.read(
                  spec.registry(asked[i]),
                  reply -> new Rewind(spec.generation(), own, when, reply));
            })
        .thenApply(this::inSpan)
        .thenAccept(
            replies -> {
              for (int i = 0; i < asked.length; i++) {
                for (int place = 0; place < shares[asked[i]].length; place++) {
                  parts.get(shares[asked[i]][place]).add(replies.get(i).hits().get(place));
                }
              }
            });
  }

  private static Query bounded(Query query, Hits found) {
    return found.count() == query.limit() ? query.within(found.rank(found.count() - 1)) : query;
  }

  private List<Hits> finish(List<Query> queries, List<List<Hits>> parts) {
    List<Hits> all = new ArrayList<>(queries.size());
    long size = 0;
    long bytes = 0;
    for (int i = 0; i < queries.size(); i++) {
      Query query = queries.get(i);
      boolean reaches =
          query.mode() == Query.Mode.NEAREST
              || Regions.reaches(query.region(), call.settings().bounds());
      all.add(reaches ? Hits.join(parts.get(i)).finish(query, false) : Hits.NONE);
      size += all.get(i).ids().length;
      bytes += all.get(i).bytes(query);
    }
    if (size > call.host().limits().hits()) {
      throw call.host().limits().tooManyHits();
    }
    call.take(bytes);
    return all;
  }

  /** For each id, a hit if that collider was there. */
  CompletableFuture<List<Hits>> recall(long[] ids) {
    double[] when = Arrays.stream(places).mapToDouble(place -> times[place]).toArray();
    return call.attempt(
            view ->
                Futures.<Rewound>each(
                    view.spec().registries(),
                    index ->
                        call.read(
                            view.spec().registry(index),
                            reply -> new Recall(view.spec().generation(), ids, when, reply))))
        .thenApply(this::inSpan)
        .thenApply(
            parts ->
                IntStream.range(0, ids.length)
                    .mapToObj(
                        i -> Hits.join(parts.stream().map(part -> part.hits().get(i)).toList()))
                    .toList());
  }

  private List<Rewound> inSpan(List<Rewound> parts) {
    if (parts.stream().anyMatch(part -> part.hits().isEmpty())) {
      Span span = parts.stream().map(Rewound::span).reduce(Span::and).orElseThrow();
      if (Arrays.stream(places).anyMatch(place -> !span.holds(times[place]))) {
        throw new NotHeld(span);
      }
    }
    return parts;
  }
}
