package io.quadrat.index.contact;

import io.quadrat.geometry.Shape;
import io.quadrat.index.cell.RowList;
import io.quadrat.index.collider.BodyBounds;
import io.quadrat.index.collider.Colliders;
import java.util.Arrays;

/**
 * Finds all rows of a short list whose bounding boxes overlap, by one pass along x. Where most rows
 * have moved, that is cheaper than a new grid and a search for each.
 */
final class BoxPairs {
  static final int MOST_ROWS = 1024;

  private static final int TESTS_A_ROW = 48;
  private static final int PAIRS_A_ROW = 8;

  /** All cells on a thread share the columns, which so stay in the processor's cache. */
  private static final ThreadLocal<BoxPairs> SHARED = ThreadLocal.withInitial(BoxPairs::new);

  private final double[] minX = new double[MOST_ROWS];
  private final double[] minY = new double[MOST_ROWS];
  private final double[] maxX = new double[MOST_ROWS];
  private final double[] maxY = new double[MOST_ROWS];

  /** The rows, by the strip that their left edge is in. */
  private final int[] order = new int[MOST_ROWS];

  /** Where each strip ends in that order. */
  private final int[] ends = new int[MOST_ROWS + 1];

  private int count;
  private double origin;
  private double stripsAUnit;

  private BoxPairs() {}

  /**
   * Lists each pair once, as two rows. It gives up, with false, where they are too crowded along x.
   */
  static boolean find(Colliders all, RowList out) {
    BoxPairs pairs = SHARED.get();
    out.clear();
    pairs.measure(all);
    pairs.sort();
    return pairs.sweep(out);
  }

  private void measure(Colliders all) {
    count = all.size();
    double least = Double.POSITIVE_INFINITY;
    double most = Double.NEGATIVE_INFINITY;
    for (int row = 0; row < count; row++) {
      Shape body = all.body(row);
      minX[row] = body == null ? all.x(row) : BodyBounds.minX(body);
      minY[row] = body == null ? all.y(row) : BodyBounds.minY(body);
      maxX[row] = body == null ? all.x(row) : BodyBounds.maxX(body);
      maxY[row] = body == null ? all.y(row) : BodyBounds.maxY(body);
      least = minX[row] < least ? minX[row] : least;
      most = minX[row] > most ? minX[row] : most;
    }
    origin = least;
    stripsAUnit = most > least ? count / (most - least) : 0;
  }

  private void sort() {
    Arrays.fill(ends, 0, count + 1, 0);
    for (int row = 0; row < count; row++) {
      ends[strip(minX[row]) + 1]++;
    }
    for (int strip = 0; strip < count; strip++) {
      ends[strip + 1] += ends[strip];
    }
    for (int row = 0; row < count; row++) {
      order[ends[strip(minX[row])]++] = row;
    }
  }

  private boolean sweep(RowList out) {
    int tests = 0;
    for (int place = 0; place < count; place++) {
      int a = order[place];
      int end = ends[strip(maxX[a])];
      for (int next = place + 1; next < end; next++) {
        int b = order[next];
        if (overlap(a, b)) {
          out.add(a);
          out.add(b);
        }
      }
      tests += end - place;
      if (tests > TESTS_A_ROW * count || out.size() > 2 * PAIRS_A_ROW * count) {
        return false;
      }
    }
    return true;
  }

  @SuppressWarnings("ShortCircuitBoolean") // One branch that is nearly never taken.
  private boolean overlap(int a, int b) {
    return minY[a] <= maxY[b] & minY[b] <= maxY[a] & minX[a] <= maxX[b] & minX[b] <= maxX[a];
  }

  /** It never falls as x grows, however it rounds. */
  private int strip(double x) {
    return Math.min(count - 1, (int) ((x - origin) * stripsAUnit));
  }
}
