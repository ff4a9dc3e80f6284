package io.quadrat.grid.protocol;

import io.quadrat.geometry.Rect;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Request;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.grid.store.Claim;
import io.quadrat.grid.store.Save;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import io.quadrat.index.time.Mover;
import io.quadrat.index.time.Span;
import io.quadrat.index.tree.Territory;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * All that a registry receives, and what it replies. A generation other than its own is refused as
 * stale.
 */
public interface RegistryProtocol {
  /** A message for a registry. */
  sealed interface Command {}

  /** What others may ask. */
  sealed interface Call extends Command, Request {}

  /** What the registry's own futures and timers, and sharding, tell it. */
  sealed interface Event extends Command {}

  /** Applies a batch. */
  record Write(long generation, Changes changes, WriteStamp stamp, Reply<Written> reply)
      implements Call {}

  /**
   * Refuses if a key has the id of another key. With a room, it holds that for the write that
   * follows.
   */
  record CheckWrite(
      long generation, long[] ids, List<String> keys, @Nullable Room room, Reply<Ack> reply)
      implements Call {}

  /** Refuses if a write of these changes would be refused for one of its patches. */
  record CheckPatches(long generation, Changes changes, Reply<Ack> reply) implements Call {}

  /**
   * Gives those of the ids that exist and are selected, from the first on, up to about so many
   * bytes.
   */
  record Lookup(long generation, long[] ids, Selection selection, int bytes, Reply<Looked> reply)
      implements Call {}

  /** Answers each query as of its time. */
  record Rewind(long generation, List<Query> queries, double[] times, Reply<Rewound> reply)
      implements Call {}

  /** Gives each collider as it was at its time. */
  record Recall(long generation, long[] ids, double[] times, Reply<Rewound> reply)
      implements Call {}

  /** Lists the ids of a selection. */
  record Select(long generation, Selection selection, Reply<Selected> reply) implements Call {}

  /** Counts all colliders. */
  record Count(long generation, Reply<Counted> reply) implements Call {}

  /** Asks for all colliders as they are at one moment, with those outside the bounds. */
  record CopyAll(long generation, Reply<Looked> reply) implements Call {}

  /** Copies the selected colliders that are within the bounds. */
  record Copy(long generation, Selection selection, Reply<Looked> reply) implements Call {}

  /** A cell asks for its slice. */
  record LoadSlice(long epoch, int path, Reply<Slice> reply) implements Call {}

  /** Asks what has entered these cells since a query read them at these versions. */
  record Recheck(long generation, int[] cells, long[] versions, Reply<Latecomers> reply)
      implements Call {}

  /**
   * Waits for a watch cursor's next delta. A position other than the last one given starts it
   * afresh.
   */
  record PollCursor(long cursor, long position, Reply<WatchDelta> reply) implements Call {}

  /** Says what a node's watches need to see. */
  record SetCoverage(long cursor, Covered covered, Reply<Ack> reply) implements Call {}

  /** The node has no watches left. */
  record CloseCursor(long cursor, Reply<Ack> reply) implements Call {}

  /** Asks whether the copies of its shapes would fit under another layout. */
  record Weigh(WorldSpec spec, Reply<Weighed> reply) implements Call {}

  /** The world has a new generation with the same registries. */
  record Adopt(WorldSpec spec, Reply<Ack> reply) implements Call {}

  /**
   * Saves all. This incarnation then takes no more writes, and ends at the deadline of the last
   * such call.
   *
   * @param emptying whether the colliders are about to go, so that all visits end first
   */
  record Freeze(boolean emptying, Reply<Frozen> reply) implements Call {
    public Freeze(Reply<Frozen> reply) {
      this(false, reply);
    }
  }

  /** Saves the events of all that has been acknowledged. */
  record Flush(long generation, Reply<Ack> reply) implements Call {}

  /**
   * Another registry's zones have changed. The reply comes once the visitors here have their
   * events.
   */
  record ZonesChanged(int registry, Reply<Ack> reply) implements Call {}

  /**
   * Asks for the colliders on some layers, as far as they differ from a version that the caller
   * has.
   */
  record FetchZones(int layers, long run, long version, Reply<ZoneDelta> reply) implements Call {}

  /** The world's data is gone. */
  record Drop(Reply<Ack> reply) implements Call {}

  /**
   * A call for the only cell of a small world, which its registry holds. It never leaves the node.
   */
  record ForCell(Address.OfCell cell, CellProtocol.Call call) implements Command, Request {
    @Override
    public Reply<?> reply() {
      return call.reply();
    }
  }

  /** A job of that cell waits for its points. */
  record CellJobDue(CellProtocol.JobDue job) implements Event {}

  /** The database has handed the registry over, with its colliders. */
  record Claimed(Claim claim) implements Event {}

