package io.quadrat.index.cell;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The buckets over a run of a packed grid's entries: all of them, or those of one crowded bucket.
 */
final class Buckets {
  private static final int PER_BUCKET = 2;
  private static final int CROWDED = 48;
  private static final int DEEPEST = 6;

  /** A walk takes a run of up to so many entries one by one. */
  private static final int LEAF = 12;

  /** The same for a cast, whose strip rules most of them out at little cost. */
  private static final int LEAF_OF_CAST = CROWDED;

  /** A cast takes a block of up to so many lines one by one. */
  private static final int LINES_OF_CAST = 8;

  private final PackedGrid grid;

  private double minX;
  private double minY;
  private double maxX;
  private double maxY;
  private double scaleX;
  private double scaleY;
  private double minZ;
  private double maxZ;
  private double scaleZ;

  /** The size of a bucket, and how far rounding may put an entry outside its own. */
  private double stepX;

  private double stepY;
  private double stepZ;
  private double slack;

  private int columns;
  private int lines;
  private int layers;
  private int[] starts = new int[0];
  private @Nullable Buckets @Nullable [] inner;

  Buckets(PackedGrid grid) {
    this.grid = grid;
  }

  void sort(UnsortedEntries in, int from, int to, int depth) {
    measure(in, from, to);
    int buckets = columns * lines * layers;
    double[] heights = grid.zs;
    if (starts.length < buckets + 2 || starts.length > 4 * buckets + 64) {
      starts = new int[buckets + 2 + buckets / 32];
    }
    Arrays.fill(starts, 0);
    for (int i = from; i < to; i++) {
      int bucket =
          ((layers == 1 ? 0 : layer(in.zs[i]) * lines) + line(in.ys[i])) * columns
              + column(in.xs[i]);
      in.buckets[i] = bucket;
      starts[bucket + 2]++;
    }
    starts[0] = from;
    starts[1] = from;
    int fullest = 0;
    for (int bucket = 2; bucket < buckets + 2; bucket++) {
      fullest = Math.max(fullest, starts[bucket]);
      starts[bucket] += starts[bucket - 1];
    }
    for (int i = from; i < to; i++) {
      int place = starts[in.buckets[i] + 1]++;
      grid.xs[place] = in.xs[i];
      grid.ys[place] = in.ys[i];
      grid.rows[place] = in.rows[i];
      if (heights != null) {
        heights[place] = in.zs[i];
      }
    }
    inner = fullest > CROWDED && buckets > 1 && depth < DEEPEST ? divide(in, buckets, depth) : null;
  }

  private void measure(UnsortedEntries in, int from, int to) {
    double left = Double.POSITIVE_INFINITY;
    double bottom = left;
    double right = -left;
    double high = right;
    for (int i = from; i < to; i++) {
      double x = in.xs[i];
      double y = in.ys[i];
      left = x < left ? x : left;
      right = x > right ? x : right;
      bottom = y < bottom ? y : bottom;
      high = y > high ? y : high;
    }
    minX = left;
    minY = bottom;
    maxX = right;
    maxY = high;
    double width = right - left;
    double height = high - bottom;
    int all = Math.max(1, (to - from) / PER_BUCKET);
    measureHeights(in, from, to, all);
    int wanted = all / layers;
    // Buckets four times as tall as wide: a line costs a search more than a column does.
    columns =
        width > 0
            ? (int) Math.max(1, Math.min(wanted, Math.sqrt(4.0 * wanted * (width / height))))
            : 1;
    lines = height > 0 ? wanted / columns : 1;
    scaleX = width > 0 ? columns / width : 0;
    scaleY = height > 0 ? lines / height : 0;
    stepX = width / columns;
    stepY = height / lines;
    slack =
        1e-12
                * (Math.abs(left)
                    + Math.abs(right)
                    + Math.abs(bottom)
                    + Math.abs(high)
                    + Math.abs(minZ)
                    + Math.abs(maxZ))
            + 1e-150;
  }

