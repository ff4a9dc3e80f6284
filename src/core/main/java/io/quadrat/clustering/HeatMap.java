package io.quadrat.clustering;

import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Colliders;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/**
 * Counts and exact sums for the squares of a grid that hold anything.
 *
 * @param squares row times columns plus column
 */
public record HeatMap(int[] squares, int[] counts, List<BigDecimal> sums) {
  /**
   * The grid. On the globe its width may run east past 180.
   *
   * @param property the one to sum, or empty for weights
   */
  public record Frame(
      double minX,
      double minY,
      double width,
      double height,
      int columns,
      int rows,
      boolean wraps,
      String property) {
    /** The far edges belong to the last squares. Returns -1 outside. */
    int squareOf(double x, double y) {
      double east = x - minX + (wraps && x < minX ? 360 : 0);
      double north = y - minY;
      return east < 0 || east > width || north < 0 || north > height
          ? -1
          : Math.min(rows - 1, (int) (north / height * rows)) * columns
              + Math.min(columns - 1, (int) (east / width * columns));
    }
  }

  public static HeatMap of(Colliders points, Frame frame) {
    Int2IntOpenHashMap places = new Int2IntOpenHashMap();
    IntArrayList squares = new IntArrayList();
    IntArrayList counts = new IntArrayList();
    List<ExactSum> sums = new ArrayList<>();
    for (int row = 0; row < points.size(); row++) {
      Deadline.checkpoint(row);
      int square = frame.squareOf(points.x(row), points.y(row));
      Attributes attributes = points.attributes(row);
      Object value =
          frame.property.isEmpty()
              ? (Object) attributes.weight()
              : attributes.properties().get(frame.property);
      if (square >= 0 && value instanceof Double number) {
        int place = places.computeIfAbsent(square, first -> squares.size());
        if (place == squares.size()) {
          squares.add(square);
          counts.add(0);
          sums.add(new ExactSum());
        }
        counts.set(place, counts.getInt(place) + 1);
        sums.get(place).add(number);
      }
    }
    return new HeatMap(
        squares.toIntArray(), counts.toIntArray(), sums.stream().map(ExactSum::total).toList());
  }

  /** Adds this part to whole grids. */
  public void addTo(long[] allCounts, BigDecimal[] allSums) {
    for (int i = 0; i < squares.length; i++) {
      allCounts[squares[i]] += counts[i];
      allSums[squares[i]] = sums.get(i).add(allSums[squares[i]]);
    }
  }
}
