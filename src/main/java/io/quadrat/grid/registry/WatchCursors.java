package io.quadrat.grid.registry;

import io.quadrat.geometry.Rect;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.protocol.RegistryProtocol.Covered;
import io.quadrat.grid.protocol.RegistryProtocol.CursorsDue;
import io.quadrat.grid.protocol.RegistryProtocol.PollCursor;
import io.quadrat.grid.protocol.RegistryProtocol.SetCoverage;
import io.quadrat.grid.protocol.RegistryProtocol.WatchDelta;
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
 * Serves the nodes that have watches. Each node has one cursor, which covers some tiles, and pulls
 * the latest state of what changed there. A cursor holds only ids, so a slow node costs bounded
 * memory and holds no write up.
 */
final class WatchCursors {
  /** A poll is answered after about this long, even with nothing. */
  private static final Duration LONGEST_WAIT = Duration.ofMillis(500);

  private static final Duration ABANDONED = Duration.ofSeconds(10);

  private final ColliderTable table;
  private final Colliders all;
  private final Supplier<Rect> bounds;
  private final Effects effects;
  private final Map<Long, WatchCursor> cursors = new HashMap<>();
  private final Rows found = new Rows();

  private static final class WatchCursor {
    final LongSet held = new LongOpenHashSet();
    LongSet changed = new LongOpenHashSet();
    LongSet followed = new LongOpenHashSet();
    CellIndex tiles = new CellIndex();
    long position;
    long revision;
    long revisionTold = -1;
    boolean whole = true;
    @Nullable Reply<WatchDelta> waiting;
    Deadline answerBy = Deadline.after(LONGEST_WAIT);
    Deadline keep = Deadline.after(ABANDONED);
  }

  WatchCursors(ColliderTable table, Supplier<Rect> bounds, Effects effects) {
    this.table = table;
    this.all = table.rows();
    this.bounds = bounds;
    this.effects = effects;
  }

  void changed(int row) {
    if (!cursors.isEmpty()) {
      for (WatchCursor cursor : cursors.values()) {
        if (cursor.held.contains(all.id(row)) || wants(cursor, row)) {
          cursor.changed.add(all.id(row));
        }
      }
    }
  }

  void removing(int row) {
    for (WatchCursor cursor : cursors.values()) {
      if (cursor.held.contains(all.id(row))) {
        cursor.changed.add(all.id(row));
      } else {
        cursor.changed.remove(all.id(row));
      }
    }
  }

  void poll(PollCursor poll) {
    WatchCursor known = cursors.get(poll.cursor());
    WatchCursor cursor =
        known != null && known.position == poll.position() ? known : new WatchCursor();
    cursors.put(poll.cursor(), cursor);
    cursor.waiting = poll.reply();
    cursor.answerBy = Deadline.after(LONGEST_WAIT);
    cursor.keep = Deadline.after(ABANDONED);
    effects.schedule(new CursorsDue(), LONGEST_WAIT);
  }

  /** The next delta says whether it was taken. */
  void cover(SetCoverage set) {
    set.reply().send(Ack.DONE);
    WatchCursor cursor = cursors.get(set.cursor());
    Covered covered = set.covered();
    Colliders tiles = covered.tiles();
    if (cursor == null
        || covered.revision() <= cursor.revision
        || (tiles == null && cursor.revision == 0)) {
      return;
    }
    cursor.revision = covered.revision();
    if (tiles != null) {
      cursor.tiles = new CellIndex();
      cursor.tiles.putAll(tiles);
      cursor.followed = new LongOpenHashSet(covered.followed());
      for (int row = 0; row < all.size(); row++) {
        if (cursor.held.contains(all.id(row)) != wants(cursor, row)) {
          cursor.changed.add(all.id(row));
        }
      }
    }
  }

  Ack close(long cursor) {
    cursors.remove(cursor);
    return Ack.DONE;
  }

  /** Answers the polls that have news, or have waited long enough. */
  void publish() {
    for (WatchCursor cursor : cursors.values()) {
      Reply<WatchDelta> waiting = cursor.waiting;
      if (waiting != null
          && (!cursor.changed.isEmpty()
              || cursor.revision != cursor.revisionTold
              || cursor.answerBy.hasPassed())) {
        cursor.waiting = null;
        waiting.send(take(cursor));
      }
    }
  }

  void dropAbandoned() {
    cursors.values().removeIf(cursor -> cursor.keep.hasPassed());
    if (!cursors.isEmpty()) {
      effects.schedule(new CursorsDue(), LONGEST_WAIT);
    }
  }

  /** Their nodes start them afresh. */
  void closeAll(Refusal reason) {
    cursors.values().stream()
        .map(cursor -> cursor.waiting)
        .filter(Objects::nonNull)
        .forEach(reply -> reply.refuse(reason));
    cursors.clear();
  }

  private WatchDelta take(WatchCursor cursor) {
    Colliders put = new Colliders(cursor.changed.size());
    LongArrayList removed = new LongArrayList();
    cursor.changed.forEach(
        id -> {
          int row = table.find(id);
          if (row >= 0 && wants(cursor, row)) {
            cursor.held.add(id);
            put.add(all, row);
          } else if (cursor.held.remove(id)) {
            removed.add(id);
          }
        });
    cursor.changed = new LongOpenHashSet();
    cursor.position = ThreadLocalRandom.current().nextLong() | 1;
    cursor.revisionTold = cursor.revision;
    boolean whole = cursor.whole && cursor.revision > 0;
    cursor.whole &= !whole;
    return new WatchDelta(
        cursor.position, cursor.revision, whole, put, removed.toLongArray(), bounds.get());
  }

  private boolean wants(WatchCursor cursor, int row) {
    found.clear();
    cursor.tiles.search(all.shape(row).bounds(), found);
    return (found.size() > 0 || cursor.followed.contains(all.id(row)))
        && Selection.touches(bounds.get(), all, row);
  }
}
