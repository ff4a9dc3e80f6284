package io.quadrat.clustering;

import io.quadrat.index.points.KdForest;
import io.quadrat.work.Deadline;
import java.util.stream.IntStream;

/**
 * Exact DBSCAN in any number of dimensions. It works on a grid whose crowded squares are halved
 * further. A box that is wholly in reach counts and joins at once, and one that is already all in
 * the same cluster is passed over, so dense places are not quadratic.
 */
final class Dbscan {
  static final int NOISE = -1;

  private static final int MIXED = -1;
  private static final int NO_CORE = -2;

  private final Points points;
  private final KdForest tree;
  private final double squaredEps;
  private final double minPoints;
  private final double minWeight;
  private final double[] nodeWeights;
  private final boolean[] core;
  private final boolean[] alone;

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
    tree = new KdForest(points.coordinates(), points.dimensions(), eps);
    squaredEps = eps * eps;
    nodeWeights = new double[tree.nodes()];
    core = new boolean[tree.size()];
    alone = new boolean[tree.size()];
    sole = new int[tree.nodes()];
    sets = new UnionFind(tree.size());
  }

  /** A core point has at least so many points, and so much weight, within eps. */
  static Labels run(Points points, double eps, double minPoints, double minWeight) {
    return new Dbscan(points, eps, minPoints, minWeight).label();
  }

  /** Something to do for a point, given the roots around it. */
  private interface Pass {
    void visit(int point, int[] around);
  }

  private Labels label() {
    for (int node = tree.nodes() - 1; node >= 0 && minWeight > 0; node--) {
      weigh(node);
    }
    each(this::countAround);
    for (int node = 0; node < tree.nodes(); node++) {
      markCores(node);
    }
    each(this::connectAround);
    Labels labels = new Labels(new int[tree.size()], new boolean[tree.size()]);
    each((point, around) -> labelFrom(point, around, labels));
    return labels;
  }

  private void each(Pass pass) {
    for (int root = 0; root < tree.roots(); root++) {
      for (int point = tree.start(root); point < tree.end(root); point++) {
        Deadline.checkpoint();
        pass.visit(point, tree.around(root));
      }
    }
  }

  private void countAround(int point, int[] around) {
    seen = 0;
    seenWeight = 0;
    for (int i = 0; i < around.length && !core[point]; i++) {
      core[point] = count(point, around[i]);
    }
    alone[point] = seen == 1;
  }

  private void connectAround(int point, int[] around) {
    for (int i = 0; i < around.length && core[point]; i++) {
      // Two core points are joined from the side of the later one.
      if (tree.start(around[i]) <= point) {
        connect(point, around[i]);
      }
    }
  }

  private void labelFrom(int point, int[] around, Labels labels) {
    best = core[point] ? point : NOISE;
    bestDistance = squaredEps;
    for (int i = 0; i < around.length && !core[point] && !alone[point]; i++) {
      findCore(point, around[i]);
    }
    labels.components[tree.original(point)] =
        best == NOISE ? NOISE : tree.original(sets.find(best));
    labels.core[tree.original(point)] = core[point];
  }

  private double weight(int point) {
    return points.weights()[tree.original(point)];
  }

  private void weigh(int node) {
    nodeWeights[node] =
        tree.isLeaf(node)
            ? IntStream.range(tree.start(node), tree.end(node)).mapToDouble(this::weight).sum()
            : nodeWeights[tree.lowHalf(node)] + nodeWeights[tree.lowHalf(node) + 1];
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
      int low = tree.lowHalf(node);
      int own = point < tree.end(low) ? 0 : 1;
      return count(point, low + own) || count(point, low + 1 - own);
    }
    return seen >= minPoints && seenWeight >= minWeight;
  }

  private void markCores(int node) {
    int point = tree.start(node);
    while (point < tree.end(node) && !core[point]) {
      point++;
    }
    sole[node] = point < tree.end(node) ? MIXED : NO_CORE;
  }

  private void connect(int point, int node) {
    if (sole[node] == NO_CORE
        || (sole[node] >= 0 && sets.find(sole[node]) == sets.find(point))
        || tree.nearest(point, node) > squaredEps) {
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
      int low = tree.lowHalf(node);
      connect(point, low);
      connect(point, low + 1);
      sole[node] = both(sole[low], sole[low + 1]);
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
      findCore(point, tree.lowHalf(node));
      findCore(point, tree.lowHalf(node) + 1);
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
