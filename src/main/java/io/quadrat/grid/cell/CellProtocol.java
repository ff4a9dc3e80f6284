package io.quadrat.grid.cell;

import io.quadrat.clustering.DbscanPart;
import io.quadrat.clustering.GridView;
import io.quadrat.clustering.HeatMap;
import io.quadrat.clustering.Points;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Request;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.index.Colliders;
import io.quadrat.index.ContactTracker;
import io.quadrat.index.Hits;
import io.quadrat.index.Query;
import io.quadrat.index.Selection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a cell is asked, and what it replies. */
public interface CellProtocol {
  /**
   * One round of a registry's changes. Puts come first, then removes.
   *
   * @param previous the version of the last delta for this cell; a cell that is behind it reloads
   * @param crossing whether any collider did more than change within this one cell
   */
  record Delta(
      int registry, long previous, long version, boolean crossing, Colliders put, long[] removed)
      implements Request<Applied> {}

  /**
   * The cell will give no answer that lacks the delta.
   *
   * @param superseded the cell has heard from a later incarnation of the registry
   * @param heapFull the cell's node should get no more data
   */
  record Applied(boolean superseded, boolean heapFull) {}

  /** A batch of queries. */
  record Search(List<Query> queries) implements Request<Found> {}

  /** The hits of each query. */
  record Found(List<Hits> hits, Reading reading) {}

  /**
   * The state that an answer came from. Both arrays go by registry.
   *
   * @param crossings the version of the last delta that had a crossing
   */
  record Reading(long[] versions, long[] crossings) {}

  /**
   * Asks how the contacts that this cell reports have changed.
   *
   * @param since the mark of the last reply, or 0
   */
  record FindContacts(@Nullable Shape region, long since) implements Request<FoundContacts> {}

  /** The changes, or all contacts if the mark was unknown. */
  record FoundContacts(ContactTracker.Changes changes, Reading reading) {}

  /** Copies the selected centres that are in these boxes. */
  record Gather(List<Rect> boxes, Selection selection) implements Request<Points> {}

  /** Labels the points of a path's territory, which holds this cell. */
  record RunDbscan(long id, WorldSpec spec, int path, Selection selection, DbscanPart.Rules rules)
      implements Request<DbscanPart> {}

  /** The caller of a job has left. */
  record CancelJob(long id) implements Request<Ack> {}

  /** Sums this cell's share of a heat map. */
  record SumHeat(long id, Gather points, HeatMap.Frame frame) implements Request<HeatMap> {}

  /** Sums this cell's share of the grid method's map clusters. */
  record SumSquares(long id, Gather points, GridView view) implements Request<GridView.Part> {}

  /** Asks for size and place. */
  record Describe() implements Request<Description> {}

  /** A cell's size and node. */
  record Description(int colliders, String node) {}

  /** Asks how an adaptive cell fares, given the capacity in force. */
  record Survey(int capacity) implements Request<Condition> {}

  /**
   * A cell's size and load.
   *
   * @param busy the share of the time since the last survey that it spent working
   * @param parts the paths that it should be split into, from low to high, or only its own
   */
  record Condition(int colliders, double busy, int[] parts) {}

  /** The cell is no longer in the layout. */
  record Retire() implements Request<Ack> {}
}
