package io.quadrat.index.points;

import io.quadrat.index.collider.RadixSort;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;

/**
 * Points sorted into the squares of a sparse grid over their first three axes. A square is wider
 * than the reach, so all that is in reach of a point lies in the squares around its own.
 */
final class Squares {
  private static final int MOST_AXES = 3;
  private static final int MOST_BITS_AN_AXIS = 20;

  /** The places of the points, square by square. */
  final int[] order;

  private final int axes;
  private final int bits;
  private final LongArrayList keys = new LongArrayList();
  private final IntArrayList starts = new IntArrayList();

  Squares(double[] coordinates, int dimensions, double reach) {
    order = new int[coordinates.length / dimensions];
    axes = Math.min(dimensions, MOST_AXES);
    // A square's key and a point's place sort together as one number.
    int placeBits = Integer.SIZE - Integer.numberOfLeadingZeros(order.length);
    bits = Math.min(MOST_BITS_AN_AXIS, (Long.SIZE - 1 - placeBits) / axes);
    long[] squares = new long[order.length];
    for (int axis = 0; axis < axes; axis++) {
      addAxis(coordinates, dimensions, axis, reach, squares);
    }
    Arrays.setAll(squares, place -> squares[place] << placeBits | place);
    long[] packed = RadixSort.sort(squares, placeBits);
    for (int i = 0; i < packed.length; i++) {
      order[i] = (int) (packed[i] & ((1L << placeBits) - 1));
      if (i == 0 || packed[i] >> placeBits != packed[i - 1] >> placeBits) {
        keys.add(packed[i] >> placeBits);
        starts.add(i);
      }
    }
    starts.add(packed.length);
  }

  private void addAxis(double[] coordinates, int dimensions, int axis, double reach, long[] into) {
    double least = Double.POSITIVE_INFINITY;
    double most = Double.NEGATIVE_INFINITY;
    for (int i = axis; i < coordinates.length; i += dimensions) {
      least = Math.min(least, coordinates[i]);
      most = Math.max(most, coordinates[i]);
    }
    // The slack covers rounding and underflow, and leaves an empty square at each end of the axis.
    double side = Math.max(reach * 1.000001 + 1e-150, (most - least) / ((1 << bits) - 4));
    for (int i = 0; i < into.length; i++) {
      into[i] =
          into[i] << bits | (1 + (long) ((coordinates[i * dimensions + axis] - least) / side));
    }
  }

  int count() {
    return keys.size();
  }

  /** Where a square's run of the order begins, and that of the one before ends. */
  int start(int square) {
    return starts.getInt(square);
  }

  /** For each square: itself, then the others that it touches. */
  int[][] neighbours() {
    long[] lines =
        axes == 1
            ? new long[] {0}
            : axes == 2
                ? steps(0, bits)
                : Arrays.stream(steps(0, 2 * bits))
                    .flatMap(line -> Arrays.stream(steps(line, bits)))
                    .toArray();
    long[] sorted = Arrays.copyOf(keys.elements(), count() + 1);
    sorted[count()] = Long.MAX_VALUE;
    // The keys rise, so the search along each neighbouring line goes on from where it stopped.
    int[] cursors = new int[lines.length];
    int[] found = new int[3 * lines.length];
    int[][] all = new int[count()][];
    for (int square = 0; square < all.length; square++) {
      found[0] = square;
      int size = 1;
      for (int line = 0; line < lines.length; line++) {
        long middle = sorted[square] + lines[line];
        while (sorted[cursors[line]] < middle - 1) {
          cursors[line]++;
        }
        for (int other = cursors[line]; sorted[other] <= middle + 1; other++) {
          if (other != square) {
            found[size++] = other;
          }
        }
      }
      all[square] = Arrays.copyOf(found, size);
    }
    return all;
  }

  private static long[] steps(long from, int shift) {
    return new long[] {from - (1L << shift), from, from + (1L << shift)};
  }
}
