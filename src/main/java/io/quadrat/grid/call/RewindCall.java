package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.RegistryProtocol;
import io.quadrat.grid.protocol.RegistryProtocol.Recall;
import io.quadrat.grid.protocol.RegistryProtocol.Rewind;
import io.quadrat.grid.protocol.RegistryProtocol.Rewound;
import io.quadrat.index.Fields;
import io.quadrat.index.Hits;
import io.quadrat.index.Query;
import io.quadrat.index.time.Span;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * Asks every registry about the past. Each collider's history is in just one of them, so neither
 * cells nor layouts play a part.
 *
 * @param times those of a whole batch
 * @param places which of them are asked
 */
record RewindCall(Coordinator call, double[] times, int[] places) {
  CompletableFuture<List<Hits>> search(List<Query> queries) {
    return ask((spec, reply) -> new Rewind(spec.generation(), queries, asked(), reply))
        .thenApply(
            parts -> {
              List<Hits> all = new ArrayList<>(queries.size());
              long size = 0;
              for (int i = 0; i < queries.size(); i++) {
                Query query = queries.get(i);
                boolean reaches =
                    query.mode() == Query.Mode.NEAREST
                        || query.region().reaches(call.settings().bounds());
                all.add(reaches ? joined(parts, i).finish(query, false) : Hits.NONE);
                size += all.get(i).ids().length;
              }
              if (size > call.host().limits().hits()) {
                throw call.host().limits().tooManyHits();
              }
              return all;
            });
  }

  /** For each id, a hit if that collider was there. */
  CompletableFuture<List<Hits>> recall(long[] ids) {
    return ask((spec, reply) -> new Recall(spec.generation(), ids, asked(), reply))
        .thenApply(
            parts -> IntStream.range(0, ids.length).mapToObj(i -> joined(parts, i)).toList());
  }

  /** Refuses unless the span holds each time that is not NaN. */
  static void require(Coordinator call, double[] times, Span span) {
    for (int place = 0; place < times.length; place++) {
      if (Double.isInfinite(times[place])) {
        throw Refusal.invalid("queries[" + place + "].at: must be finite; " + call.describe(span));
      }
      if (!Double.isNaN(times[place]) && !span.holds(times[place])) {
        throw new Refusal(
            Refusal.Code.OUT_OF_RANGE,
            "queries["
                + place
                + "].at: is "
                + Fields.text(times[place])
                + ", and "
                + call.describe(span));
      }
    }
  }

  private double[] asked() {
    return Arrays.stream(places).mapToDouble(place -> times[place]).toArray();
  }

  private CompletableFuture<List<Rewound>> ask(
      BiFunction<WorldSpec, Reply<Rewound>, RegistryProtocol.Call> request) {
    if (places.length == 0) {
      return completedFuture(List.of());
    }
    return call.attempt(
            view ->
                call.<Rewound>each(
                    view.spec().registries(),
                    index ->
                        call.read(
                            view.spec().registry(index),
                            reply -> request.apply(view.spec(), reply))))
        .thenApply(
            parts -> {
              if (parts.stream().anyMatch(part -> part.hits().isEmpty())) {
                require(
                    call, times, parts.stream().map(Rewound::span).reduce(Span::and).orElseThrow());
              }
              call.allowance()
                  .take(
                      parts.stream()
                          .flatMap(part -> part.hits().stream())
                          .mapToLong(Hits::bytes)
                          .sum());
              return parts;
            });
  }

  private static Hits joined(List<Rewound> parts, int query) {
    List<Hits> own = new ArrayList<>(parts.size());
    for (Rewound part : parts) {
      own.add(part.hits().get(query));
    }
    return Hits.join(own);
  }
}
