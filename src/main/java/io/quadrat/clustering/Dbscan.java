package io.quadrat.clustering;

import io.quadrat.index.KdTree;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Exact DBSCAN in any number of dimensions. It works on the boxes of a k-d tree as grid methods do
 * on squares: a box that is wholly in reach counts and joins at once, and one that is already all
 * in the same cluster is passed over. So dense places are not quadratic, and 16 dimensions do not
 * need a grid's 5^16 neighbours.
 */
final class Dbscan {
  static final int NOISE = -1;
  private static final int FEW_LEAVES = 16;
  private static final int[] ROOT = {1};
  private static final int MIXED = -1;
  private static final int NO_CORE = -2;

  private final Points points;
  private final KdTree tree;
  private final double squaredEps;
  private final double minPoints;
  private final double minWeight;
  private final double[] nodeWeights;
  private final boolean[] core;

  /** For each node, a core point whose cluster has all the node's, or MIXED or NO_CORE. */
  private final int[] sole;

  private final UnionFind sets;
  private int seen;
  private double seenWeight;
  private int best;
  private double bestDistance;

  /** By the points' places. A component is named by one of its core points, or is NOISE. */
  record Labels(int[] components, boolean[] core) {}

  private Dbscan(Points points, double eps, double minPoints, double minWeight) {
    this.points = points;
    this.minPoints = minPoints;
    // A sum of weights rounds differently in each order, and must not decide by that.
    this.minWeight = minWeight * (1 - 1e-10);
    tree = new KdTree(points.coordinates(), points.dimensions());
    squaredEps = eps * eps;
    nodeWeights = new double[tree.nodes()];
    core = new boolean[tree.size()];
    sole = new int[tree.nodes()];
    sets = new UnionFind(tree.size());
  }

  /** A core point has at least so many points, and so much weight, within eps. */
  static Labels run(Points points, double eps, double minPoints, double minWeight, Runnable check) {
    return new Dbscan(points, eps, minPoints, minWeight).label(check);
  }

  private Labels label(Runnable check) {
    BitSet alone = new BitSet();
    if (minWeight > 0) {
      weigh(1);
    }
    int[] leaves = tree.leaves();
    int[][] around = Arrays.stream(leaves).mapToObj(this::startsFor).toArray(int[][]::new);
    for (int i = 0; i < leaves.length; i++) {
      check.run();
      countLeaf(leaves[i], around[i], alone);
    }
    markCores(1);
    for (int i = 0; i < leaves.length; i++) {
      check.run();
      connectLeaf(leaves[i], around[i]);
    }
    Labels labels = new Labels(new int[tree.size()], new boolean[tree.size()]);
    for (int i = 0; i < leaves.length; i++) {
      check.run();
      labelLeaf(leaves[i], around[i], alone, labels);
    }
    return labels;
  }

  /**
   * The nodes to search for a leaf's points: the few leaves around it, or in a dense place the
   * root.
   */
  private int[] startsFor(int leaf) {
    IntArrayList near = IntArrayList.of(leaf);
    return tree.neighbours(leaf, 1, squaredEps, FEW_LEAVES, near) ? near.toIntArray() : ROOT;
  }

  private void countLeaf(int leaf, int[] starts, BitSet alone) {
    for (int point = tree.start(leaf); point < tree.end(leaf); point++) {
      seen = 0;
      seenWeight = 0;
      for (int i = 0; i < starts.length && !core[point]; i++) {
        core[point] = count(point, starts[i]);
      }
      alone.set(point, seen == 1);
    }
  }

  private void connectLeaf(int leaf, int[] starts) {
    for (int point = tree.start(leaf); point < tree.end(leaf); point++) {
      for (int i = 0; i < starts.length && core[point]; i++) {
        // Two core points are joined from the side of the later one.
        if (tree.start(starts[i]) <= point) {
          connect(point, starts[i]);
        }
      }
    }
  }

