package io.quadrat.grid.registry;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.grid.protocol.RegistryProtocol.Looked;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.collider.ByteSizes;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.search.Searcher;
import io.quadrat.index.tree.Territory;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Finds a selection among a registry's colliders, or in a copy of them. */
record Selector(CellIndex index, Selection selection, Rect bounds) {
  long[] ids() {
    return rows().mapToLong(index.rows()::id).toArray();
  }

  /** Only those that are within the bounds. */
  Looked copy() {
    Colliders all = index.rows();
    return new Looked(
        all.pick(rows().filter(row -> Selection.touches(bounds, all, row)).toArray()),
        index.count());
  }

  /** Those among some ids, from the first on, up to about so many bytes. */
  Looked among(long[] ids, int mostBytes) {
    IntPredicate selected = selection.over(index.rows(), bounds);
    Colliders found = new Colliders();
    long bytes = 0;
    int done = 0;
    while (done < ids.length && bytes < mostBytes) {
      int row = index.find(ids[done++]);
      if (row >= 0 && selected.test(row)) {
        found.add(index.rows(), row);
        bytes += ByteSizes.of(index.rows(), row);
      }
    }
    return new Looked(found, done);
  }

  private IntStream rows() {
    Region region = selection.region();
    return (region == null
            ? index.allRows()
            : Arrays.stream(new Searcher(index, Territory.EVERYWHERE).touching(region).toArray()))
        .filter(selection.over(index.rows(), bounds));
  }
}
