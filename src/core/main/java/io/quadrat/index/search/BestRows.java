package io.quadrat.index.search;

import io.quadrat.index.cell.RowList;
import io.quadrat.index.collider.Colliders;
import java.util.Arrays;

/**
 * Keeps the first so many rows by rank and then by id, in a heap with the worst on top. Reusable.
 */
final class BestRows {
  private final Colliders all;
  private int[] rows = new int[8];
  private double[] ranks = new double[8];
  private int size;
  private int most;

  BestRows(Colliders all) {
    this.all = all;
  }

  void begin(int limit) {
    size = 0;
    most = limit;
  }

  /** The rank that a row must not exceed to be of use. */
  double worst() {
    return size < most ? Double.POSITIVE_INFINITY : ranks[0];
  }

  void offer(int row, double rank) {
    if (size < most) {
      add(row, rank);
    } else if (isBefore(row, rank, 0)) {
      replaceWorst(row, rank);
    }
  }

  /** Sets out to the rows, in no order, and gives their ranks. */
  double[] drainTo(RowList out) {
    out.clear();
    System.arraycopy(rows, 0, out.reserve(size), 0, size);
    out.size = size;
    return Arrays.copyOf(ranks, size);
  }

  private void add(int row, double rank) {
    if (size == rows.length) {
      rows = Arrays.copyOf(rows, 2 * size);
      ranks = Arrays.copyOf(ranks, 2 * size);
    }
    int at = size++;
    for (; at > 0 && !isBefore(row, rank, (at - 1) / 2); at = (at - 1) / 2) {
      set(at, rows[(at - 1) / 2], ranks[(at - 1) / 2]);
    }
    set(at, row, rank);
  }

  private void replaceWorst(int row, double rank) {
    int at = 0;
    for (int child = 1; child < size; child = 2 * at + 1) {
      int worse =
          child + 1 < size && isBefore(rows[child], ranks[child], child + 1) ? child + 1 : child;
      if (!isBefore(row, rank, worse)) {
        break;
      }
      set(at, rows[worse], ranks[worse]);
      at = worse;
    }
    set(at, row, rank);
  }

  private boolean isBefore(int row, double rank, int at) {
    return rank == ranks[at]
        ? Long.compareUnsigned(all.id(row), all.id(rows[at])) < 0
        : rank < ranks[at];
  }

  private void set(int at, int row, double rank) {
    rows[at] = row;
    ranks[at] = rank;
  }
}