  /** It has not. The cause is STALE if the world is gone. */
  record ClaimFailed(Refusal cause) implements Event {}

  /** The writes that were in the mailbox have all joined the round. */
  record RoundGathered() implements Event {}

  /**
   * Some cells have acknowledged their deltas, and some have taken long without.
   *
   * @param unreadable set if a node of another release could not read one
   */
  record Delivered(
      Map<Address.OfCell, CellProtocol.Applied> applied,
      Set<Address.OfCell> late,
      @Nullable Refusal unreadable)
      implements Event {}

  /** The slice requests that were in the mailbox have all been noted. */
  record SlicesDue() implements Event {}

  /** It is time to save what is unsaved. */
  record SaveDue() implements Event {}

  /** A save has been committed, or was fenced off. */
  record Saved(Save.Outcome outcome) implements Event {}

  /** A save may or may not have been committed. */
  record SaveFailed(Refusal cause) implements Event {}

  /** Another registry has answered ZonesChanged. */
  record ZonesTold() implements Event {}

  /** Another registry has answered FetchZones. */
  record ZonesFetched(int registry, int layers, ZoneDelta delta) implements Event {}

  /** It is time for more visitors to catch up with the zones. */
  record ReviewDue() implements Event {}

  /** It is time to look for colliders that have outlived their time, and for dwells. */
  record ExpiryDue() implements Event {}

  /** It is time to answer the polls that have waited long, and to drop abandoned cursors. */
  record CursorsDue() implements Event {}

  /** The last save, or the history, takes so long that the node must take it over. */
  record LastSaveOverdue() implements Event {}

  /** The registry has waited for its last save as long as it can, or need. */
  record LastSaveOver() implements Event {}

  /** Whoever froze the registry has stopped waiting. */
  record FreezeOver() implements Event {}

  /** The database is back after an outage, in which it may have lost commits. */
  record CheckStored() implements Event {}

  /** No call has come for a while. */
  record Idle() implements Event {}

  /** The world has said whether it is still in use. */
  record UsageKnown(boolean used) implements Event {}

  /** The registry is moving or being put away. */
  record Stop() implements Event {}

  /**
   * A batch was applied.
   *
   * @param settled every cell has this version; 0 if the registry stopped before it could tell, and
   *     the write then holds only once its successor has acknowledged another
   */
  record Written(Report report, long settled) {}

  /** Colliders, and how many of the ids were looked at. */
  record Looked(Colliders colliders, int done) {}

  /** An answer for each question, or none if the span of the history lacks any of their times. */
  record Rewound(Span span, List<Hits> hits) {}

  /** Ids in no order. */
  record Selected(long[] ids) {}

  /**
   * A number of colliders, and the registry's version.
   *
   * @param overweight the copies that the layout makes do not fit, so it takes no writes and fills
   *     no cells
   * @param keyed false only if no collider has a key
   * @param shared how many of the count are still those of its snapshot
   * @param writes how many this incarnation has applied. Those outside the bounds make no version.
   */
  record Counted(
      long count,
      long version,
      boolean overweight,
      Span span,
      boolean keyed,
      long shared,
      long writes) {}

  /** Whether a layout fits. */
  record Weighed(boolean fits) {}

  /** A registry's colliders in one cell. */
  record Slice(
      long version, Colliders colliders, Territory territory, WorldSettings settings, long run) {
    public Slice(long version, Colliders colliders, Territory territory, WorldSettings settings) {
      this(version, colliders, territory, settings, 0);
    }
  }

  /** Colliders that a query may have missed, as they are now. */
  record Latecomers(Colliders colliders, long settled) {}

  /**
   * The tiles and ids that a watch cursor covers.
   *
   * @param revision rises with each request; the next delta carries it
   * @param tiles null keeps the tiles and the followed ids as they are
   * @param ways whether the deltas should have the ways that reach the tiles
   */
  record Covered(long revision, @Nullable Colliders tiles, long[] followed, boolean ways) {}

  /**
   * The latest state of what has changed within a cursor's coverage.
   *
   * @param revision of the coverage; 0 if the cursor is new, and has none yet
   * @param whole whether this replaces all that came before
   */
  record WatchDelta(
      long position,
      long revision,
      boolean whole,
      Colliders put,
      long[] removed,
      Rect bounds,
      List<Mover> movers) {}

  /**
   * The latest state of a registry's zones that have changed.
   *
   * @param run versions of different runs cannot be compared
   * @param whole whether these are all its zones
   */
  record ZoneDelta(long run, long version, boolean whole, Colliders put, long[] removed) {}

  /** The stored data is complete for as long as this is the latest incarnation. */
  record Frozen(long incarnation) {}
}
