package io.quadrat.grid.registry;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Rect;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.index.collider.Colliders;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.Iterator;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * What a registry remembers about one cell: the delta that it is building, the last version that it
 * sent, and the colliders that lately came in from other cells.
 */
final class CellOutbox {
  /** A query that has run for longer than this starts again. */
  private static final Duration REMEMBER = Duration.ofSeconds(5);

  private final Deque<Arrivals> arrivals = new ArrayDeque<>(0);
  private final Rect area;
  private long lastSent;
  private long forgottenUpTo;
  private int lastSize = 4;
  private @Nullable Draft draft;

  private record Arrivals(long version, long[] ids, Deadline until) {}

  /** The changes of the current round. */
  static final class Draft {
    final Colliders put;
    final LongArrayList removed = new LongArrayList();
    final LongArrayList arrived = new LongArrayList();
    final BitSet moved = new BitSet(0);
    boolean crossing;

    Draft(int capacity) {
      put = new Colliders(capacity);
    }
  }

  /** A cell that is behind this version must reload. */
  CellOutbox(Rect area, long version) {
    this.area = area;
    lastSent = version;
    forgottenUpTo = version;
  }

  Rect area() {
    return area;
  }

  @Nullable Draft draft() {
    return draft;
  }

  Draft begin() {
    draft = new Draft(lastSize + lastSize / 8);
    return draft;
  }

  /** Closes the draft. A collider that left and came back within the round is not removed. */
  Delta finish(int registry, long run, long version, LongPredicate isHere) {
    Draft done = requireNonNull(draft);
    draft = null;
    // Rounds vary in size, so the guess falls slowly.
    lastSize = Math.max(done.put.size(), lastSize - lastSize / 4);
    done.removed.removeIf(isHere);
    forget();
    if (!done.arrived.isEmpty()) {
      arrivals.add(new Arrivals(version, done.arrived.toLongArray(), Deadline.after(REMEMBER)));
    }
    long previous = lastSent;
    lastSent = version;
    return new Delta(
        registry,
        previous,
        version,
        done.crossing,
        done.put,
        done.removed.toLongArray(),
        run,
        done.moved,
        false);
  }

  /** Adds what arrived after a version, or returns false if that is no longer known. */
  boolean arrivedAfter(long version, LongSet out) {
    for (Iterator<Arrivals> latest = arrivals.descendingIterator(); latest.hasNext(); ) {
      Arrivals batch = latest.next();
      if (batch.version <= version) {
        break;
      }
      out.addAll(LongArrayList.wrap(batch.ids));
    }
    return version >= forgottenUpTo;
  }

  void forget() {
    while (!arrivals.isEmpty() && arrivals.getFirst().until.hasPassed()) {
      forgottenUpTo = arrivals.removeFirst().version;
    }
  }
}
