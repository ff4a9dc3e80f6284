package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.query.Regions;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.RegistryProtocol.Recall;
import io.quadrat.grid.protocol.RegistryProtocol.Rewind;
import io.quadrat.grid.protocol.RegistryProtocol.Rewound;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import io.quadrat.index.time.Span;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiPredicate;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Asks registries about the past. Each collider's history is in just one of them, so neither cells
 * nor layouts play a part. A question about a place concerns them all.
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
          List<List<Hits>> parts = new ArrayList<>(queries.size());
          queries.forEach(query -> parts.add(new ArrayList<>(registries)));
          boolean inTwo = queries.size() >= MANY && registries > 1;
          BiPredicate<Integer, Integer> early =
              (query, registry) ->
                  !inTwo || !queries.get(query).isClosestFirst() || query % registries == registry;
          IntFunction<Query> bounded =
              query -> bounded(queries.get(query), parts.get(query).get(0));
          return round(view.spec(), early, queries::get, parts)
              .thenCompose(
                  first ->
                      inTwo
                          ? round(view.spec(), early.negate(), bounded, parts)
                          : completedFuture(first))
              .thenApply(second -> finish(queries, parts));
        });
  }

  /** Adds to each query's parts the answers of the registries that it goes to. */
  private CompletableFuture<Ack> round(
      WorldSpec spec,
      BiPredicate<Integer, Integer> goes,
      IntFunction<Query> queries,
      List<List<Hits>> parts) {
    List<IntList> shares = new ArrayList<>();
    IntList asked = new IntArrayList();
    for (int registry = 0; registry < spec.registries(); registry++) {
      IntList share = new IntArrayList();
      for (int query = 0; query < parts.size(); query++) {
        if (goes.test(query, registry)) {
          share.add(query);
        }
      }
      if (!share.isEmpty()) {
        shares.add(share);
        asked.add(registry);
      }
    }
    return call.host()
        .messenger()
        .each(asked.size(), i -> ask(spec, asked.getInt(i), shares.get(i), queries))
        .thenApply(this::inSpan)
        .thenApply(
            replies -> {
              for (int i = 0; i < shares.size(); i++) {
                for (int place = 0; place < shares.get(i).size(); place++) {
                  parts.get(shares.get(i).getInt(place)).add(replies.get(i).hits().get(place));
                }
              }
              return Ack.DONE;
            });
  }

  private CompletableFuture<Rewound> ask(
      WorldSpec spec, int registry, IntList share, IntFunction<Query> queries) {
    List<Query> own = new ArrayList<>(share.size());
    double[] when = new double[share.size()];
    for (int i = 0; i < when.length; i++) {
      own.add(queries.apply(share.getInt(i)));
      when[i] = times[places[share.getInt(i)]];
    }
    return call.read(
        spec.registry(registry), reply -> new Rewind(spec.generation(), own, when, reply));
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

  /** For each id, a hit if that collider was there. Only its own registry is asked. */
  CompletableFuture<List<Hits>> recall(long[] ids) {
    return call.attempt(
        view -> {
          int[][] shares = Changes.group(ids, view.spec().registries());
          int[] asked =
              IntStream.range(0, shares.length)
                  .filter(registry -> shares[registry].length > 0)
                  .toArray();
          return call.host()
              .messenger()
              .<Rewound>each(
                  asked.length, i -> recall(view.spec(), asked[i], ids, shares[asked[i]]))
              .thenApply(this::inSpan)
              .thenApply(
                  replies -> {
                    Hits[] all = new Hits[ids.length];
                    for (int i = 0; i < asked.length; i++) {
                      int[] share = shares[asked[i]];
                      for (int place = 0; place < share.length; place++) {
                        all[share[place]] = replies.get(i).hits().get(place);
                      }
                    }
                    return Arrays.asList(all);
                  });
        });
  }

  private CompletableFuture<Rewound> recall(WorldSpec spec, int registry, long[] ids, int[] share) {
    double[] when = Arrays.stream(share).mapToDouble(i -> times[places[i]]).toArray();
    return call.read(
        spec.registry(registry),
        reply -> new Recall(spec.generation(), Changes.pick(ids, share), when, reply));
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
