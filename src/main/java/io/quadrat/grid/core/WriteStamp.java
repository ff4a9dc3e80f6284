package io.quadrat.grid.core;

/**
 * Places a write among those of its writer. A registry that has applied one refuses any with a
 * lower sequence, so a writer raises its sequence when it gives a write up.
 */
public record WriteStamp(long writer, long sequence) {
  public static final WriteStamp NONE = new WriteStamp(0, 0);
}
