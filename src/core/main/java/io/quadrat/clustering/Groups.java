package io.quadrat.clustering;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.globe.Longitudes;
import io.quadrat.index.cell.PointGrid;
import io.quadrat.index.cell.RowList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The map clusters and lone points of one zoom, numbered by their first point. Thread-safe. */
public final class Groups {
  private final int[] groupOf;
  private final int[] starts;
  private final int[] members;
  private final double[] xs;
  private final double[] ys;
  private final PointGrid grid = new PointGrid();
  private boolean indexed;

  /**
   * Takes a label below the number of points for each, or -1 for a lone one.
   *
   * @param longitudes those of the points; null on the plane
   */
  Groups(
      int[] labels, Points points, boolean atHeaviest, @Nullable IntToDoubleFunction longitudes) {
    int[] numbers = new int[labels.length];
    groupOf = new int[labels.length];
    int count = 0;
    for (int point = 0; point < labels.length; point++) {
      if (labels[point] >= 0 && numbers[labels[point]] == 0) {
        numbers[labels[point]] = ++count;
      }
      groupOf[point] = labels[point] < 0 ? count++ : numbers[labels[point]] - 1;
    }
    starts = new int[count + 1];
    for (int group : groupOf) {
      starts[group + 1]++;
    }
    Arrays.parallelPrefix(starts, Integer::sum);
    int[] next = starts.clone();
    members = new int[labels.length];
    for (int point = 0; point < labels.length; point++) {
      members[next[groupOf[point]]++] = point;
    }
    xs = new double[count];
    ys = new double[count];
    for (int group = 0; group < count; group++) {
      place(group, points, atHeaviest, longitudes);
    }
  }

  private void place(
      int group, Points points, boolean atHeaviest, @Nullable IntToDoubleFunction longitudes) {
    double[] weights = points.weights();
    int heaviest = members[starts[group]];
    double total = 0;
    boolean wide = false;
    for (int i = starts[group]; i < starts[group + 1]; i++) {
      total += weights[members[i]];
      wide |= Math.abs(points.x(members[i]) - points.x(members[starts[group]])) > 0.25;
      heaviest = weights[members[i]] > weights[heaviest] ? members[i] : heaviest;
    }
    xs[group] = points.x(heaviest);
    ys[group] = points.y(heaviest);
    if (atHeaviest) {
      return;
    }
    // Those east of the antimeridian count on the next copy of the map.
    Longitudes span =
        wide && longitudes != null ? Longitudes.around(members(group), longitudes) : null;
    for (int i = starts[group]; i < starts[group + 1]; i++) {
      double share = total > 0 ? weights[members[i]] / total : 1.0 / size(group);
      boolean beyond =
          span != null && requireNonNull(longitudes).applyAsDouble(members[i]) < span.west();
      xs[group] += share * (points.x(members[i]) - points.x(heaviest) + (beyond ? 1 : 0));
      ys[group] += share * (points.y(members[i]) - points.y(heaviest));
    }
    if (span != null && xs[group] > 1) {
      xs[group]--;
    }
  }

  /** Those that stand in some boxes, ascending. */
  IntStream within(List<Rect> boxes) {
    synchronized (grid) {
      if (!indexed) {
        grid.build(xs, ys, count());
        indexed = true;
      }
    }
    RowList found = new RowList();
    boxes.forEach(box -> grid.within(box, found));
    return Arrays.stream(found.toArray()).sorted().distinct();
  }

  public int count() {
    return xs.length;
  }

  /** On the unit square. */
  public double x(int group) {
    return xs[group];
  }

  public double y(int group) {
    return ys[group];
  }

  int of(int point) {
    return groupOf[point];
  }

  int size(int group) {
    return starts[group + 1] - starts[group];
  }

  int[] members(int group) {
    return Arrays.copyOfRange(members, starts[group], starts[group + 1]);
  }
}
