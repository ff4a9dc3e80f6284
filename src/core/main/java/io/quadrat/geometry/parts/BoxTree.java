package io.quadrat.geometry.parts;

import io.quadrat.geometry.Corridor;
import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Slabs;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.solid.Block;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.doubles.DoubleArrays;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;

/**
 * A static bounding volume hierarchy in two flat arrays. Its items are halved by count along their
 * widest axis, twice for each node, so the children of node n are 4n to 4n + 3 and need no
 * pointers. A search mostly waits for memory, so the boxes are floats: seen from the middle of the
 * tree, and rounded outward. The same items give the same tree on every node. Thread-safe.
 */
final class BoxTree {
  private final int axes;

  /** How often the items are halved. If that is odd, the root is node 0, and has two children. */
  private final int depth;

  private final int firstLeaf;
  private final int[] order;

  /** For each node the boxes of its children: the least coordinates, then the greatest. */
  private final float[] boxes;

  private final Shape box;
  private final Vec origin;

  /** Takes the items of a leaf, as a run of places. */
  interface Leaves {
    void accept(int from, int to);
  }

  /** Takes how many items there are, the most in a leaf, and a shape with each one's box. */
  BoxTree(int count, int axes, int leaf, IntFunction<Shape> items) {
    this.axes = axes;
    firstLeaf = count <= leaf ? 1 : 2 * Integer.highestOneBit((count - 1) / leaf);
    depth = Integer.numberOfTrailingZeros(firstLeaf);
    order = new int[count];
    double[][] centres = new double[axes][count];
    double[] all = emptyBox();
    for (int item = 0; item < count; item++) {
      Deadline.checkpoint(item);
      order[item] = item;
      Shape own = items.apply(item);
      widen(all, own);
      for (int axis = 0; axis < axes; axis++) {
        centres[axis][item] = side(own, axis) + side(own, axis + axes);
      }
    }
    box =
        axes == 2
            ? new Rect(all[0], all[1], all[2], all[3])
            : new Block(all[0], all[1], all[2], all[3], all[4], all[5]);
    origin = box.centre();
    boxes = new float[childrenAt(firstLeaf)];
    if (root() == 0) {
      store(0, emptyBox());
      store(1, emptyBox());
    }
    build(1, centres, items, new SplittableRandom(count));
  }

  /** Around all the items. */
  Shape box() {
    return box;
  }

  long bytes() {
    return 160 + 4L * order.length + 4L * boxes.length;
  }

  /** The item at a place. Those of one leaf have places in a row. */
  int item(int place) {
    return order[place];
  }

  /** Hands on the items of the leaves that a search wants. */
  void search(Pose pose, PieceSearch search, IntConsumer items) {
    searchLeaves(
        pose,
        search,
        (from, to) -> {
          for (int place = from; place < to && !search.hasStopped(); place++) {
            items.accept(order[place]);
          }
        });
  }

  void searchLeaves(Pose pose, PieceSearch search, Leaves leaves) {
    double rounding = pose.isStill() ? 0 : pose.rounding(4 * box.magnitude());
    double[] sides = {box.minX(), box.minY(), 0, box.maxX(), box.maxY(), 0};
    if (axes == 3) {
      sides[2] = box.minZ();
      sides[5] = box.maxZ();
    }
    if (search.rank(sides, pose, rounding) > search.bound) {
      return;
    }
    if (pose.isStill() && search.corridor != null) {
      follow(search.corridor, search, leaves);
    } else if (pose.isStill() && search instanceof BoxSearch near) {
      gather(root(), near.windowFrom(origin, axes), near, sides, leaves);
    } else {
      visit(root(), pose, rounding, search, sides, leaves);
    }
  }

  /** Goes along a cast. Each open node is one number: when it is reached, then which it is. */
  private void follow(Corridor corridor, PieceSearch search, Leaves leaves) {
    Slabs slabs = corridor.slabs(origin, search.corridorSlack);
    long[] open = new long[2 * depth + 4];
    open[0] = root();
    for (int size = 1; size > 0; ) {
      long next = open[--size];
      int node = (int) next;
      if (Slabs.shareOf(next) * corridor.length() > search.bound) {
        continue;
      }
      if (node >= firstLeaf) {
        enter(node, leaves);
      } else {
        search.count(4);
        size = slabs.push(boxes, childrenAt(node), 4 * node, open, size);
      }
    }
  }

  /** Goes to the boxes that touch a window. */
  private void gather(int node, float[] window, BoxSearch search, double[] sides, Leaves leaves) {
    if (node >= firstLeaf) {
      enter(node, leaves);
      return;
    }
    search.count(4);
    int first = childrenAt(node);
    int touching = touching(first, window) & (node == 0 ? 0b1100 : 0b1111);
    for (; touching != 0; touching &= touching - 1) {
      int child = Integer.numberOfTrailingZeros(touching);
      if (!search.hasStopped()
          && (!search.narrows()
              || search.rank(read(first + 2 * axes * child, sides), Pose.STILL, 0)
                  <= search.bound)) {
        gather(4 * node + child, window, search, sides, leaves);
      }
    }
  }