  /** Chooses the layers so that buckets come out about as cubes. */
  private void measureHeights(UnsortedEntries in, int from, int to, int buckets) {
    minZ = grid.zs == null ? 0 : Double.POSITIVE_INFINITY;
    maxZ = -minZ;
    for (int i = from; grid.zs != null && i < to; i++) {
      minZ = Math.min(minZ, in.zs[i]);
      maxZ = Math.max(maxZ, in.zs[i]);
    }
    double depth = maxZ - minZ;
    layers = 1;
    if (depth > 0) {
      double wide = Math.max(maxX - minX, maxY - minY);
      double narrow = Math.min(maxX - minX, maxY - minY);
      double side =
          Math.max(
              Math.max(
                  Math.cbrt(wide * narrow * depth / buckets), Math.sqrt(wide * depth / buckets)),
              Math.max(depth / buckets, grid.thinnest));
      layers = (int) Math.max(1, Math.min(buckets, depth / side));
    }
    scaleZ = depth > 0 ? layers / depth : 0;
    stepZ = depth / layers;
  }

  private @Nullable Buckets[] divide(UnsortedEntries in, int buckets, int depth) {
    @Nullable Buckets[] levels = new Buckets[buckets];
    for (int bucket = 0; bucket < buckets; bucket++) {
      int from = starts[bucket];
      int count = starts[bucket + 1] - from;
      if (count > CROWDED) {
        System.arraycopy(grid.xs, from, in.xs, from, count);
        System.arraycopy(grid.ys, from, in.ys, from, count);
        System.arraycopy(grid.rows, from, in.rows, from, count);
        if (grid.zs != null) {
          System.arraycopy(grid.zs, from, in.zs, from, count);
        }
        Buckets level = new Buckets(grid);
        level.sort(in, from, from + count, depth + 1);
        levels[bucket] = level;
      }
    }
    return levels;
  }

  private int column(double x) {
    return Math.max(0, Math.min(columns - 1, (int) ((x - minX) * scaleX)));
  }

  private int line(double y) {
    return Math.max(0, Math.min(lines - 1, (int) ((y - minY) * scaleY)));
  }

  private int layer(double z) {
    return Math.max(0, Math.min(layers - 1, (int) ((z - minZ) * scaleZ)));
  }

  void walk(Descent walk) {
    descend(
        new int[] {0, 0, 0, columns, lines, layers},
        walk.rank(
            minX - slack, minY - slack, minZ - slack, maxX + slack, maxY + slack, maxZ + slack),
        walk);
  }

  /**
   * Halves a block of several layers: its first column, line and layer, and those after its last.
   */
  private void descend(int[] block, double rank, Descent walk) {
    while (block[2] < block[5]
        && starts[block[2] * lines * columns] == starts[(block[2] + 1) * lines * columns]) {
      block[2]++;
    }
    if (block[5] - block[2] == 1) {
      visit(
          block[0], block[3], block[2] * lines + block[1], block[2] * lines + block[4], rank, walk);
      return;
    }
    walk.steps++;
    if (block[2] == block[5] || !walk.wants(rank)) {
      return;
    }
    double wide = (block[3] - block[0] - 1) * stepX;
    double deep = (block[4] - block[1] - 1) * stepY;
    int axis = (block[5] - block[2]) * stepZ >= Math.max(wide, deep) ? 2 : wide > deep ? 0 : 1;
    int[] far = block.clone();
    far[axis] = (block[axis] + block[axis + 3]) / 2;
    block[axis + 3] = far[axis];
    double lowRank = rank(block[0], block[3], block[1], block[4], block[2], block[5], walk);
    double farRank = rank(far[0], far[3], far[1], far[4], far[2], far[5], walk);
    descend(farRank < lowRank ? far : block, Math.min(lowRank, farRank), walk);
    descend(farRank < lowRank ? block : far, Math.max(lowRank, farRank), walk);
  }

  /** Halves a block within one layer. Its lines are counted through all layers. */
  private void visit(int left, int right, int bottom, int high, double rank, Descent walk) {
    walk.steps++;
    if (!walk.wants(rank)) {
      return;
    }
    int line = bottom;
    while (line < high && starts[line * columns + left] == starts[line * columns + right]) {
      line++;
    }
    if (rank == Descent.WHOLE && walk.hiding == null) {
      for (; line < high && walk.wants(rank); line++) {
        walk.steps++;
        walk.offerWhole(grid, starts[line * columns + left], starts[line * columns + right]);
      }
    } else if (line == high - 1
        && (right - left == 1
            || starts[line * columns + right] - starts[line * columns + left]
                <= (walk.strip.isNarrow() ? LEAF_OF_CAST : LEAF))) {
      Buckets level = inner == null ? null : inner[line * columns + left];
      if (level == null) {
        grid.offer(starts[line * columns + left], starts[line * columns + right], walk);
      } else {
        level.walk(walk);
      }
    } else if (line < high - 1 && high - line <= LINES_OF_CAST && walk.strip.isSlanted()) {
      cross(left, right, line, high, walk);
    } else if (line < high) {
      halve(left, right, line, high, walk);
    }
  }

