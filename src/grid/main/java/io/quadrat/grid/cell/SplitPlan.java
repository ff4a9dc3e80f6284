package io.quadrat.grid.cell;

import io.quadrat.grid.core.WorldSettings;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.tree.Layout;
import io.quadrat.index.tree.Territory;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Works out how a crowded cell should split. Only distinct centres count, as no split parts
 * coincident points, and a shape that covers the cell would be in both halves.
 */
final class SplitPlan {
  /** A cell that works more than this share of the time splits, unless it is small. */
  static final double BUSY = 0.6;

  private static final int SMALLEST_BUSY = 512;

  private final Colliders all;
  private final Layout tree;
  private final int deepest;
  private final IntArrayList parts = new IntArrayList();

  private SplitPlan(Colliders all, WorldSettings settings) {
    this.all = all;
    tree = Layout.uniform(settings.bounds(), settings.xFirst(), 0);
    deepest = settings.depth();
  }

  /** The paths of the parts from low to high, or only the cell's own. */
  static int[] of(Colliders all, WorldSettings settings, int path, int capacity, double busy) {
    boolean overworked = busy > BUSY && all.size() >= SMALLEST_BUSY;
    if ((all.size() <= capacity && !overworked) || Layout.depthOf(path) >= settings.depth()) {
      return new int[] {path};
    }
    SplitPlan plan = new SplitPlan(all, settings);
    int[] rows = plan.distinctCentres(plan.tree.territoryOf(path));
    plan.divide(
        path,
        rows,
        overworked
            ? Math.min(capacity, Math.max(SMALLEST_BUSY / 2, rows.length * 3 / 4))
            : capacity);
    return plan.parts.toIntArray();
  }

  private int[] distinctCentres(Territory territory) {
    LongSet seen = new LongOpenHashSet(all.size());
    return IntStream.range(0, all.size())
        .filter(row -> territory.holds(all.x(row), all.y(row)))
        .filter(
            row ->
                seen.add(
                    Long.reverse(Double.doubleToRawLongBits(all.x(row))) * 31
                        + Double.doubleToRawLongBits(all.y(row))))
        .toArray();
  }

  private void divide(int path, int[] rows, int capacity) {
    if (rows.length <= capacity || Layout.depthOf(path) >= deepest) {
      parts.add(path);
      return;
    }
    for (int half : new int[] {2 * path, 2 * path + 1}) {
      Territory territory = tree.territoryOf(half);
      divide(
          half,
          Arrays.stream(rows).filter(row -> territory.holds(all.x(row), all.y(row))).toArray(),
          capacity);
    }
  }
}
