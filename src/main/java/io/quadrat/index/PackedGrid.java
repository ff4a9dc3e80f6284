package io.quadrat.index;

import io.quadrat.geometry.Ellipse;
import io.quadrat.geometry.Signs;
import io.quadrat.geometry.plane.Rect;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Positions sorted into a uniform grid by counting sort, line by line, so that a search reads one
 * run of memory for each line. A crowded bucket gets a grid of its own over just its entries, which
 * keeps searches short under any skew. For solids there are layers of such lines, from the floor
 * up. Its arrays are reused from one build to the next.
 */
final class PackedGrid {
  private static final int PER_BUCKET = 2;
  private static final int CROWDED = 48;
  private static final int DEEPEST = 6;

  /** A walk takes a run of up to so many entries one by one. */
  private static final int LEAF = 12;

  /** The same for a cast, whose strip rules most of them out at little cost. */
  private static final int LEAF_OF_CAST = CROWDED;

  private double[] xs = new double[0];
  private double[] ys = new double[0];
  private int[] rows = new int[0];
  private int size;

  /** Null on the plane. */
  private double @Nullable [] zs;

  /** How thin a layer may be. A search reaches through about the height of a shape anyway. */
  private double thinnest;

  /** How far each entry's shape reaches along x, y and z. Null where they are all much alike. */
  private float @Nullable [] reaches;

  private final BitSet hidden = new BitSet(0);
  private final Level top = new Level();

  /** Entries before they are sorted. One for each thread serves all grids. */
  static final class Staging {
    private static final ThreadLocal<Staging> OWN = ThreadLocal.withInitial(Staging::new);
    private static final int LARGEST_KEPT = 1 << 18;

    private double[] xs = new double[0];
    private double[] ys = new double[0];
    private int[] rows = new int[0];
    private int[] buckets = new int[0];
    private double[] zs = new double[0];
    private double thinnest;
    private int size;

    static Staging withRoom(int capacity) {
      Staging staging = capacity > LARGEST_KEPT ? new Staging() : OWN.get();
      if (staging.xs.length < capacity) {
        int room = capacity + capacity / 4;
        staging.xs = new double[room];
        staging.ys = new double[room];
        staging.rows = new int[room];
        staging.buckets = new int[room];
      }
      staging.size = 0;
      staging.thinnest = -1;
      return staging;
    }

    void add(int row, double x, double y) {
      xs[size] = x;
      ys[size] = y;
      rows[size++] = row;
    }

    /** Gives the last entry a height, and how far its shape reaches up and down. */
    void lift(double z, double reach) {
      zs = zs.length < xs.length ? new double[xs.length] : zs;
      zs[size - 1] = z;
      thinnest = Math.max(thinnest, 4 * reach);
    }
  }

  void build(Staging entries) {
    size = entries.size;
    hidden.clear();
    if (xs.length < size || xs.length > 2 * size + 64) {
      xs = new double[size + size / 16];
      ys = new double[xs.length];
      rows = new int[xs.length];
    }
    thinnest = entries.thinnest;
    zs = thinnest < 0 ? null : zs != null && zs.length == xs.length ? zs : new double[xs.length];
    top.sort(entries, 0, size, 0);
  }

  void setReaches(float @Nullable [] byPlace) {
    reaches = byPlace;
  }

  int size() {
    return size;
  }

  int row(int place) {
    return rows[place];
  }

  double x(int place) {
    return xs[place];
  }

  double y(int place) {
    return ys[place];
  }

  /** Hides an entry, beyond any box. */
  void hide(int place) {
    xs[place] = Double.POSITIVE_INFINITY;
    hidden.set(place);
  }

  void renumber(int place, int row) {
    rows[place] = row;
  }

  /** How many entries of a run are not hidden. */
  int shown(int from, int to) {
    return to - from - (hidden.isEmpty() ? 0 : hidden.get(from, to).cardinality());
  }

  boolean isAt(int place, double x, double y) {
    return xs[place] == x && ys[place] == y;
  }

  boolean isHidden(int place) {
    return xs[place] == Double.POSITIVE_INFINITY;
  }

  void walk(Walk walk) {
    top.walk(walk);
  }

