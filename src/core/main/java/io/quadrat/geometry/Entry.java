package io.quadrat.geometry;

/** The share of its motion at which a shape meets another, and the normal out of that one. */
public record Entry(double time, Vec normal) {
  /** They touch before it moves. The normal is then the way out, which few callers need. */
  public static final Entry AT_START = new Entry(0, Vec.ZERO);
}
