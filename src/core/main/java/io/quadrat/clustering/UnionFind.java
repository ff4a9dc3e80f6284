package io.quadrat.clustering;

import java.util.stream.IntStream;

/** Disjoint sets of the numbers below a size, with path halving. */
final class UnionFind {
  private final int[] parents;

  UnionFind(int size) {
    parents = IntStream.range(0, size).toArray();
  }

  int find(int item) {
    int at = item;
    while (parents[at] != at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }

  void union(int a, int b) {
    int one = find(a);
    int other = find(b);
    parents[Math.max(one, other)] = Math.min(one, other);
  }
}
