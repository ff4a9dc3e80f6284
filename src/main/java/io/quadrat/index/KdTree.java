package io.quadrat.index;

import it.unimi.dsi.fastutil.doubles.DoubleArrays;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Comparator;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/**
 * A static k-d tree with a tight box on each node. Node 1 is the root, the halves of n are 2n and
 * 2n + 1, and each holds a run of the reordered points. Halving by count keeps it shallow, even for
 * coincident points.
 */
public final class KdTree {
  private static final int LEAF = 24;

  private final int dimensions;
  private final double[] at;
  private final int[] original;
  private final int[] starts;
  private final int[] ends;

  private final double[] low;
  private final double[] high;

  /** Copies the coordinates, which come one point after another. */
  public KdTree(double[] coordinates, int dimensions) {
    this.dimensions = dimensions;
    at = coordinates.clone();
    original = IntStream.range(0, at.length / dimensions).toArray();
    int nodes = 4 * Integer.highestOneBit(original.length / LEAF + 1);
    starts = new int[nodes];
    ends = new int[nodes];

    low = new double[nodes * dimensions];
    high = new double[nodes * dimensions];
    build(1, 0, original.length);
  }

  public int size() {
    return original.length;
  }

  public int nodes() {
    return starts.length;
  }

  public int start(int node) {
    return starts[node];
  }

  public int end(int node) {
    return ends[node];
  }

  public boolean isLeaf(int node) {
    return ends[node] - starts[node] <= LEAF;
  }

  /** A point's place in the input. */
  public int original(int point) {
    return original[point];
  }

  public double squaredDistance(int a, int b) {
    double sum = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      double gap = at[a * dimensions + axis] - at[b * dimensions + axis];
      sum += gap * gap;
    }
    return sum;
  }

  /**
   * 1 if two points are in reach of each other, else 0. It is the sign bit, so there is no branch.
   */
  public int isWithin(int a, int b, double squaredReach) {
    return (int) (~Double.doubleToRawLongBits(squaredReach - squaredDistance(a, b)) >>> 63);
  }

  /** The leaves, in the order of their points. */
  public int[] leaves() {
    return IntStream.range(1, nodes())
        .filter(node -> isLeaf(node) && ends[node] > starts[node])
        .boxed()
        .sorted(Comparator.comparingInt(this::start))
        .mapToInt(node -> node)
        .toArray();
  }

  /**
   * Adds the other leaves under a node that are in reach of a leaf. Gives up, with false, past so
   * many.
   */
  public boolean neighbours(int leaf, int node, double squaredReach, int most, IntArrayList out) {
    double sum = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      double below = low[node * dimensions + axis] - high[leaf * dimensions + axis];
      double above = low[leaf * dimensions + axis] - high[node * dimensions + axis];
      double gap = positive(below) + positive(above);
      sum += gap * gap;
    }
    if (sum > squaredReach || node == leaf) {
      return true;
    }
    if (isLeaf(node)) {
      out.add(node);
      return out.size() <= most;
    }
    return neighbours(leaf, 2 * node, squaredReach, most, out)
        && neighbours(leaf, 2 * node + 1, squaredReach, most, out);
  }

  /** No point of the node is nearer than this, squared. */
  public double nearest(int point, int node) {
    double sum = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      double value = at[point * dimensions + axis];
      double below = low[node * dimensions + axis] - value;
      double gap = positive(below) + positive(value - high[node * dimensions + axis]);
      sum += gap * gap;
    }
    return sum;
  }

  /** No point of the node is farther than this, squared. */
  public double farthest(int point, int node) {
    double sum = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      double value = at[point * dimensions + axis];
      double gap =
          Math.max(value - low[node * dimensions + axis], high[node * dimensions + axis] - value);
      sum += gap * gap;
    }
    return sum;
  }

  /** The value or 0, without a branch to mispredict. */
  private static double positive(double value) {
    return (value + Math.abs(value)) / 2;
  }

  private void build(int node, int from, int to) {
    starts[node] = from;
    ends[node] = to;
    int widest = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      double least = Double.POSITIVE_INFINITY;
      double most = Double.NEGATIVE_INFINITY;
      for (int i = from * dimensions + axis; i < to * dimensions; i += dimensions) {
        least = Math.min(least, at[i]);
        most = Math.max(most, at[i]);
      }
      low[node * dimensions + axis] = least;
      high[node * dimensions + axis] = most;
      widest =
          most - least > high[node * dimensions + widest] - low[node * dimensions + widest]
              ? axis
              : widest;
    }
    if (!isLeaf(node)) {
      int middle = (from + to) >>> 1;

      select(from, to - 1, middle, widest);
      build(2 * node, from, middle);
      build(2 * node + 1, middle, to);
    }
  }

  /** Hoare's selection, with a random pivot. */
  private void select(int from, int to, int wanted, int axis) {
    int left = from;
    int right = to;
    while (left < right) {
      double pivot = at[ThreadLocalRandom.current().nextInt(left, right + 1) * dimensions + axis];
      int i = left;
      int j = right;
      while (i <= j) {
        while (at[i * dimensions + axis] < pivot) {
          i++;
        }
        while (at[j * dimensions + axis] > pivot) {
          j--;
        }
        if (i <= j) {
          swap(i++, j--);
        }
      }
      left = j < wanted ? i : left;
      right = wanted < i ? j : right;
    }
  }

  private void swap(int a, int b) {
    IntArrays.swap(original, a, b);
    for (int axis = 0; axis < dimensions; axis++) {
      DoubleArrays.swap(at, a * dimensions + axis, b * dimensions + axis);
    }
  }
}