  /** Offers each entry of a run, with its own reach if that is known. */
  void offer(int from, int to, Walk walk) {
    walk.steps += to - from;
    double[] heights = zs;
    float[] own = reaches;
    double reachX = walk.reachX;
    double reachY = walk.reachY;
    double reachZ = walk.reachZ;
    for (int place = from; place < to; place++) {
      double ownX = own == null ? reachX : own[3 * place];
      double ownY = own == null ? reachY : own[3 * place + 1];
      // No strip touches a hidden entry.
      if (walk.strip.touches(xs[place], ys[place], ownX, ownY)) {
        walk.reach(ownX, ownY, own == null ? reachZ : own[3 * place + 2]);
        walk.offer(rows[place], xs[place], ys[place], heights == null ? 0 : heights[place]);
      }
    }
    walk.reach(reachX, reachY, reachZ);
  }

  /** Adds the rows of the entries in a box, unless it runs out of the list's budget. */
  void search(double minX, double minY, double maxX, double maxY, Rows out) {
    search(minX, minY, 0, maxX, maxY, 0, out);
  }

  /** The same between two heights, and perhaps some entries beyond those. */
  void search(
      double minX, double minY, double minZ, double maxX, double maxY, double maxZ, Rows out) {
    // The zeros are signed so that a point on an edge is never -0 away from it.
    top.search(
        minX == 0 ? -0.0 : minX,
        minY == 0 ? -0.0 : minY,
        minZ,
        Math.min(Double.MAX_VALUE, maxX + 0.0),
        maxY + 0.0,
        maxZ,
        out);
  }

  private void scan(
      int from, int to, double minX, double minY, double maxX, double maxY, Rows out) {
    if (to - from > out.budget) {
      out.budget = -1;
      return;
    }
    out.budget -= to - from;
    int[] found = out.reserve(to - from);
    if (out.ellipse != null) {
      scan(from, to, out.ellipse, out);
      return;
    }
    if (reaches != null) {
      scan(from, to, reaches, out);
      return;
    }
    int count = out.size;
    for (int place = from; place < to; place++) {
      double x = xs[place];
      double y = ys[place];
      found[count] = rows[place];
      count +=
          1
              - (Signs.negative(x - minX)
                  | Signs.negative(maxX - x)
                  | Signs.negative(y - minY)
                  | Signs.negative(maxY - y));
    }
    out.size = count;
  }

  private void scan(int from, int to, float[] own, Rows out) {
    int[] found = out.items;
    int count = out.size;
    Rect box = out.box;
    for (int place = from; place < to; place++) {
      double x = xs[place];
      double y = ys[place];
      found[count] = rows[place];
      count +=
          1
              - (Signs.negative(x + own[3 * place] - box.minX())
                  | Signs.negative(Math.min(Double.MAX_VALUE, box.maxX()) + own[3 * place] - x)
                  | Signs.negative(y + own[3 * place + 1] - box.minY())
                  | Signs.negative(box.maxY() + own[3 * place + 1] - y));
    }
    out.size = count;
  }

  private void scan(int from, int to, Ellipse ellipse, Rows out) {
    int[] found = out.items;
    int count = out.size;
    int sure = 0;
    for (int place = from; place < to; place++) {
      double dx = xs[place] - ellipse.x();
      double dy = ys[place] - ellipse.y();
      double distance = ellipse.squeeze() * dx * dx + dy * dy;
      found[count] = rows[place];
      count += 1 - Signs.negative(ellipse.surelyOut() - distance);
      sure += Signs.negative(distance - ellipse.surelyIn());
    }
    out.size = count;
    out.sure += sure;
  }

  /** One grid over a run of the entries. */
  private final class Level {
    double minX;
    double minY;
    double maxX;
    double maxY;
    double scaleX;
    double scaleY;
    double minZ;
    double maxZ;
    double scaleZ;

    /** The size of a bucket, and how far rounding may put an entry outside its own. */
    double stepX;

    double stepY;
    double stepZ;
    double slack;

    int columns;
    int lines;
    int layers;
    int[] starts = new int[0];
    @Nullable Level @Nullable [] inner;

