package io.quadrat.geometry;

/** Comparisons for inner loops, where a branch would be mispredicted half the time. */
public final class Signs {
  private Signs() {}

  /** The sign bit: 1 for a negative number or -0, else 0. */
  public static int negative(double value) {
    return (int) (Double.doubleToRawLongBits(value) >>> 63);
  }
}