  /** A bit for each of four boxes that touches a window, found with no branch on the data. */
  private int touching(int first, float[] window) {
    int last = axes - 1;
    int touching = 0;
    for (int child = 0; child < 4; child++) {
      int least = first + 2 * axes * child;
      int most = least + axes;
      int apart =
          Float.floatToRawIntBits(window[3] - boxes[least])
              | Float.floatToRawIntBits(window[4] - boxes[least + 1])
              | Float.floatToRawIntBits(window[5] - boxes[least + last])
              | Float.floatToRawIntBits(boxes[most] - window[0])
              | Float.floatToRawIntBits(boxes[most + 1] - window[1])
              | Float.floatToRawIntBits(boxes[most + last] - window[2]);
      touching |= (~apart >>> 31) << child;
    }
    return touching;
  }

  /** Goes to the children in the order of their ranks. */
  private void visit(
      int node, Pose pose, double rounding, PieceSearch search, double[] sides, Leaves leaves) {
    if (node >= firstLeaf) {
      enter(node, leaves);
      return;
    }
    Deadline.checkpoint();
    double[] ranks = {PieceSearch.SKIP, PieceSearch.SKIP, 0, 0};
    for (int child = node == 0 ? 2 : 0; child < 4; child++) {
      ranks[child] = search.rank(read(childrenAt(node) + 2 * axes * child, sides), pose, rounding);
    }
    for (int child = lowest(ranks); ranks[child] <= search.bound; child = lowest(ranks)) {
      ranks[child] = PieceSearch.SKIP;
      visit(4 * node + child, pose, rounding, search, sides, leaves);
    }
  }

  private void enter(int leaf, Leaves leaves) {
    Deadline.checkpoint();
    leaves.accept(start(leaf), end(leaf));
  }

  private static int lowest(double[] ranks) {
    int first = ranks[1] < ranks[0] ? 1 : 0;
    int second = ranks[3] < ranks[2] ? 3 : 2;
    return ranks[second] < ranks[first] ? second : first;
  }

  /** A stored box, cut to the tree's own, so that a flat side of that stays exact. */
  private double[] read(int at, double[] sides) {
    sides[0] = higher(box.minX(), origin.x() + boxes[at]);
    sides[1] = higher(box.minY(), origin.y() + boxes[at + 1]);
    sides[3] = lower(box.maxX(), origin.x() + boxes[at + axes]);
    sides[4] = lower(box.maxY(), origin.y() + boxes[at + axes + 1]);
    if (axes == 3) {
      sides[2] = higher(box.minZ(), origin.z() + boxes[at + 2]);
      sides[5] = lower(box.maxZ(), origin.z() + boxes[at + 5]);
    }
    return sides;
  }

  private static double higher(double a, double b) {
    return a > b ? a : b;
  }

  private static double lower(double a, double b) {
    return a < b ? a : b;
  }

  private int root() {
    return 1 - depth % 2;
  }

  /** Every second level has nodes, and the others leave no gap. */
  private int childrenAt(int node) {
    return 8 * axes * (node - (2 * Integer.highestOneBit(node) + 1) / 3);
  }

  /** The first place of a half, by its number in a binary heap. */
  private int start(int half) {
    int level = 31 - Integer.numberOfLeadingZeros(half);
    return (int) (((long) (half - (1 << level)) * order.length) >> level);
  }

  private int end(int half) {
    return (half & (half + 1)) == 0 ? order.length : start(half + 1);
  }

  /** Sorts the items of a half, and gives their box. */
  private double[] build(
      int half, double[][] centres, IntFunction<Shape> items, SplittableRandom random) {
    int from = start(half);
    int to = end(half);
    Deadline.checkpoint();
    double[] own;
    if (half >= firstLeaf) {
      own = emptyBox();
      for (int place = from; place < to; place++) {
        widen(own, items.apply(order[place]));
      }
    } else {
      select(from, to - 1, start(2 * half + 1), centres, widest(from, to, centres), random);
      own = build(2 * half, centres, items, random);
      double[] other = build(2 * half + 1, centres, items, random);
      for (int side = 0; side < own.length; side++) {
        widen(own, side, other[side]);
      }
    }
    int level = 31 - Integer.numberOfLeadingZeros(half);
    if (level > 0 && (depth - level) % 2 == 0) {
      store(half, own);
    }
    return own;
  }

  private void store(int node, double[] own) {
    int at = childrenAt(node / 4) + 2 * axes * (node % 4);
    for (int axis = 0; axis < axes; axis++) {
      double middle = axis == 0 ? origin.x() : axis == 1 ? origin.y() : origin.z();
      boxes[at + axis] = below(own[axis] - middle);
      boxes[at + axes + axis] = above(own[axes + axis] - middle);
    }
  }

  /** Far enough out to make up for the rounding of a difference too. */
  static float below(double value) {
    return Math.nextDown((float) value);
  }

  static float above(double value) {
    return Math.nextUp((float) value);
  }

  private double[] emptyBox() {
    double[] empty = new double[2 * axes];
    Arrays.fill(empty, 0, axes, Double.POSITIVE_INFINITY);
    Arrays.fill(empty, axes, 2 * axes, Double.NEGATIVE_INFINITY);
    return empty;
  }

  private void widen(double[] own, Shape item) {
    for (int side = 0; side < own.length; side++) {
      widen(own, side, side(item, side));
    }
  }

  private void widen(double[] own, int side, double value) {
    own[side] = side < axes ? Math.min(own[side], value) : Math.max(own[side], value);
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
