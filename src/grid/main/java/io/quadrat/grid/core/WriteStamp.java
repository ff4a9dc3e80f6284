package io.quadrat.grid.core;

/**
 * Places a write among those of its writer. A registry that has applied one refuses any with a
 * lower sequence, so a writer raises its sequence when it gives a write up.
 */
public record WriteStamp(long writer, long sequence) {
  public static final WriteStamp NONE = new WriteStamp(0, 0);

  /** Throws if its writer has already been seen with a higher sequence. */
  public void requireAtLeast(long seen) {
    if (Long.compareUnsigned(sequence, seen) < 0) {
      throw new Refusal(
          Refusal.Code.ABORTED,
          "order.sequence: a write with a higher sequence came first; if this one is still wanted, send it with the latest");
    }
  }
}
