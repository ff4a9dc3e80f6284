package io.quadrat.index.points;

import io.quadrat.geometry.Signs;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.doubles.DoubleArrays;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A sparse grid in which each square is the root of a static k-d tree, with a tight box on each
 * node. The grid finds neighbours without a search, and the trees take over where a square is
 * crowded or there are more axes. The roots are the first nodes, and each node holds a run of the
 * reordered points. Halving by count keeps a tree shallow, even for coincident points.
 */
public final class KdForest {
  private static final int LEAF = 24;

  private final int dimensions;
  private final double[] at;
  private final int[] original;
  private final int[] starts;
  private final int[] ends;
  private final int[] lowHalves;
  private final int[][] neighbours;
  private final double[] low;
  private final double[] high;
  private int nodes;

  /** Copies the coordinates, which come one point after another. */
  public KdForest(double[] coordinates, int dimensions, double reach) {
    this.dimensions = dimensions;
    Squares squares = new Squares(coordinates, dimensions, reach);
    original = squares.order;
    neighbours = squares.neighbours();
    at = new double[coordinates.length];
    for (int point = 0; point < original.length; point++) {
      for (int axis = 0; axis < dimensions; axis++) {
        at[point * dimensions + axis] = coordinates[original[point] * dimensions + axis];
      }
    }
    nodes = squares.count();
    int most = nodes + 2 * (original.length / (LEAF / 2));
    starts = new int[most];
    ends = new int[most];
    lowHalves = new int[most];
    low = new double[most * dimensions];
    high = new double[most * dimensions];
    for (int root = 0; root < roots(); root++) {
      build(root, squares.start(root), squares.start(root + 1));
    }
  }

  public int roots() {
    return neighbours.length;
  }

  /** The roots that hold all in reach of a root's points, with itself first. */
  public int[] around(int root) {
    return neighbours[root];
  }

  /** The high half is the next node. Both come after their parent. */
  public int lowHalf(int node) {
    return lowHalves[node];
  }

  public int size() {
    return original.length;
  }

  public int nodes() {
    return nodes;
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

  /** 1 if two points are in reach of each other, else 0. */
  public int isWithin(int a, int b, double squaredReach) {
    return 1 - Signs.negative(squaredReach - squaredDistance(a, b));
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
    Deadline.checkpoint();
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
      lowHalves[node] = nodes;
      nodes += 2;
      build(lowHalves[node], from, middle);
      build(lowHalves[node] + 1, middle, to);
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
