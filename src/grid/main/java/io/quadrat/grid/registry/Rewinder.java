package io.quadrat.grid.registry;

import io.quadrat.geometry.Rect;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.protocol.RegistryProtocol.Recall;
import io.quadrat.grid.protocol.RegistryProtocol.Rewind;
import io.quadrat.grid.protocol.RegistryProtocol.Rewound;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.search.Hits;
import io.quadrat.index.time.History;
import io.quadrat.index.time.Moment;
import it.unimi.dsi.fastutil.doubles.DoubleArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Answers a registry's share of the questions about the past. */
record Rewinder(KeptHistory kept, OwnedColliders owned, Rect bounds, Limits limits) {
  /** So many queries are answered between two looks at the deadline. */
  private static final int QUERIES_A_CHECK = 64;

  Rewound answer(Rewind ask) {
    History history = historyFor(ask.times());
    if (history == null) {
      return new Rewound(kept.span(), List.of());
    }
    // In the order of their times, queries share an index while it is in the cache.
    int[] order = IntStream.range(0, ask.times().length).toArray();
    DoubleArrays.radixSortIndirect(order, ask.times(), true);
    Hits[] answers = new Hits[order.length];
    Moment moment = null;
    long hits = 0;
    long bytes = 0;
    for (int i = 0; i < order.length; i++) {
      double time = ask.times()[order[i]];
      if (moment == null || time != ask.times()[order[i - 1]]) {
        // Each new time may build an index.
        kept.afford();
        moment = history.at(time, owned.size(), owned::index);
      }
      answers[order[i]] = moment.answer(ask.queries().get(order[i]), bounds);
      hits += answers[order[i]].ids().length;
      bytes += answers[order[i]].bytes(ask.queries().get(order[i]));
      if (hits > limits.hits() || bytes > limits.bytesInFlight()) {
        throw hits > limits.hits() ? limits.tooManyHits() : limits.tooManyBytes();
      }
      if (i % QUERIES_A_CHECK == 0) {
        ask.reply().deadline().check();
      }
    }
    kept.afford();
    return new Rewound(kept.span(), Arrays.asList(answers));
  }

  /** Each collider that was there is the one hit of its answer. */
  Rewound recall(Recall ask) {
    History history = historyFor(ask.times());
    List<Hits> answers = new ArrayList<>();
    for (int i = 0; history != null && i < ask.ids().length; i++) {
      Collider then = history.find(ask.ids()[i], ask.times()[i], owned.find(ask.ids()[i]));
      answers.add(
          then == null
              ? Hits.NONE
              : new Hits(1, new long[] {then.id()}, null, Colliders.of(List.of(then))));
    }
    return new Rewound(kept.span(), answers);
  }

  private @Nullable History historyFor(double[] times) {
    return Arrays.stream(times).allMatch(kept.span()::holds) ? kept.get() : null;
  }
}
