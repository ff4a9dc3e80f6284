package io.quadrat.grid.registry;

import io.quadrat.geometry.Rect;
import io.quadrat.grid.budget.WorldWork;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Reply;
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
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Answers a registry's share of the questions about the past. */
record Rewinder(
    KeptHistory kept, OwnedColliders owned, Rect bounds, Limits limits, WorldWork work) {
  /** A batch's answers so far. It is the way back of the request that goes on with them. */
  private static final class Progress implements Reply<Rewound> {
    final Reply<Rewound> caller;
    final Hits[] answers;

    /** In the order of their times, queries share an index while it is in the cache. */
    final int[] order;

    Duration turn = WorldWork.SHORT_TURN;
    int done;
    long hits;
    long bytes;

    Progress(Rewind ask) {
      caller = ask.reply();
      answers = new Hits[ask.times().length];
      order = IntStream.range(0, answers.length).toArray();
      DoubleArrays.radixSortIndirect(order, ask.times(), true);
    }

    @Override
    public Deadline deadline() {
      return caller.deadline();
    }

    @Override
    public void send(Rewound value) {
      caller.send(value);
    }

    @Override
    public void refuse(Throwable failure) {
      caller.refuse(failure);
    }
  }

  /** A batch that takes long goes on later, behind the messages that are waiting. */
  void answer(Rewind ask, Consumer<Rewind> later) {
    History history = historyFor(ask.times());
    if (history == null) {
      ask.reply().send(new Rewound(kept.span(), List.of()));
      return;
    }
    Progress progress = ask.reply() instanceof Progress begun ? begun : new Progress(ask);
    int before = progress.done;
    try {
      progress.send(
          work.inTurn(progress.deadline(), progress.turn, () -> search(history, ask, progress)));
    } catch (WorldWork.Overrun tooLong) {
      progress.turn = tooLong.nextTurn(progress.done > before);
      later.accept(new Rewind(ask.generation(), ask.queries(), ask.times(), progress));
    } finally {
      kept.afford();
    }
  }

  /** Each collider that was there is the one hit of its answer. */
  Rewound recall(Recall ask) {
    return work.inTurn(ask.reply().deadline(), WorldWork.LONGEST_TURN, () -> find(ask));
  }

  private Rewound search(History history, Rewind ask, Progress progress) {
    Moment moment = null;
    for (; progress.done < progress.order.length; progress.done++) {
      Deadline.checkpoint();
      int place = progress.order[progress.done];
      double time = ask.times()[place];
      if (moment == null || time != ask.times()[progress.order[progress.done - 1]]) {
        // Each new time may build an index.
        kept.afford();
        moment = history.at(time, owned.size(), owned::index);
      }
      Hits answer = moment.answer(ask.queries().get(place), bounds);
      progress.answers[place] = answer;
      progress.hits += answer.ids().length;
      progress.bytes += answer.bytes(ask.queries().get(place));
      limits.requireReplyWithin(progress.hits, progress.bytes);
    }
    return new Rewound(kept.span(), Arrays.asList(progress.answers));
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