  /** Visits, line by line along a cast, the buckets that its strip crosses. */
  private void cross(int left, int right, int bottom, int high, Descent walk) {
    double spread = walk.strip.spread(walk.reachX + slack, walk.reachY + stepY / 2 + slack);
    int firstLine = bottom - bottom % lines;
    for (int i = 0; i < high - bottom; i++) {
      int line = walk.strip.dy() > 0 ? bottom + i : high - 1 - i;
      double middle = walk.strip.xAt(minY + (line - firstLine + 0.5) * stepY);
      int first = Math.max(left, column(middle - spread));
      int end = Math.min(right, column(middle + spread) + 1);
      if (first < end && starts[line * columns + first] < starts[line * columns + end]) {
        visit(first, end, line, line + 1, rank(first, end, line, line + 1, walk), walk);
      }
    }
  }

  private void halve(int left, int right, int bottom, int high, Descent walk) {
    boolean onX =
        high - bottom == 1
            || (right - left > 1 && (right - left) * stepX > 2 * (high - bottom) * stepY);
    int lowRight = onX ? (left + right) / 2 : right;
    int lowHigh = onX ? high : (bottom + high) / 2;
    int farLeft = onX ? lowRight : left;
    int farBottom = onX ? bottom : lowHigh;
    double low = rank(left, lowRight, bottom, lowHigh, walk);
    double far = rank(farLeft, right, farBottom, high, walk);
    if (far < low) {
      visit(farLeft, right, farBottom, high, far, walk);
      visit(left, lowRight, bottom, lowHigh, low, walk);
    } else {
      visit(left, lowRight, bottom, lowHigh, low, walk);
      visit(farLeft, right, farBottom, high, far, walk);
    }
  }

  private double rank(int left, int right, int bottom, int high, Descent walk) {
    int layer = layers == 1 ? 0 : bottom / lines;
    return rank(left, right, bottom - layer * lines, high - layer * lines, layer, layer + 1, walk);
  }

  private double rank(
      int left, int right, int bottom, int high, int floor, int roof, Descent walk) {
    return walk.rank(
        minX + left * stepX - slack,
        minY + bottom * stepY - slack,
        minZ + floor * stepZ - slack,
        minX + right * stepX + slack,
        minY + high * stepY + slack,
        minZ + roof * stepZ + slack);
  }

  void search(
      double left,
      double bottom,
      double floor,
      double right,
      double high,
      double roof,
      RowList out) {
    if (left > maxX
        || right < minX
        || bottom > maxY
        || high < minY
        || (grid.zs != null && (floor > maxZ || roof < minZ))) {
      return;
    }
    if (layers == 1) {
      search(0, left, bottom, floor, right, high, roof, out);
      return;
    }
    for (int layer = layer(floor), last = layer(roof);
        layer <= last && --out.budget >= 0;
        layer++) {
      search(layer * lines, left, bottom, floor, right, high, roof, out);
    }
  }

  private void search(
      int firstLine,
      double left,
      double bottom,
      double floor,
      double right,
      double high,
      double roof,
      RowList out) {
    int first = column(left);
    int last = column(right);
    int end = firstLine + line(high);
    int line = firstLine + line(bottom);
    if ((last - first + 1) * (end - line + 1) > out.budget) {
      out.budget = -1;
    }
    for (; line <= end && out.size < out.enough && out.budget >= 0; line++) {
      int from = starts[line * columns + first];
      int to = starts[line * columns + last + 1];
      if (inner != null && to - from > CROWDED) {
        for (int bucket = line * columns + first; bucket <= line * columns + last; bucket++) {
          Buckets level = inner[bucket];
          if (level != null) {
            grid.scan(from, starts[bucket], left, bottom, right, high, out);
            level.search(left, bottom, floor, right, high, roof, out);
            from = starts[bucket + 1];
          }
        }
      }
      grid.scan(from, to, left, bottom, right, high, out);
    }
  }
}
