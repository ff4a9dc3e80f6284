package io.quadrat.grid.registry;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.query.Regions;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.index.tree.Layout;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Counts the memory that a registry's shapes take in further cells. A shape is in every cell that
 * its bounding box reaches, so long shapes in a deep tree can take thousands of times their own
 * size.
 */
final class CellCopies {
  /** A copy in a cell, and its row in a delta on the way there. */
  private static final int BYTES_A_ROW = HeapSizes.INDEXED + 12;

  private final ColliderTable table;
  private final Colliders all;
  private final IntArrayList cells = new IntArrayList();
  private Layout layout;
  private long bytes;

  /** No shape has been wider than this, however it turns, or heavier than this. */
  private double widest;

  private int heaviest;

  /** The sides of the smallest cell. */
  private double leastWidth;

  private double leastHeight;

  CellCopies(ColliderTable table, Layout layout) {
    this.table = table;
    all = table.rows();
    this.layout = layout;
  }

  long bytes() {
    return bytes;
  }

  /** Counts afresh, but no further than a limit. */
  void adopt(Layout next, long limit) {
    layout = next;
    int deepest = IntStream.range(0, next.size()).map(next::path).max().orElseThrow();
    leastWidth = next.boundsOf(deepest).width();
    leastHeight = next.boundsOf(deepest).height();
    bytes = weigh(next, limit);
    widest = 0;
    heaviest = 0;
    if (!all.onlyPoints() && next.size() > 1) {
      table.allRows().forEach(row -> note(all, row));
    }
  }

  /** The bytes under a layout, or some number above the limit. */
  long weigh(Layout other, long limit) {
    long sum = 0;
    if (!all.onlyPoints() && other.size() > 1) {
      for (PrimitiveIterator.OfInt rows = table.allRows().iterator();
          rows.hasNext() && sum <= limit; ) {
        int row = rows.nextInt();
        sum += weigh(other, all.body(row), all, row);
      }
    }
    return sum;
  }

  /** A row has come to be in so many cells, or with a negative number has left them. */
  void count(int row, int cellCount) {
    bytes += (long) (cellCount - Integer.signum(cellCount)) * bytesOf(all, row);
  }

  /** A quick bound on the bytes that a batch could add. */
  long mostGrowth(Changes changes) {
    if (layout.size() == 1) {
      return 0;
    }
    for (int row = 0; !changes.put().onlyPoints() && row < changes.put().size(); row++) {
      note(changes.put(), row);
    }
    double mostCells = (widest / leastWidth + 2) * (widest / leastHeight + 2);
    long cells = mostCells < layout.size() ? (long) mostCells : layout.size();
    return (cells - 1) * heaviest * (changes.put().size() + changes.moved().length);
  }

  /** The bytes of a shape, with the other parts of a row. */
  long weigh(@Nullable Shape body, Colliders of, int row) {
    return weigh(layout, body, of, row);
  }

  private long weigh(Layout under, @Nullable Shape body, Colliders of, int row) {
    if (body == null || !Regions.reaches(body, under.bounds())) {
      return 0;
    }
    cells.clear();
    under.cellsOf(body, cells);
    return cells.size() == 1 ? 0 : (cells.size() - 1L) * bytesOf(of, row);
  }

  private void note(Colliders of, int row) {
    Shape body = of.body(row);
    if (body != null) {
      widest = Math.max(widest, 2 * (body.maxX() - body.minX() + body.maxY() - body.minY()));
      heaviest = Math.max(heaviest, bytesOf(of, row));
    }
  }

  private static int bytesOf(Colliders of, int row) {
    return BYTES_A_ROW + HeapSizes.ofObjects(of, row);
  }
}
