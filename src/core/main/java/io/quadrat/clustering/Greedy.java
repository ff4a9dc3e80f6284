package io.quadrat.clustering;

import io.quadrat.index.cell.PointGrid;
import io.quadrat.index.cell.RowList;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The greedy hierarchy that supercluster made known. From the highest zoom down, each item in turn
 * takes the free items within the radius, and they go on as one item at their weighted centre.
 */
final class Greedy {
  private final MapRules rules;
  private final PointGrid grid = new PointGrid();
  private final RowList near = new RowList();
  private Items items;

  /** Points or clusters, in the order of their turns. */
  private static final class Items {
    final double[] xs;
    final double[] ys;
    final double[] weights;
    final int[] counts;
    int size;

    Items(int capacity) {
      xs = new double[capacity];
      ys = new double[capacity];
      weights = new double[capacity];
      counts = new int[capacity];
    }

    int add(Items from, int item) {
      return add(from.xs[item], from.ys[item], from.weights[item], from.counts[item]);
    }

    int add(double x, double y, double weight, int count) {
      xs[size] = x;
      ys[size] = y;
      weights[size] = weight;
      counts[size] = count;
      return size++;
    }
  }

  private Greedy(Points points, MapRules rules) {
    this.rules = rules;
    items = new Items(points.size());
    for (int point = 0; point < points.size(); point++) {
      items.add(points.x(point), points.y(point), points.weights()[point], 1);
    }
  }

  /** For each zoom, a label for each point, below the number of points. */
  static Map<Integer, int[]> labels(Points points, MapRules rules) {
    Greedy greedy = new Greedy(points, rules);
    Map<Integer, int[]> byZoom = new HashMap<>();
    int[] labels = IntStream.range(0, points.size()).toArray();
    for (int zoom = rules.maxZoom(); zoom >= rules.minZoom(); zoom--) {
      int[] parents = greedy.merge(rules.reach(zoom));
      labels = Arrays.stream(labels).map(item -> parents[item]).toArray();
      byZoom.put(zoom, labels);
    }
    return byZoom;
  }

  /** Replaces the items by those of the next zoom, and returns where each went. */
  private int[] merge(double reach) {
    Items next = new Items(items.size);
    int[] parents = new int[items.size];
    Arrays.fill(parents, -1);
    IntArrayList group = new IntArrayList();
    grid.build(items.xs, items.ys, items.size);
    boolean[] alone = grid.alone(reach);
    for (int item = 0; item < items.size; item++) {
      Deadline.checkpoint();
      // Rounding can put an item in reach of one that is not in its own.
      if (parents[item] < 0 && alone[item]) {
        parents[item] = next.add(items, item);
      } else if (parents[item] < 0) {
        grid.around(items.xs[item], items.ys[item], reach, near);
        group.clear();
        for (int i = 0; i < near.size(); i++) {
          int other = near.get(i);
          double dx = items.xs[other] - items.xs[item];
          double dy = items.ys[other] - items.ys[item];
          if (parents[other] < 0 && dx * dx + dy * dy <= reach * reach) {
            group.add(other);
          }
        }
        Arrays.sort(group.elements(), 0, group.size());
        pass(group, next, parents);
      }
    }
    items = next;
    return parents;
  }

  private void pass(IntArrayList group, Items next, int[] parents) {
    int count = 0;
    double weight = 0;
    for (int i = 0; i < group.size(); i++) {
      count += items.counts[group.getInt(i)];
      weight += items.weights[group.getInt(i)];
    }
    boolean merges = group.size() > 1 && rules.isEnough(count, weight);
    double x = 0;
    double y = 0;
    for (int i = 0; i < group.size(); i++) {
      int item = group.getInt(i);
      double share =
          weight > 0 ? items.weights[item] / weight : (double) items.counts[item] / count;
      x += share * items.xs[item];
      y += share * items.ys[item];
      parents[item] = merges ? next.size : next.add(items, item);
    }
    if (merges) {
      next.add(x, y, weight, count);
    }
  }
}