  private void labelLeaf(int leaf, int[] starts, BitSet alone, Labels labels) {
    for (int point = tree.start(leaf); point < tree.end(leaf); point++) {
      best = core[point] ? point : NOISE;
      bestDistance = squaredEps;
      for (int i = 0; i < starts.length && !core[point] && !alone.get(point); i++) {
        findCore(point, starts[i]);
      }
      labels.components[tree.original(point)] =
          best == NOISE ? NOISE : tree.original(sets.find(best));
      labels.core[tree.original(point)] = core[point];
    }
  }

  private double weight(int point) {
    return points.weights()[tree.original(point)];
  }

  private double weigh(int node) {
    nodeWeights[node] =
        tree.isLeaf(node)
            ? IntStream.range(tree.start(node), tree.end(node)).mapToDouble(this::weight).sum()
            : weigh(2 * node) + weigh(2 * node + 1);
    return nodeWeights[node];
  }

  /** Returns true as soon as the point has enough around it. */
  private boolean count(int point, int node) {
    if (tree.nearest(point, node) > squaredEps) {
      return false;
    }
    if (tree.isLeaf(node)) {
      for (int other = tree.start(node); other < tree.end(node); other++) {
        int near = tree.isWithin(point, other, squaredEps);
        seen += near;
        seenWeight += minWeight > 0 ? near * weight(other) : 0;
      }
    } else if (tree.farthest(point, node) <= squaredEps) {
      seen += tree.end(node) - tree.start(node);
      seenWeight += nodeWeights[node];
    } else {
      int first = point < tree.end(2 * node) ? 2 * node : 2 * node + 1;
      return count(point, first) || count(point, first ^ 1);
    }
    return seen >= minPoints && seenWeight >= minWeight;
  }

  private boolean markCores(int node) {
    boolean any = false;
    if (tree.isLeaf(node)) {
      for (int point = tree.start(node); point < tree.end(node); point++) {
        any |= core[point];
      }
    } else {
      any |= markCores(2 * node);
      any |= markCores(2 * node + 1);
    }
    sole[node] = any ? MIXED : NO_CORE;
    return any;
  }

  private void connect(int point, int node) {
    if (sole[node] == NO_CORE
        || tree.nearest(point, node) > squaredEps
        || (sole[node] >= 0 && sets.find(sole[node]) == sets.find(point))) {
      return;
    }
    if (sole[node] >= 0 && tree.farthest(point, node) <= squaredEps) {
      sets.union(point, sole[node]);
    } else if (tree.isLeaf(node)) {
      int shared = sole[node];
      for (int other = tree.start(node); other < tree.end(node); other++) {
        if (tree.isWithin(point, other, squaredEps) == 1 && core[other]) {
          sets.union(point, other);
          if (shared >= 0) {
            return;
          }
        }
      }
      sole[node] = shared >= 0 ? shared : soleOfLeaf(node);
    } else {
      connect(point, 2 * node);
      connect(point, 2 * node + 1);
      sole[node] = both(sole[2 * node], sole[2 * node + 1]);
    }
  }

  private int soleOfLeaf(int leaf) {
    int shared = NO_CORE;
    for (int point = tree.start(leaf); point < tree.end(leaf) && shared != MIXED; point++) {
      shared = core[point] ? both(shared, point) : shared;
    }
    return shared;
  }

  private int both(int one, int other) {
    if (one == NO_CORE || other == NO_CORE) {
      return Math.max(one, other);
    }
    return one >= 0 && other >= 0 && sets.find(one) == sets.find(other) ? one : MIXED;
  }

  private void findCore(int point, int node) {
    if (sole[node] == NO_CORE || tree.nearest(point, node) > bestDistance) {
      return;
    }
    if (!tree.isLeaf(node)) {
      findCore(point, 2 * node);
      findCore(point, 2 * node + 1);
      return;
    }
    for (int other = tree.start(node); other < tree.end(node); other++) {
      double distance = core[other] ? tree.squaredDistance(point, other) : Double.POSITIVE_INFINITY;
      if (distance < bestDistance
          || (distance == bestDistance
              && (best == NOISE
                  || Long.compareUnsigned(
                          points.ids()[tree.original(other)], points.ids()[tree.original(best)])
                      < 0))) {
        best = other;
        bestDistance = distance;
      }
    }
  }
}
