package io.quadrat.index.cell;

/** The entries of a grid before they are sorted. One for each thread serves all grids. */
final class UnsortedEntries {
  private static final ThreadLocal<UnsortedEntries> OWN =
      ThreadLocal.withInitial(UnsortedEntries::new);
  private static final int LARGEST_KEPT = 1 << 16;

  double[] xs = new double[0];
  double[] ys = new double[0];
  int[] rows = new int[0];
  int[] buckets = new int[0];
  double[] zs = new double[0];
  double thinnest;
  int size;

  static UnsortedEntries withRoom(int capacity) {
    UnsortedEntries staging = capacity > LARGEST_KEPT ? new UnsortedEntries() : OWN.get();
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