    void sort(Staging in, int from, int to, int depth) {
      measure(in, from, to);
      int buckets = columns * lines * layers;
      double[] heights = zs;
      if (starts.length < buckets + 2 || starts.length > 4 * buckets + 64) {
        starts = new int[buckets + 2 + buckets / 8];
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
        xs[place] = in.xs[i];
        ys[place] = in.ys[i];
        rows[place] = in.rows[i];
        if (heights != null) {
          heights[place] = in.zs[i];
        }
      }
      inner =
          fullest > CROWDED && buckets > 1 && depth < DEEPEST ? divide(in, buckets, depth) : null;
    }

    private void measure(Staging in, int from, int to) {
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
    private void measureHeights(Staging in, int from, int to, int buckets) {
      minZ = zs == null ? 0 : Double.POSITIVE_INFINITY;
      maxZ = -minZ;
      for (int i = from; zs != null && i < to; i++) {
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
                Math.max(depth / buckets, thinnest));
        layers = (int) Math.max(1, Math.min(buckets, depth / side));
      }
      scaleZ = depth > 0 ? layers / depth : 0;
      stepZ = depth / layers;
    }

    private @Nullable Level[] divide(Staging in, int buckets, int depth) {
      @Nullable Level[] levels = new Level[buckets];
      for (int bucket = 0; bucket < buckets; bucket++) {
        int from = starts[bucket];
        int count = starts[bucket + 1] - from;
        if (count > CROWDED) {
          System.arraycopy(xs, from, in.xs, from, count);
          System.arraycopy(ys, from, in.ys, from, count);
          System.arraycopy(rows, from, in.rows, from, count);
          if (zs != null) {
            System.arraycopy(zs, from, in.zs, from, count);
          }
          Level level = new Level();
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

    void walk(Walk walk) {
      descend(
          new int[] {0, 0, 0, columns, lines, layers},
          walk.rank(
              minX - slack, minY - slack, minZ - slack, maxX + slack, maxY + slack, maxZ + slack),
          walk);
    }

    /**
     * Halves a block of several layers: its first column, line and layer, and those after its last.
     */
    private void descend(int[] block, double rank, Walk walk) {
      while (block[2] < block[5]
          && starts[block[2] * lines * columns] == starts[(block[2] + 1) * lines * columns]) {
        block[2]++;
      }
      if (block[5] - block[2] == 1) {
        visit(
            block[0],
            block[3],
            block[2] * lines + block[1],
            block[2] * lines + block[4],
            rank,
            walk);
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
    private void visit(int left, int right, int bottom, int high, double rank, Walk walk) {
      walk.steps++;
      if (!walk.wants(rank)) {
        return;
      }
      int line = bottom;
      while (line < high && starts[line * columns + left] == starts[line * columns + right]) {
        line++;
      }
      if (rank == Walk.WHOLE) {
        for (; line < high && walk.wants(rank); line++) {
          walk.steps++;
          walk.offerWhole(
              PackedGrid.this, starts[line * columns + left], starts[line * columns + right]);
        }
      } else if (line == high - 1
          && (right - left == 1
              || starts[line * columns + right] - starts[line * columns + left]
                  <= (walk.strip.isNarrow() ? LEAF_OF_CAST : LEAF))) {
        Level level = inner == null ? null : inner[line * columns + left];
        if (level == null) {
          offer(starts[line * columns + left], starts[line * columns + right], walk);
        } else {
          level.walk(walk);
        }
      } else if (line < high) {
        halve(left, right, line, high, walk);
      }
    }

    private void halve(int left, int right, int bottom, int high, Walk walk) {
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

    private double rank(int left, int right, int bottom, int high, Walk walk) {
      int layer = layers == 1 ? 0 : bottom / lines;
      return rank(
          left, right, bottom - layer * lines, high - layer * lines, layer, layer + 1, walk);
    }

    private double rank(int left, int right, int bottom, int high, int floor, int roof, Walk walk) {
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
        Rows out) {
      if (left > maxX
          || right < minX
          || bottom > maxY
          || high < minY
          || (zs != null && (floor > maxZ || roof < minZ))) {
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
        Rows out) {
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
            Level level = inner[bucket];
            if (level != null) {
              scan(from, starts[bucket], left, bottom, right, high, out);
              level.search(left, bottom, floor, right, high, roof, out);
              from = starts[bucket + 1];
            }
          }
        }
        scan(from, to, left, bottom, right, high, out);
      }
    }
  }
}
