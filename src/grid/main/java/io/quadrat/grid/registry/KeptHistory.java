package io.quadrat.grid.registry;

import static java.util.Objects.requireNonNull;

import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reservation;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.index.time.History;
import io.quadrat.index.time.Span;
import org.jspecify.annotations.Nullable;

/** A registry's history, if its world has one, and the memory that it is charged for. */
final class KeptHistory {
  private final Effects effects;
  private final Limits limits;
  private @Nullable History history;
  private @Nullable Reservation memory;

  KeptHistory(
      WorldSettings settings, History.@Nullable Contents left, Effects effects, Limits limits) {
    this.effects = effects;
    this.limits = limits;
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
      close();
      history = null;
    } else if (history == null) {
      history = new History(settings.history(), settings.geographic());
      memory = effects.reserve();
    } else {
      history.setLength(settings.history());
      afford();
    }
  }

  /**
   * Refuses a write that the history cannot take, and otherwise begins it.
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
    if (time != null && !afford()) {
      history.makeRoom(time);
    }
    if ((time != null
            || changes.put().size() + changes.patches().size() + changes.moved().length > 0)
        && !afford()) {
      throw limits.tooMuchHistory();
    }
    history.begin(time);
  }

  /** Charges what it now takes. Returns false if the world cannot afford that. */
  boolean afford() {
    if (history == null || charge(history)) {
      return true;
    }
    history.dropIndexes();
    return charge(history);
  }

  void close() {
    if (memory != null) {
      memory.close();
    }
  }

  private boolean charge(History kept) {
    try {
      requireNonNull(memory).resize(kept.bytes());
      return true;
    } catch (Refusal tooMuch) {
      return false;
    }
  }
}
