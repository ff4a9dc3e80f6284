package io.quadrat.index.cell;

import io.quadrat.geometry.Rect;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.index.collider.Keys;
import org.jspecify.annotations.Nullable;

/** Colliders and their index, for many worlds to start from. Immutable and thread-safe. */
public final class Snapshot implements ColliderTable.Base {
  final SizeClass[] grids;
  private final ColliderTable table;
  private final long[] expiring;
  private final boolean keyed;
  private final @Nullable Rect box;

  /** Takes the table over. */
  public Snapshot(ColliderTable table) {
    this.table = table;
    Colliders all = table.rows();
    grids = new CellIndex(table).gridsToShare();
    expiring =
        table
            .allRows()
            .filter(row -> all.attributes(row).ttlMillis() > 0)
            .mapToLong(all::id)
            .toArray();
    keyed = Keys.any(all);
    box = table.allRows().mapToObj(row -> all.shape(row).bounds()).reduce(Rect::union).orElse(null);
  }

  @Override
  public ColliderTable table() {
    return table;
  }

  /** The ids of those with a time to live. */
  public long[] expiring() {
    return expiring;
  }

  public boolean hasKeys() {
    return keyed;
  }

  public boolean isWithin(Rect bounds) {
    return box == null || bounds.covers(box);
  }

  /** About the heap that one with these colliders takes. */
  public static long bytes(ColliderTable table) {
    return 2000
        + (long) HeapSizes.INDEXED * table.size()
        + table.objectBytes()
        + table.vertexBytes();
  }
}
