package io.quadrat.grid.protocol;

import io.quadrat.clustering.DbscanPart;
import io.quadrat.clustering.GridView;
import io.quadrat.clustering.HeatMap;
import io.quadrat.clustering.Points;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Request;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Keys;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.contact.ContactTracker;
import io.quadrat.index.search.HitList;
import io.quadrat.index.search.Query;
import io.quadrat.index.time.Mover;
import io.quadrat.index.time.Passes;
import io.quadrat.work.Deadline;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** All that a cell receives, and what it replies. */
public interface CellProtocol {
  /** A message for a cell. */
  sealed interface Command {}

  /** What others may ask. */
  sealed interface Call extends Command, Request {}

  /** What the cell's own futures and timers, and sharding, tell it. */
  sealed interface Event extends Command {}

  /** Brings the cell up to date with one round of a registry. */
  record Apply(Delta delta, Reply<Applied> reply) implements Call {}

  /** Answers a batch of queries. */
  record Search(List<Query> queries, Reply<Found> reply) implements Call {}

  /**
   * Asks how the contacts that this cell reports have changed.
   *
   * @param since the mark of the last reply, or 0
   */
  record FindContacts(@Nullable Shape region, long since, boolean keys, Reply<FoundContacts> reply)
      implements Call {}

  /** Asks which of these movers pass through each other, or through the cell's other colliders. */
  record FindPasses(List<Mover> movers, @Nullable Shape region, Reply<Passes.Found> reply)
      implements Call {}

  /** Copies centres, for another cell's job. */
  record Gather(Centres centres, Reply<Points> reply) implements Call {}

  /** Labels the points of a path's territory, which holds this cell. */
  record RunDbscan(
      long job,
      WorldSpec spec,
      int path,
      Selection selection,
      DbscanPart.Rules rules,
      Reply<DbscanPart> reply)
      implements Call {}

  /** Sums this cell's share of a heat map. */
  record SumHeat(long job, Centres centres, HeatMap.Frame frame, Reply<HeatMap> reply)
      implements Call {}

  /** Sums this cell's share of the grid method's map clusters. */
  record SumSquares(long job, Centres centres, GridView view, Reply<GridView.Part> reply)
      implements Call {}

  /** The caller of a job has left. Only a node of 1.1 sends this. */
  record CancelJob(long job, Reply<Ack> reply) implements Call {}

  /** Asks for size and place. */
  record Describe(Reply<Description> reply) implements Call {}

  /** Asks how an adaptive cell fares, given the capacity in force. */
  record Survey(int capacity, Reply<Condition> reply) implements Call {}

  /** The cell is no longer in the layout. */
  record Retire(Reply<Ack> reply) implements Call {}

  /** A registry has sent its slice. */
  record SliceLoaded(int registry, RegistryProtocol.Slice slice) implements Event {}

  /** A registry has not. */
  record SliceFailed(Refusal cause) implements Event {}

  /** A job waits for a copy of its points. */
  record JobDue(Centres centres, Deadline deadline, CompletableFuture<Colliders> copy)
      implements Event {}

  /** No call has come for a while. */
  record Idle() implements Event {}

  /** The world has said whether it is still in use. */
  record UsageKnown(boolean used) implements Event {}

  /** The cell is moving or being put away. */
  record Stop() implements Event {}

  /**
   * One round of a registry's changes. Puts come first, then removes.
   *
   * @param previous the version of the last delta for this cell; a cell that is behind it reloads
   * @param crossing whether any collider did more than change within this one cell
   * @param run random for each start of the registry. A database that has lost commits can give two
   *     starts the same versions.
   * @param moved the rows that differ only in their centres from what the cell has
   * @param brief whether those are bare points. See {@link BriefDeltas}.
   */
  record Delta(
      int registry,
      long previous,
      long version,
      boolean crossing,
      Colliders put,
      long[] removed,
      long run,
      BitSet moved,
      boolean brief) {
    public Delta(
        int registry,
        long previous,
        long version,
        boolean crossing,
        Colliders put,
        long[] removed,
        long run) {
      this(registry, previous, version, crossing, put, removed, run, new BitSet(0), false);
    }

    public Delta(
        int registry,
        long previous,
        long version,
        boolean crossing,
        Colliders put,
        long[] removed) {
      this(registry, previous, version, crossing, put, removed, 0);
    }
  }

  /**
   * The cell will give no answer that lacks the delta.
   *
   * @param superseded the cell has heard from a later incarnation of the registry
   * @param heapFull the cell's world may get no more data on its node
   */
  record Applied(boolean superseded, boolean heapFull) {}

  /** The hits of each query. */
  record Found(HitList hits, Reading reading) {}

  /**
   * The state that an answer came from. Both arrays go by registry.
   *
   * @param crossings the version of the last delta that had a crossing
   */
  record Reading(long[] versions, long[] crossings) {}

  /** The changes, or all contacts if the mark was unknown. */
  record FoundContacts(ContactTracker.Changes changes, Keys keys, Reading reading) {}

  /** The selected colliders whose centres are in these boxes. */
  record Centres(List<Rect> boxes, Selection selection) {}

  /** A cell's size and node. */
  record Description(int colliders, String node) {}

  /**
   * A cell's size and load.
   *
   * @param busy the share of the time since the last survey that it spent working
   * @param parts the paths that it should be split into, from low to high, or only its own
   */
  record Condition(int colliders, double busy, int[] parts) {}
}
