package io.quadrat.grid.registry;

import io.quadrat.geometry.Region;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.index.search.Searcher;
import io.quadrat.index.tree.Territory;
import io.quadrat.work.Deadline;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Finds a registry's colliders by place. Most registries are never asked that, so the index is made
 * on first use, and dropped when it has not been used for a while.
 */
final class PlaceIndex {
  private static final Duration KEEP = Duration.ofMinutes(5);

  private final ColliderTable table;
  private @Nullable CellIndex index;
  private Deadline keep = Deadline.after(Duration.ZERO);

  PlaceIndex(ColliderTable table) {
    this.table = table;
  }

  void changed(int row, boolean added) {
    if (index != null) {
      index.changed(row, added);
    }
  }

  void removing(int row) {
    if (index != null) {
      index.removing(row);
    }
  }

  /** The rows that touch a region. */
  int[] touching(Region region) {
    return new Searcher(index(), Territory.EVERYWHERE).touching(region).toArray();
  }

  CellIndex index() {
    index = index == null ? new CellIndex(table) : index;
    keep = Deadline.after(KEEP);
    return index;
  }

  /** Drops the index if it is no longer used, and returns about the bytes that it takes. */
  long trim() {
    index = keep.hasPassed() ? null : index;
    return index == null ? 0 : (long) HeapSizes.IN_GRID * table.size();
  }

  long steps() {
    return index == null ? 0 : index.steps();
  }
}
