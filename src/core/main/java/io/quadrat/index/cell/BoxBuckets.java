package io.quadrat.index.cell;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Signs;
import io.quadrat.index.collider.Colliders;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Lists each entry of a grid in every bucket that its bounding box reaches. A point among zones
 * then reads one short list, where the grid of their centres has it look as far as the largest
 * reaches.
 */
final class BoxBuckets {
  private static final int BUCKETS_AN_ENTRY = 8;
  private static final int MOST_COPIES = 32;
  private static final int LONGEST_LIST = 32;

  private final PackedGrid grid;
  private final Rect extent;
  private final int columns;
  private final int lines;
  private final double scaleX;
  private final double scaleY;
  private final int[] starts;

  /** Null if the boxes overlap so much that they are not worth listing. */
  private final int @Nullable [] places;

  /** Each place's box, so that most of a list is ruled out without a look at its shapes. */
  private final double[] sides;

  /** It holds until the grid is built again. */
  BoxBuckets(Colliders all, PackedGrid grid) {
    this.grid = grid;
    int[] shown = IntStream.range(0, grid.size()).filter(place -> !grid.isHidden(place)).toArray();
    List<Rect> boxes =
        Arrays.stream(shown).mapToObj(place -> all.shape(grid.row(place)).bounds()).toList();
    sides = new double[4 * grid.size()];
    for (int i = 0; i < shown.length; i++) {
      Rect box = boxes.get(i);
      double[] own = {box.minX(), box.minY(), box.maxX(), box.maxY()};
      System.arraycopy(own, 0, sides, 4 * shown[i], 4);
    }
    extent = boxes.stream().reduce(Rect::union).orElse(new Rect(0, 0, 0, 0));
    int buckets = BUCKETS_AN_ENTRY * shown.length + 1;
    double width = extent.width() + 1e-150;
    double height = extent.height() + 1e-150;
    columns = (int) Math.max(1, Math.min(buckets, Math.sqrt(buckets * width / height)));
    lines = buckets / columns;
    scaleX = columns / width;
    scaleY = lines / height;
    starts = new int[columns * lines + 2];
    long copies =
        boxes.stream()
            .mapToLong(
                box ->
                    (column(box.maxX()) - column(box.minX()) + 1L)
                        * (line(box.maxY()) - line(box.minY()) + 1))
            .sum();
    places =
        copies > (long) MOST_COPIES * shown.length
            ? null
            : list(shown, boxes, new int[(int) copies]);
  }

  /**
   * Adds the rows whose boxes may touch a box. False, with nothing added, unless one short list has
   * them.
   */
  boolean search(Rect box, RowList out) {
    int bucket = line(box.minY()) * columns + column(box.minX());
    if (places == null
        || bucket != line(box.maxY()) * columns + column(box.maxX())
        || starts[bucket + 1] - starts[bucket] > LONGEST_LIST) {
      return false;
    }
    out.budget -= starts[bucket + 1] - starts[bucket];
    for (int i = starts[bucket]; i < starts[bucket + 1]; i++) {
      if (overlaps(4 * places[i], box) && !grid.isHidden(places[i])) {
        out.add(grid.row(places[i]));
      }
    }
    return true;
  }

  private boolean overlaps(int at, Rect box) {
    return (Signs.negative(box.maxX() - sides[at] + 0.0)
            | Signs.negative(box.maxY() - sides[at + 1] + 0.0)
            | Signs.negative(sides[at + 2] - box.minX() + 0.0)
            | Signs.negative(sides[at + 3] - box.minY() + 0.0))
        == 0;
  }

  private int[] list(int[] shown, List<Rect> boxes, int[] lists) {
    boxes.forEach(box -> eachBucket(box, bucket -> starts[bucket + 2]++));
    for (int bucket = 2; bucket < starts.length; bucket++) {
      starts[bucket] += starts[bucket - 1];
    }
    for (int i = 0; i < shown.length; i++) {
      int place = shown[i];
      eachBucket(boxes.get(i), bucket -> lists[starts[bucket + 1]++] = place);
    }
    return lists;
  }

  private void eachBucket(Rect box, IntConsumer each) {
    for (int line = line(box.minY()); line <= line(box.maxY()); line++) {
      for (int column = column(box.minX()); column <= column(box.maxX()); column++) {
        each.accept(line * columns + column);
      }
    }
  }

  private int column(double x) {
    return Math.max(0, Math.min(columns - 1, (int) ((x - extent.minX()) * scaleX)));
  }

  private int line(double y) {
    return Math.max(0, Math.min(lines - 1, (int) ((y - extent.minY()) * scaleY)));
  }
}
