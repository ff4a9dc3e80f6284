package io.quadrat.index.tree;

import io.quadrat.geometry.Rect;

/**
 * The first levels of a layout as a table of squares, so that a point is not led down through them
 * one by one. It covers as many splits on x as on y. Immutable.
 */
final class TopLevels {
  private static final int WIDEST = 32;

  private final int side;
  private final double minX;
  private final double minY;
  private final double scaleX;
  private final double scaleY;
  private final double[] xs;
  private final double[] ys;
  private final int[] nodes;
  private final int root;

  /** Takes the root and the halves of the splits as a {@link Layout} keeps them. */
  TopLevels(Rect bounds, boolean xFirst, int cells, int root, int[] halves) {
    this.root = root;
    side = Math.min(WIDEST, Integer.highestOneBit((int) Math.sqrt(4.0 * cells - 1)));
    minX = bounds.minX();
    minY = bounds.minY();
    scaleX = side / bounds.width();
    scaleY = side / bounds.height();
    xs = edges(minX, bounds.maxX(), side);
    ys = edges(minY, bounds.maxY(), side);
    nodes = new int[side * side];
    for (int square = 0; square < nodes.length; square++) {
      int first = xFirst ? square % side : square / side;
      int second = xFirst ? square / side : square % side;
      int node = root;
      for (int bit = side / 2; bit > 0 && node >= 0; bit /= 2) {
        node = halves[2 * node + (first & bit) / bit];
        node = node < 0 ? node : halves[2 * node + (second & bit) / bit];
      }
      nodes[square] = node;
    }
  }

  /** A node that holds the point. It is the root where rounding has missed the point's square. */
  int nodeAt(double x, double y) {
    int column = Math.max(0, Math.min(side - 1, (int) ((x - minX) * scaleX)));
    int line = Math.max(0, Math.min(side - 1, (int) ((y - minY) * scaleY)));
    return xs[column] <= x && x < xs[column + 1] && ys[line] <= y && y < ys[line + 1]
        ? nodes[line * side + column]
        : root;
  }

  /** By halving, so that they round as the split lines do. The rim has no end. */
  private static double[] edges(double min, double max, int side) {
    double[] edges = new double[side + 1];
    edges[0] = min;
    edges[side] = max;
    for (int step = side / 2; step > 0; step /= 2) {
      for (int at = step; at < side; at += 2 * step) {
        edges[at] = (edges[at - step] + edges[at + step]) / 2;
      }
    }
    edges[0] = Double.NEGATIVE_INFINITY;
    edges[side] = Double.POSITIVE_INFINITY;
    return edges;
  }
}
