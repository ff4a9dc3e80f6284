package io.quadrat.index.cell;

import io.quadrat.geometry.Rect;

/** Box searches over bare positions, rebuilt whole. Not thread-safe. */
public final class PointGrid {
  private final PackedGrid grid = new PackedGrid();

  public void build(double[] xs, double[] ys, int count) {
    UnsortedEntries entries = UnsortedEntries.withRoom(count);
    for (int row = 0; row < count; row++) {
      entries.add(row, xs[row], ys[row]);
    }
    grid.build(entries);
  }

  /**
   * For each row, whether its square holds no other. It goes in the grid's order, which stays in
   * the cache.
   */
  public boolean[] alone(double reach) {
    boolean[] alone = new boolean[grid.size()];
    RowList near = new RowList();
    near.enough = 2;
    for (int place = 0; place < alone.length; place++) {
      around(grid.x(place), grid.y(place), reach, near);
      alone[grid.row(place)] = near.size == 1;
    }
    return alone;
  }

  /** Adds the rows in a box. Unlike the other methods, several threads may call this at once. */
  public void within(Rect box, RowList out) {
    out.budget = Integer.MAX_VALUE;
    grid.search(box.minX(), box.minY(), box.maxX(), box.maxY(), out);
  }

  /** Sets out to the rows in the square around a position. */
  public void around(double x, double y, double reach, RowList out) {
    out.clear();
    out.budget = Integer.MAX_VALUE;
    grid.search(x - reach, y - reach, x + reach, y + reach, out);
  }
}
