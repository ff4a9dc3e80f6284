package io.quadrat.grid.registry;

import com.google.common.primitives.Longs;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.HeapSizes;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What one cell has yet to acknowledge. It has one delta on its way, so that none overtakes
 * another. Later ones wait behind that as one, which holds only the last state of each collider.
 */
final class CellLag {
  private final Delta sent;

  /** The versions of the earliest changes in what is sent, and in what waits. */
  private final long since;

  private long waitingSince = Long.MAX_VALUE;

  /** Whether what is sent has taken long, and whether the delta before it did. */
  private boolean late;

  private boolean wasLate;

  private @Nullable LongSet sentIds;
  private @Nullable Waiting waiting;

  private static final class Waiting {
    final ColliderTable put = new ColliderTable();
    final LongSet removed = new LongOpenHashSet();
    long version;
    boolean crossing;
  }

  CellLag(Delta sent, long since) {
    this.sent = sent;
    this.since = since;
  }

  Delta sent() {
    return sent;
  }

  long since() {
    return since;
  }

  void markLate() {
    late = true;
  }

  boolean isSlow() {
    return late || wasLate;
  }

  void append(Delta delta) {
    Waiting all = Objects.requireNonNullElseGet(waiting, Waiting::new);
    waiting = all;
    waitingSince = Math.min(waitingSince, delta.version());
    all.version = delta.version();
    all.crossing |= delta.crossing();
    for (int row = 0; row < delta.put().size(); row++) {
      all.put.put(delta.put(), row);
      all.removed.remove(delta.put().id(row));
    }
    for (long id : delta.removed()) {
      int row = all.put.find(id);
      if (row >= 0) {
        all.put.remove(row);
      }
      all.removed.add(id);
    }
  }

  /** What is left once the cell has acknowledged what was sent. */
  @Nullable CellLag rest() {
    Waiting all = waiting;
    if (all == null) {
      return null;
    }
    CellLag rest =
        new CellLag(
            new Delta(
                sent.registry(),
                sent.version(),
                all.version,
                all.crossing,
                all.put.rows(),
                all.removed.toLongArray(),
                sent.run(),
                new BitSet(0),
                false),
            waitingSince);
    rest.wasLate = late;
    return rest;
  }

  /** Whether the cell may lack a change of one of these colliders, from a version or before. */
  boolean lacks(long[] ids, long version) {
    if (since > version) {
      return false;
    }
    if (sentIds == null) {
      sentIds = new LongOpenHashSet(Longs.concat(sent.put().ids(), sent.removed()));
    }
    Waiting later = waitingSince > version ? null : waiting;
    for (long id : ids) {
      if (sentIds.contains(id)
          || (later != null && (later.put.find(id) >= 0 || later.removed.contains(id)))) {
        return true;
      }
    }
    return false;
  }

  /** The heap of what waits. */
  long bytes() {
    return waiting == null
        ? 0
        : (long) HeapSizes.IN_TABLE * (waiting.put.size() + waiting.removed.size());
  }
}
