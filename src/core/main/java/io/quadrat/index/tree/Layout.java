package io.quadrat.index.tree;

import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Signs;
import io.quadrat.geometry.plane.Flat;
import io.quadrat.geometry.query.Regions;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;

/**
 * The split tree of a world: the bounds, halved on x and y in turn. Immutable.
 *
 * <p>A cell is named by its path: the root is 1, and the halves of p are 2p (low) and 2p + 1. It
 * also has an index, from 0, in this layout. A split line belongs to its high side and the rim
 * reaches outward without end, so every point is in exactly one cell, and two shapes that only
 * touch share the cell of that point.
 */
public final class Layout {
  /** The deepest tree whose paths fit an int. */
  public static final int DEEPEST = 30;

  private static final double FAR = Double.POSITIVE_INFINITY;

  private final Rect bounds;
  private final boolean xFirst;
  private final int[] paths;
  private final Int2IntOpenHashMap indexes = new Int2IntOpenHashMap();
  private final double[] lines;

  /** Two for each split: the number of a split, or the complement of a cell's index. */
  private final int[] halves;

  private final int root;
  private final TopLevels top;
  private int splits;

  /** Takes the paths of all cells, from low to high. */
  public Layout(Rect bounds, boolean xFirst, int[] paths) {
    this.bounds = bounds;
    this.xFirst = xFirst;
    this.paths = paths;
    indexes.defaultReturnValue(-1);
    for (int index = 0; index < paths.length; index++) {
      indexes.put(paths[index], index);
    }
    lines = new double[paths.length - 1];
    halves = new int[2 * lines.length];
    root = build(1);
    top = new TopLevels(bounds, xFirst, paths.length, root, halves);
  }

  public static Layout uniform(Rect bounds, boolean xFirst, int depth) {
    return new Layout(bounds, xFirst, IntStream.range(1 << depth, 2 << depth).toArray());
  }

  private int build(int path) {
    if (indexOf(path) >= 0) {
      return ~indexOf(path);
    }
    int split = splits++;
    Rect area = boundsOf(path);
    lines[split] = splitsOnX(depthOf(path)) ? area.x() : area.y();
    halves[2 * split] = build(2 * path);
    halves[2 * split + 1] = build(2 * path + 1);
    return split;
  }

  public Rect bounds() {
    return bounds;
  }

  public int size() {
    return paths.length;
  }

  public int path(int index) {
    return paths[index];
  }

  /** The index of a cell, or -1 if this layout has none with that path. */
  public int indexOf(int path) {
    return indexes.get(path);
  }

  public static int depthOf(int path) {
    return 31 - Integer.numberOfLeadingZeros(path);
  }

  private boolean splitsOnX(int depth) {
    return (depth % 2 == 0) == xFirst;
  }

  /** The index of the cell that holds a point. */
  public int cellAt(double x, double y) {
    int node = top.nodeAt(x, y);
    double along = xFirst ? x : y;
    double across = xFirst ? y : x;
    while (node >= 0) {
      int low = Signs.negative(along - lines[node] + 0.0);
      node = halves[2 * node + 1 - low];
      double next = across;
      across = along;
      along = next;
    }
    return ~node;
  }

  /** Adds the indexes of the cells that a shape's bounding box reaches, ascending. */
  public void cellsOf(Shape shape, IntArrayList out) {
    int low = top.nodeAt(shape.minX(), shape.minY());
    int above = low == top.nodeAt(shape.maxX(), shape.maxY()) ? low : root;
    collect(above, xFirst, shape.minX(), shape.minY(), shape.maxX(), shape.maxY(), out);
  }

  /** Sets out to the indexes of the cells that any of the boxes reaches, each once. */
  public void cellsOf(List<Rect> boxes, IntArrayList out) {
    out.clear();
    for (int i = 0; i < boxes.size(); i++) {
      cellsOf(boxes.get(i), out);
    }
    if (boxes.size() > 1) {
      IntOpenHashSet distinct = new IntOpenHashSet(out);
      out.clear();
      out.addAll(distinct);
    }
  }

  /** The same for the boxes of a region. That of a flat shape takes no object. */
  public void cellsAround(Region region, IntArrayList out) {
    if (region instanceof Flat flat) {
      out.clear();
      cellsOf(flat, out);
    } else {
      cellsOf(region.boxes(), out);
    }
  }

