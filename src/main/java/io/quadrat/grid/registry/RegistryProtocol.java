package io.quadrat.grid.registry;

import io.quadrat.geometry.Shape;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Request;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.index.Colliders;
import io.quadrat.index.Selection;
import io.quadrat.index.Territory;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a registry is asked, and what it replies. A generation other than its own is refused as
 * stale.
 */
public interface RegistryProtocol {
  /** Applies a batch. */
  record Write(long generation, Changes changes) implements Request<Written> {}

  /**
   * A batch was applied.
   *
   * @param settled every cell has this version; 0 if the registry stopped before it could tell, and
   *     the write then holds only once its successor has acknowledged another
   */
  record Written(Report report, long settled) {}

  /** Refuses if a key has the id of another key. */
  record CheckKeys(long generation, long[] ids, List<String> keys) implements Request<Ack> {}

  /**
   * Gives those of the ids that exist and are selected, from the first on, up to about so many
   * bytes.
   */
  record Lookup(long generation, long[] ids, Selection selection, int bytes)
      implements Request<Looked> {}

  /** Colliders, and how many of the ids were looked at. */
  record Looked(Colliders colliders, int done) {}

  /** Lists the ids of a selection. */
  record Select(long generation, Selection selection) implements Request<Selected> {}

  /** Ids in no order. */
  record Selected(long[] ids) {}

  /** Counts all colliders. */
  record Count(long generation) implements Request<Counted> {}

  /** A number of colliders, and the registry's version. */
  record Counted(long count, long version) {}

  /** Copies the selected colliders that are within the bounds. */
  record Copy(long generation, Selection selection) implements Request<Looked> {}

  /** A cell asks for its slice. */
  record LoadSlice(long epoch, int path) implements Request<Slice> {}

  /** A registry's colliders in one cell. */
  record Slice(long version, Colliders colliders, Territory territory, WorldSettings settings) {}

  /** Asks what has entered these cells since a query read them at these versions. */
  record Recheck(long generation, int[] cells, long[] versions) implements Request<Latecomers> {}

  /** Colliders that a query may have missed, as they are now. */
  record Latecomers(Colliders colliders, long settled) {}

  /**
   * Says what a node's watches need to see.
   *
   * @param aim rises with each request; the next update carries it
   * @param tiles null keeps the tiles and the followed ids as they are
   */
  record Aim(long tap, long aim, @Nullable Colliders tiles, long[] followed)
      implements Request<Ack> {}

  /**
   * Waits for a tap's next update. A cursor other than the last one given starts the tap afresh.
   */
  record Poll(long tap, long cursor) implements Request<Tapped> {}

  /**
   * The latest state of what has changed within a tap's tiles.
   *
   * @param aim 0 if the tap is new, and has yet to be aimed
   * @param whole whether this replaces all that came before
   */
  record Tapped(
      long cursor, long aim, boolean whole, Colliders put, long[] removed, Shape bounds) {}

  /** The node has no watches left. */
  record Untap(long tap) implements Request<Ack> {}

  /** The world has a new generation with the same registries. */
  record Adopt(WorldSpec spec) implements Request<Ack> {}

  /** Saves all. This incarnation then takes no more writes, and ends at the call's deadline. */
  record Freeze() implements Request<Frozen> {}

  /** The stored data is complete for as long as this is the latest incarnation. */
  record Frozen(long incarnation) {}

  /** The world's data is gone. */
  record Drop() implements Request<Ack> {}
}
