package io.quadrat.geometry.parts;

import io.quadrat.geometry.Corridor;
import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.plane.Rect;
import io.quadrat.geometry.solid.Block;
import it.unimi.dsi.fastutil.doubles.DoubleArrays;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;

/**
 * A static bounding volume hierarchy in two flat arrays. Each node halves its items by count along
 * their widest axis, so the children of node n are 2n and 2n + 1, and need no pointers. The same
 * items give the same tree on every node. Thread-safe.
 */
final class BoxTree {
  private final int axes;
  private final int firstLeaf;
  private final int[] order;
  private final double[] boxes;

  /** Takes how many items there are, the most in a leaf, and a shape with each one's box. */
  BoxTree(int count, int axes, int leaf, IntFunction<Shape> items) {
    this.axes = axes;
    firstLeaf = count <= leaf ? 1 : 2 * Integer.highestOneBit((count - 1) / leaf);
    order = new int[count];
    boxes = new double[4 * axes * firstLeaf];
    double[][] centres = new double[axes][count];
    for (int item = 0; item < count; item++) {
      order[item] = item;
      Shape box = items.apply(item);
      for (int axis = 0; axis < axes; axis++) {
        centres[axis][item] = side(box, axis) + side(box, axis + axes);
      }
    }
    build(1, 0, count, centres, items, new SplittableRandom(count));
  }

  /** Around all the items. */
  Shape box() {
    int at = 2 * axes;
    return axes == 2
        ? new Rect(boxes[at], boxes[at + 1], boxes[at + 2], boxes[at + 3])
        : new Block(
            boxes[at], boxes[at + 1], boxes[at + 2], boxes[at + 3], boxes[at + 4], boxes[at + 5]);
  }

  long bytes() {
    return 64 + 4L * order.length + 8L * boxes.length;
  }

  /** Hands on the items of the leaves that a search wants. */
  void search(Pose pose, PieceSearch search, IntConsumer items) {
    double rounding = pose.isStill() ? 0 : pose.rounding(4 * box().magnitude());
    if (search.rank(boxes, 2 * axes, axes, pose, rounding) > search.bound) {
      return;
    }
    if (search.corridor != null && pose.isStill()) {
      follow(1, 0, order.length, search.corridor, search, items);
    } else {
      visit(1, 0, order.length, pose, rounding, search, items);
    }
  }

  /** As {@link #visit}, but with no call for a box, and a loop in place of the last descent. */
  private void follow(
      int top, int first, int end, Corridor corridor, PieceSearch search, IntConsumer items) {
    int node = top;
    int from = first;
    int to = end;
    while (node < firstLeaf) {
      search.count(2);
      int middle = (from + to) >>> 1;
      double low = corridor.distanceTo(boxes, 4 * axes * node);
      double high = corridor.distanceTo(boxes, 4 * axes * node + 2 * axes);
      int side = low <= high ? 0 : 1;
      double later = side == 0 ? high : low;
      if (later <= search.bound) {
        follow(
            2 * node + side,
            side == 0 ? from : middle,
            side == 0 ? middle : to,
            corridor,
            search,
            items);
        side = 1 - side;
      }
      if ((side == 0 ? low : high) > search.bound) {
        return;
      }
      node = 2 * node + side;
      from = side == 0 ? from : middle;
      to = side == 0 ? middle : to;
    }
    for (int i = from; i < to && search.bound >= 0; i++) {
      items.accept(order[i]);
    }
  }

  private void visit(
      int node,
      int from,
      int to,
      Pose pose,
      double rounding,
      PieceSearch search,
      IntConsumer items) {
    if (node >= firstLeaf) {
      for (int i = from; i < to && search.bound >= 0; i++) {
        items.accept(order[i]);
      }
      return;
    }
    int middle = (from + to) >>> 1;
    double low = search.rank(boxes, 4 * axes * node, axes, pose, rounding);
    double high = search.rank(boxes, 4 * axes * node + 2 * axes, axes, pose, rounding);
    if (low <= high && low <= search.bound) {
      visit(2 * node, from, middle, pose, rounding, search, items);
    }
    if (high <= search.bound) {
      visit(2 * node + 1, middle, to, pose, rounding, search, items);
    }
    if (low > high && low <= search.bound) {
      visit(2 * node, from, middle, pose, rounding, search, items);
    }
  }

  private void build(
      int node,
      int from,
      int to,
      double[][] centres,
      IntFunction<Shape> items,
      SplittableRandom random) {
    int at = 2 * axes * node;
    Arrays.fill(boxes, at, at + axes, Double.POSITIVE_INFINITY);
    Arrays.fill(boxes, at + axes, at + 2 * axes, Double.NEGATIVE_INFINITY);
    if (node >= firstLeaf) {
      for (int i = from; i < to; i++) {
        Shape box = items.apply(order[i]);
        for (int side = 0; side < 2 * axes; side++) {
          widen(at, side, side(box, side));
        }
      }
      return;
    }
    int middle = (from + to) >>> 1;
    select(from, to - 1, middle, centres, widest(from, to, centres), random);
    build(2 * node, from, middle, centres, items, random);
    build(2 * node + 1, middle, to, centres, items, random);
    for (int side = 0; side < 4 * axes; side++) {
      widen(at, side % (2 * axes), boxes[2 * at + side]);
    }
  }

  private void widen(int at, int side, double value) {
    boxes[at + side] =
        side < axes ? Math.min(boxes[at + side], value) : Math.max(boxes[at + side], value);
  }

  private double side(Shape box, int side) {
    return switch (side < axes ? side : side - axes + 3) {
      case 0 -> box.minX();
      case 1 -> box.minY();
      case 2 -> box.minZ();
      case 3 -> box.maxX();
      case 4 -> box.maxY();
      default -> box.maxZ();
    };
  }

  private static double[] widest(int from, int to, double[][] centres) {
    double[] best = centres[0];
    double widest = 0;
    for (double[] along : centres) {
      double least = along[from];
      double most = least;
      for (int i = from; i < to; i++) {
        least = along[i] < least ? along[i] : least;
        most = along[i] > most ? along[i] : most;
      }
      best = most - least > widest ? along : best;
      widest = Math.max(widest, most - least);
    }
    return best;
  }

  /** Quickselect. Equal keys gather in the middle, so that many of them cost one pass. */
  private void select(
      int first, int last, int wanted, double[][] centres, double[] keys, SplittableRandom random) {
    int from = first;
    int to = last;
    while (from < to) {
      double pivot = keys[random.nextInt(from, to + 1)];
      int below = from;
      int above = to;
      for (int i = from; i <= above; ) {
        if (keys[i] < pivot) {
          swap(i++, below++, centres);
        } else if (keys[i] > pivot) {
          swap(i, above--, centres);
        } else {
          i++;
        }
      }
      from = wanted < below ? from : above + 1;
      to = wanted > above ? to : below - 1;
    }
  }

  private void swap(int a, int b, double[][] centres) {
    IntArrays.swap(order, a, b);
    for (double[] along : centres) {
      DoubleArrays.swap(along, a, b);
    }
  }
}