  /** Sets out to the indexes of the cells that a region touches, and perhaps some beside it. */
  public void cellsAlong(Region region, IntArrayList out) {
    cellsOf(region.boxes(), out);
    if (out.size() > 2) {
      out.clear();
      double slack = Regions.slack(region);
      Rect around = region.boxes().stream().reduce(Rect::union).orElseThrow().grown(slack);
      collectAlong(new Branch(root, xFirst, around, 0), region, slack, out);
    }
  }

  /**
   * Adds cells that have not been asked, in the order of their least distance from a region, up to
   * a greatest distance and so many. Returns whether it has added all within that distance.
   */
  public boolean cellsByDistance(
      Region region, double reach, int most, IntSet asked, IntArrayList out) {
    double slack = Regions.slack(region);
    double farthest = Math.min(Double.MAX_VALUE, reach);
    PriorityQueue<Branch> queue = new PriorityQueue<>(Comparator.comparingDouble(Branch::distance));
    queue.add(new Branch(root, xFirst, new Rect(-FAR, -FAR, FAR, FAR), 0));
    while (!queue.isEmpty() && out.size() < most) {
      Branch branch = queue.remove();
      if (branch.node < 0 && asked.add(~branch.node)) {
        out.add(~branch.node);
      }
      for (int side = 0; branch.node >= 0 && side < 2; side++) {
        Rect area = half(branch, side);
        double distance = region.leastDistance(area.grown(slack));
        if (distance <= farthest) {
          queue.add(new Branch(halves[2 * branch.node + side], !branch.onX, area, distance));
        }
      }
    }
    return queue.isEmpty();
  }

  /** A split or a cell, with the part of the plane that is of interest in it. */
  private record Branch(int node, boolean onX, Rect area, double distance) {}

  private void collectAlong(Branch branch, Region region, double slack, IntArrayList out) {
    if (branch.node < 0) {
      out.add(~branch.node);
    }
    for (int side = 0; branch.node >= 0 && side < 2; side++) {
      Rect area = half(branch, side);
      if (area.width() >= 0
          && area.height() >= 0
          && region.cover(area.grown(slack)) != Cover.NONE) {
        collectAlong(
            new Branch(halves[2 * branch.node + side], !branch.onX, area, 0), region, slack, out);
      }
    }
  }

  private Rect half(Branch split, int side) {
    double[] edges = {split.area.minX(), split.area.minY(), split.area.maxX(), split.area.maxY()};
    int edge = (split.onX ? 0 : 1) + (side == 0 ? 2 : 0);
    edges[edge] =
        side == 0
            ? Math.min(edges[edge], lines[split.node])
            : Math.max(edges[edge], lines[split.node]);
    return new Rect(edges[0], edges[1], edges[2], edges[3]);
  }

  private void collect(
      int node, boolean onX, double minX, double minY, double maxX, double maxY, IntArrayList out) {
    if (node < 0) {
      out.add(~node);
      return;
    }
    if ((onX ? minX : minY) < lines[node]) {
      collect(halves[2 * node], !onX, minX, minY, maxX, maxY, out);
    }
    if ((onX ? maxX : maxY) >= lines[node]) {
      collect(halves[2 * node + 1], !onX, minX, minY, maxX, maxY, out);
    }
  }

  /** A cell's part of the bounds. */
  public Rect boundsOf(int path) {
    return narrow(bounds, path);
  }

  /** The points that a cell holds. */
  public Territory territoryOf(int path) {
    Rect area = narrow(new Rect(-FAR, -FAR, FAR, FAR), path);
    return new Territory(area.minX(), area.minY(), area.maxX(), area.maxY());
  }

  private Rect narrow(Rect start, int path) {
    double[] inner = {bounds.minX(), bounds.minY(), bounds.maxX(), bounds.maxY()};
    double[] result = {start.minX(), start.minY(), start.maxX(), start.maxY()};
    int depth = depthOf(path);
    for (int level = 0; level < depth; level++) {
      int axis = splitsOnX(level) ? 0 : 1;
      int side = (path >> (depth - 1 - level) & 1) == 1 ? axis : axis + 2;
      inner[side] = (inner[axis] + inner[axis + 2]) / 2;
      result[side] = inner[side];
    }
    return new Rect(result[0], result[1], result[2], result[3]);
  }
}
