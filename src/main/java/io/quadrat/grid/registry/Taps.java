package io.quadrat.grid.registry;

import io.quadrat.geometry.Rect;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.registry.RegistryProtocol.Aim;
import io.quadrat.grid.registry.RegistryProtocol.Poll;
import io.quadrat.grid.registry.RegistryProtocol.Tapped;
import io.quadrat.index.CellIndex;
import io.quadrat.index.ColliderTable;
import io.quadrat.index.Colliders;
import io.quadrat.index.Rows;
import io.quadrat.index.Selection;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Feeds the nodes that have watches. Each node has one tap, aimed at some tiles, and pulls the
 * latest state of what changed there. A tap holds only ids, so a slow node costs bounded memory and
 * holds no write up.
 */
final class Taps {
  /** A poll is answered after about this long, even with nothing. */
  static final Duration LONGEST_WAIT = Duration.ofMillis(500);

  private static final Duration ABANDONED = Duration.ofSeconds(10);

  private final ColliderTable table;
  private final Colliders all;
  private final Supplier<Rect> bounds;
  private final Map<Long, Tap> taps = new HashMap<>();
  private final Rows found = new Rows();

  private static final class Tap {
    final LongSet held = new LongOpenHashSet();
    LongSet changed = new LongOpenHashSet();
    LongSet followed = new LongOpenHashSet();
    CellIndex tiles = new CellIndex();
    long cursor;
    long aim;
    long aimTold = -1;
    boolean whole = true;
    @Nullable Reply<Tapped> waiting;
    Deadline answerBy = Deadline.after(LONGEST_WAIT);
    Deadline keep = Deadline.after(ABANDONED);
  }

  Taps(ColliderTable table, Supplier<Rect> bounds) {
    this.table = table;
    this.all = table.rows();
    this.bounds = bounds;
  }

  void changed(int row) {
    if (!taps.isEmpty()) {
      for (Tap tap : taps.values()) {
        if (tap.held.contains(all.id(row)) || wants(tap, row)) {
          tap.changed.add(all.id(row));
        }
      }
    }
  }

  void removing(int row) {
    for (Tap tap : taps.values()) {
      if (tap.held.contains(all.id(row))) {
        tap.changed.add(all.id(row));
      } else {
        tap.changed.remove(all.id(row));
      }
    }
  }

  void poll(Poll poll, Reply<Tapped> reply) {
    Tap known = taps.get(poll.tap());
    Tap tap = known != null && known.cursor == poll.cursor() ? known : new Tap();
    taps.put(poll.tap(), tap);
    tap.waiting = reply;
    tap.answerBy = Deadline.after(LONGEST_WAIT);
    tap.keep = Deadline.after(ABANDONED);
  }

  void aim(Aim aim) {
    Tap tap = taps.get(aim.tap());
    Colliders tiles = aim.tiles();
    if (tap == null || aim.aim() <= tap.aim || (tiles == null && tap.aim == 0)) {
      return;
    }
    tap.aim = aim.aim();
    if (tiles != null) {
      tap.tiles = new CellIndex();
      tap.tiles.putAll(tiles);
      tap.followed = new LongOpenHashSet(aim.followed());
      for (int row = 0; row < all.size(); row++) {
        if (tap.held.contains(all.id(row)) != wants(tap, row)) {
          tap.changed.add(all.id(row));
        }
      }
    }
  }

  void remove(long tap) {
    taps.remove(tap);
  }

  /** Answers the polls that have news, or have waited long enough. */
  void publish() {
    for (Tap tap : taps.values()) {
      Reply<Tapped> waiting = tap.waiting;
      if (waiting != null
          && (!tap.changed.isEmpty() || tap.aim != tap.aimTold || tap.answerBy.hasPassed())) {
        tap.waiting = null;
        waiting.send(take(tap));
      }
    }
  }

  /** Returns whether any tap is left. */
  boolean dropAbandoned() {
    taps.values().removeIf(tap -> tap.keep.hasPassed());
    return !taps.isEmpty();
  }

  /** Ends all taps. Their nodes start them afresh. */
  void close(Refusal reason) {
    taps.values().stream()
        .map(tap -> tap.waiting)
        .filter(Objects::nonNull)
        .forEach(reply -> reply.refuse(reason));
    taps.clear();
  }

  private Tapped take(Tap tap) {
    Colliders put = new Colliders(tap.changed.size());
    LongArrayList removed = new LongArrayList();
    tap.changed.forEach(
        id -> {
          int row = table.find(id);
          if (row >= 0 && wants(tap, row)) {
            tap.held.add(id);
            put.add(all, row);
          } else if (tap.held.remove(id)) {
            removed.add(id);
          }
        });
    tap.changed = new LongOpenHashSet();
    tap.cursor = ThreadLocalRandom.current().nextLong() | 1;
    tap.aimTold = tap.aim;
    boolean whole = tap.whole && tap.aim > 0;
    tap.whole &= !whole;
    return new Tapped(tap.cursor, tap.aim, whole, put, removed.toLongArray(), bounds.get());
  }

  private boolean wants(Tap tap, int row) {
    found.clear();
    tap.tiles.search(all.shape(row).bounds(), found);
    return (found.size() > 0 || tap.followed.contains(all.id(row)))
        && Selection.touches(bounds.get(), all, row);
  }
}
