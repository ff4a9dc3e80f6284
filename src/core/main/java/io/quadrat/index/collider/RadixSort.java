package io.quadrat.index.collider;

/**
 * A radix sort, from the low digits up, for keys packed above a place. It has no branch to
 * mispredict.
 */
public final class RadixSort {
  private static final int DIGIT_BITS = 11;
  private static final int DIGITS = 1 << DIGIT_BITS;

  private RadixSort() {}

  /**
   * Sorts stably by the bits from this one up, as unsigned numbers. The argument is overwritten.
   */
  public static long[] sort(long[] values, int fromBit) {
    long varying = 0;
    for (long value : values) {
      varying |= value ^ values[0];
    }
    long[] from = values;
    long[] to = new long[values.length];
    for (long left = varying & (-1L << fromBit); left != 0; ) {
      int shift = Long.numberOfTrailingZeros(left);
      scatter(from, to, shift);
      long[] spare = from;
      from = to;
      to = spare;
      left &= ~((DIGITS - 1L) << shift);
    }
    return from;
  }

  private static void scatter(long[] from, long[] to, int shift) {
    int[] starts = new int[DIGITS + 1];
    for (long value : from) {
      starts[digit(value, shift) + 1]++;
    }
    for (int digit = 0; digit < DIGITS; digit++) {
      starts[digit + 1] += starts[digit];
    }
    for (long value : from) {
      to[starts[digit(value, shift)]++] = value;
    }
  }

  private static int digit(long value, int shift) {
    return (int) (value >>> shift) & (DIGITS - 1);
  }
}
