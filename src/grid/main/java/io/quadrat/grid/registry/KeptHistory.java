package io.quadrat.grid.registry;

import static java.util.Objects.requireNonNull;

import io.quadrat.grid.budget.Account;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.Room;
import io.quadrat.index.time.History;
import io.quadrat.index.time.Span;
import org.jspecify.annotations.Nullable;

/** A registry's history, if its world has one, and the memory that it is charged for. */
final class KeptHistory {
  private static final int BYTES_A_MOVE = 24;

  private final Charge memory;
  private @Nullable History history;

  KeptHistory(WorldSettings settings, History.@Nullable Contents left, Account account) {
    memory = account.charge(Resource.KEPT).establish();
    adopt(settings);
    if (history != null && left != null) {
      history.restore(left);
      afford();
    }
  }

  /** Null in a world without history. */
  @Nullable History get() {
    return history;
  }

  Span span() {
    return history == null ? Span.NONE : history.span();
  }

  void adopt(WorldSettings settings) {
    if (settings.history() == 0) {
      history = null;
    } else if (history == null) {
      history = new History(settings.history(), settings.geographic());
    } else {
      history.setLength(settings.history());
    }
    afford();
  }

  /** Refuses a write that the history cannot take. */
  void requireRoom(Room room) {
    Double time = room.time();
    if (history == null || (time == null && room.rows() == 0) || afford(room.rows())) {
      return;
    }
    if (time != null && time >= span().to()) {
      history.makeRoom(time);
    }
    memory.resize(bytesWith(room.rows()));
  }

  /**
   * Begins a write, or refuses one whose time has passed.
   *
   * @param alone whether this is the world's only registry. Among several the coordinator has
   *     checked the time, so only a race makes it late.
   */
  void begin(Changes changes, boolean alone) {
    if (history == null) {
      return;
    }
    Double time = changes.time();
    if (time != null && time < span().to()) {
      throw alone
          ? Changes.backward(time, span())
          : Refusal.unavailable(
              "a write with a later time overtook this one, which may have been applied in part");
    }
    history.begin(time);
  }

  /** Charges what it now takes. If the world cannot afford that, the next write is refused. */
  void afford() {
    if (!afford(0)) {
      memory.force(bytesWith(0));
    }
  }

  void close() {
    memory.close();
  }

  private boolean afford(int rows) {
    if (memory.tryResize(bytesWith(rows))) {
      return true;
    }
    requireNonNull(history).dropIndexes();
    return memory.tryResize(bytesWith(rows));
  }

  private long bytesWith(int rows) {
    return history == null
        ? 0
        : history.bytes() + history.bytesToTrack(rows) + (long) BYTES_A_MOVE * rows;
  }
}
