package io.quadrat.index.cell;

import io.quadrat.geometry.Ellipse;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Signs;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Positions sorted into a uniform grid by counting sort, line by line, so that a search reads one
 * run of memory for each line. A crowded bucket gets a grid of its own over just its entries, which
 * keeps searches short under any skew. For solids there are layers of such lines, from the floor
 * up. Its arrays are reused from one build to the next.
 */
public final class PackedGrid {
  double[] xs = new double[0];
  double[] ys = new double[0];
  int[] rows = new int[0];
  private int size;

  /** Null on the plane. */
  double @Nullable [] zs;

  /** How thin a layer may be. A search reaches through about the height of a shape anyway. */
  double thinnest;

  /** How far each entry's shape reaches along x, y and z. Null where they are all much alike. */
  private float @Nullable [] reaches;

  private final BitSet hidden = new BitSet(0);
  private final Buckets top = new Buckets(this);

  void build(UnsortedEntries entries) {
    size = entries.size;
    hidden.clear();
    if (xs.length < size || xs.length > 2 * size + 64) {
      xs = new double[size + size / 32];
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

  public int row(int place) {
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
  public int shown(int from, int to) {
    return to - from - (hidden.isEmpty() ? 0 : hidden.get(from, to).cardinality());
  }

  boolean isAt(int place, double x, double y) {
    return xs[place] == x && ys[place] == y;
  }

  public boolean isHidden(int place) {
    return xs[place] == Double.POSITIVE_INFINITY;
  }

  void walk(Descent walk) {
    top.walk(walk);
  }

  /** Offers each entry of a run, with its own reach if that is known. */
  void offer(int from, int to, Descent walk) {
    walk.steps += to - from;
    double[] heights = zs;
    float[] own = reaches;
    double reachX = walk.reachX;
    double reachY = walk.reachY;
    double reachZ = walk.reachZ;
    for (int first = from; first < to; first += Long.SIZE) {
      long near = onStrip(first, Math.min(to, first + Long.SIZE), walk.strip, reachX, reachY);
      for (; near != 0; near &= near - 1) {
        int place = first + Long.numberOfTrailingZeros(near);
        if (walk.hiding != null && !walk.hiding.shows(rows[place])) {
          continue;
        }
        if (own != null) {
          walk.reach(own[3 * place], own[3 * place + 1], own[3 * place + 2]);
        }
        walk.offer(rows[place], xs[place], ys[place], heights == null ? 0 : heights[place]);
      }
    }
    walk.reach(reachX, reachY, reachZ);
  }

  /** A bit for each entry of a run that a strip touches. None touches a hidden one. */
  private long onStrip(int from, int to, Strip strip, double reachX, double reachY) {
    float[] own = reaches;
    long near = 0;
    for (int place = to - 1; place >= from; place--) {
      double ownX = own == null ? reachX : own[3 * place];
      double ownY = own == null ? reachY : own[3 * place + 1];
      near = 2 * near + strip.touches(xs[place], ys[place], ownX, ownY);
    }
    return near;
  }

  /** Adds the rows of the entries in a box, unless it runs out of the list's budget. */
  void search(double minX, double minY, double maxX, double maxY, RowList out) {
    search(minX, minY, 0, maxX, maxY, 0, out);
  }

  /** The same between two heights, and perhaps some entries beyond those. */
  void search(
      double minX, double minY, double minZ, double maxX, double maxY, double maxZ, RowList out) {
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

  void scan(int from, int to, double minX, double minY, double maxX, double maxY, RowList out) {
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

  private void scan(int from, int to, float[] own, RowList out) {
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

  private void scan(int from, int to, Ellipse ellipse, RowList out) {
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
}
