package io.quadrat.clustering;

import io.quadrat.geometry.Rect;
import io.quadrat.index.collider.Colliders;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Levels of detail: each square of a quadtree keeps its smallest id, and passes the rest down. */
public final class Levels {
  public static final int LAST = 30;

  private Levels() {}

  /** The first level whose squares are no larger than a pixel. */
  public static int forPixel(Rect bounds, double pixel) {
    return IntStream.range(0, LAST)
        .filter(level -> Math.scalb(Math.max(bounds.width(), bounds.height()), -level) <= pixel)
        .findFirst()
        .orElse(LAST);
  }

  /** The rows of each level, for points in id order. */
  public static List<int[]> of(Colliders points, Rect bounds, int maxLevel) {
    List<int[]> levels = new ArrayList<>();
    IntArrayList left = IntArrayList.wrap(IntStream.range(0, points.size()).toArray());
    for (int level = 0; level <= maxLevel && !left.isEmpty(); level++) {
      long side = 1L << level;
      LongSet taken = new LongOpenHashSet();
      IntArrayList kept = new IntArrayList();
      IntArrayList passed = new IntArrayList();
      left.forEach(
          row -> {
            Deadline.checkpoint(row);
            long square =
                index((points.x(row) - bounds.minX()) / bounds.width(), side) * side
                    + index((points.y(row) - bounds.minY()) / bounds.height(), side);
            (side == 1L << LAST || taken.add(square) ? kept : passed).add(row);
          });
      levels.add(kept.toIntArray());
      left = passed;
    }
    return levels;
  }

  private static long index(double share, long side) {
    return Math.max(0, Math.min(side - 1, (long) (share * (double) side)));
  }
}
