package io.quadrat.grid.registry;

import io.quadrat.geometry.Rect;
import io.quadrat.grid.budget.WorldWork;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.protocol.RegistryProtocol.Recall;
import io.quadrat.grid.protocol.RegistryProtocol.Rewind;
import io.quadrat.grid.protocol.RegistryProtocol.Rewound;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.search.Hits;
import io.quadrat.index.time.History;
import io.quadrat.index.time.Moment;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.doubles.DoubleArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Answers a registry's share of the questions about the past. */
record Rewinder(
    KeptHistory kept, OwnedColliders owned, Rect bounds, Limits limits, WorldWork work) {

  /** A batch that takes long is cut, and the registry gets the rest as a request of its own. */
  void answer(Rewind ask, Consumer<Rewind> later) {
    History history = historyFor(ask.times());
    if (history == null) {
      ask.reply().send(new Rewound(kept.span(), List.of()));
      return;
    }
    Hits[] answers = new Hits[ask.times().length];
    try {
      work.inTurn(
          ask.reply().deadline(), WorldWork.LONGEST_TURN, () -> search(history, ask, answers));
      ask.reply().send(new Rewound(kept.span(), Arrays.asList(answers)));
    } catch (WorldWork.Overrun tooLong) {
      int[] rest = IntStream.range(0, answers.length).filter(i -> answers[i] == null).toArray();
      if (rest.length == answers.length) {
        throw tooLong;
      }
      later.accept(
          new Rewind(
              ask.generation(),
              Arrays.stream(rest).mapToObj(ask.queries()::get).toList(),
              Arrays.stream(rest).mapToDouble(i -> ask.times()[i]).toArray(),
              ask.reply().<Rewound>from(more -> joined(answers, rest, more))));
    } finally {
      kept.afford();
    }
  }

  private Ack search(History history, Rewind ask, Hits[] answers) {
    // In the order of their times, queries share an index while it is in the cache.
    int[] order = IntStream.range(0, answers.length).toArray();
    DoubleArrays.radixSortIndirect(order, ask.times(), true);
    Moment moment = null;
    long hits = 0;
    long bytes = 0;
    for (int i = 0; i < order.length; i++) {
      Deadline.checkpoint();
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
    }
    return Ack.DONE;
  }

  private static Rewound joined(Hits[] answers, int[] places, Rewound more) {
    for (int i = 0; i < more.hits().size(); i++) {
      answers[places[i]] = more.hits().get(i);
    }
    return more.hits().isEmpty() ? more : new Rewound(more.span(), Arrays.asList(answers));
  }

  /** Each collider that was there is the one hit of its answer. */
  Rewound recall(Recall ask) {
    return work.inTurn(ask.reply().deadline(), WorldWork.LONGEST_TURN, () -> find(ask));
  }

  private Rewound find(Recall ask) {
    History history = historyFor(ask.times());
    List<Hits> answers = new ArrayList<>();
    for (int i = 0; history != null && i < ask.ids().length; i++) {
      Deadline.checkpoint();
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
