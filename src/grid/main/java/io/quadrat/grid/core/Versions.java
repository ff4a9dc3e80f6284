package io.quadrat.grid.core;

/**
 * A registry's version is its incarnation in the high bits and a sequence number in the low, so it
 * rises through restarts and compares as one number.
 */
public final class Versions {
  private static final int SEQUENCE_BITS = 36;

  private Versions() {}

  public static long first(long incarnation) {
    return incarnation << SEQUENCE_BITS;
  }

  public static long incarnation(long version) {
    return version >>> SEQUENCE_BITS;
  }
}
