package io.quadrat.grid.registry;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.protocol.RegistryProtocol.Covered;
import io.quadrat.grid.protocol.RegistryProtocol.CursorsDue;
import io.quadrat.grid.protocol.RegistryProtocol.PollCursor;
import io.quadrat.grid.protocol.RegistryProtocol.SetCoverage;
import io.quadrat.grid.protocol.RegistryProtocol.WatchDelta;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.cell.RowList;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.time.Mover;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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

  private static final int MANY_STOPS = 50_000;

  /** An id in a cursor's two sets, and its row in a delta. */
  private static final int BYTES_AN_ID = 64;

  private static final int IDS_A_STOP = 2;

  private final ColliderTable table;
  private final Colliders all;
  private final Supplier<Rect> bounds;
  private final Effects effects;
  private final Map<Long, WatchCursor> cursors = new HashMap<>();
  private final RowList found = new RowList();

  private static final class WatchCursor {
    final LongSet held = new LongOpenHashSet();
    LongSet changed = new LongOpenHashSet();
    LongSet followed = new LongOpenHashSet();
    CellIndex tiles = new CellIndex();
    List<Mover> movers = new ArrayList<>();
    long stops;
    boolean ways;
    final Charge memory;
    @Nullable Refusal failure;
    long position;
    long revision;
    long revisionTold = -1;
    boolean whole = true;
    @Nullable Reply<WatchDelta> waiting;
    Deadline answerBy = Deadline.after(LONGEST_WAIT);
    Deadline keep = Deadline.after(ABANDONED);

    WatchCursor(Charge memory) {
      this.memory = memory;
    }

    /** Returns false, and ends at the next poll, if the world cannot afford so many more ids. */
    boolean afford(int more) {
      try {
        memory.resize(
            (long) BYTES_AN_ID
                * ((long) held.size()
                    + changed.size()
                    + 2L * tiles.size()
                    + more
                    + IDS_A_STOP * stops));
      } catch (Refusal tooMuch) {
        failure = tooMuch;
      }
      return failure == null;
    }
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

  boolean exist() {
    return !cursors.isEmpty();
  }

  /** Unlike changes, ways add up until they are published. */
  boolean haveLongWays() {
    return cursors.values().stream().anyMatch(cursor -> cursor.stops > MANY_STOPS);
  }

  boolean wantWays() {
    return !cursors.isEmpty() && cursors.values().stream().anyMatch(cursor -> cursor.ways);
  }

  void moved(List<Mover> movers) {
    for (WatchCursor cursor : cursors.values()) {
      for (int i = 0; cursor.ways && cursor.failure == null && i < movers.size(); i++) {
        found.clear();
        cursor.tiles.search(movers.get(i).box(), found);
        if (found.size() > 0) {
          cursor.movers.add(movers.get(i));
          cursor.stops += movers.get(i).way().stops().size();
        }
      }
      cursor.afford(0);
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
        known != null && known.position == poll.position()
            ? known
            : new WatchCursor(effects.account().charge(Resource.KEPT).establish());
    if (!cursor.equals(known)) {
      close(poll.cursor());
      cursors.put(poll.cursor(), cursor);
    }
    cursor.waiting = poll.reply();
    cursor.answerBy = Deadline.after(LONGEST_WAIT);
    cursor.keep = Deadline.after(ABANDONED);
    effects.schedule(new CursorsDue(), LONGEST_WAIT);
  }

  /** The next delta says whether it was taken. The function finds the rows that touch a tile. */
  void cover(SetCoverage set, Function<Rect, int[]> touching) {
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
    if (tiles == null) {
      return;
    }
    Set<Shape> tilesChanged =
        Sets.symmetricDifference(shapesOf(cursor.tiles.rows()), shapesOf(tiles));
    LongSet followed = new LongOpenHashSet(covered.followed());
    Set<Long> idsChanged = Sets.symmetricDifference(cursor.followed, followed);
    cursor.tiles = new CellIndex();
    cursor.tiles.putAll(tiles);
    cursor.followed = followed;
    cursor.ways = covered.ways();
    for (Shape tile : tilesChanged) {
      recheck(cursor, touching.apply((Rect) tile));
    }
    recheck(cursor, idsChanged.stream().mapToInt(table::find).filter(row -> row >= 0).toArray());
  }

  private void recheck(WatchCursor cursor, int[] rows) {
    int[] changed =
        Arrays.stream(rows)
            .filter(row -> cursor.held.contains(all.id(row)) != wants(cursor, row))
            .toArray();
    if (cursor.afford(changed.length)) {
      Arrays.stream(changed).forEach(row -> cursor.changed.add(all.id(row)));
    }
  }

  private static Set<Shape> shapesOf(Colliders tiles) {
    return IntStream.range(0, tiles.size()).mapToObj(tiles::shape).collect(Collectors.toSet());
  }

  Ack close(long id) {
    WatchCursor cursor = cursors.remove(id);
    if (cursor != null) {
      cursor.memory.close();
    }
    return Ack.DONE;
  }

  /** Answers the polls that have news, or have waited long enough. */
  void publish() {
    for (WatchCursor cursor : cursors.values()) {
      Reply<WatchDelta> waiting = cursor.waiting;
      if (waiting != null && !cursor.afford(0)) {
        cursor.waiting = null;
        waiting.refuse(requireNonNull(cursor.failure));
      } else if (waiting != null
          && (!cursor.changed.isEmpty()
              || !cursor.movers.isEmpty()
              || cursor.revision != cursor.revisionTold
              || cursor.answerBy.hasPassed())) {
        cursor.waiting = null;
        waiting.send(take(cursor));
      }
    }
  }

  void dropAbandoned() {
    List.copyOf(cursors.keySet()).stream()
        .filter(id -> requireNonNull(cursors.get(id)).keep.hasPassed())
        .forEach(this::close);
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
    List.copyOf(cursors.keySet()).forEach(this::close);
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
    List<Mover> movers = cursor.movers;
    cursor.movers = new ArrayList<>();
    cursor.stops = 0;
    return new WatchDelta(
        cursor.position, cursor.revision, whole, put, removed.toLongArray(), bounds.get(), movers);
  }

  private boolean touchesFoundTile(WatchCursor cursor, int row) {
    for (int i = 0; i < found.size(); i++) {
      if (Selection.touches(cursor.tiles.rows().shape(found.get(i)), all, row)) {
        return true;
      }
    }
    return false;
  }

  private boolean wants(WatchCursor cursor, int row) {
    found.clear();
    cursor.tiles.search(all.shape(row).bounds(), found);
    return (touchesFoundTile(cursor, row) || cursor.followed.contains(all.id(row)))
        && Selection.touches(bounds.get(), all, row);
  }
}
