package io.quadrat.grid.core;

import java.time.Duration;

/**
 * When a call's work stops being wanted. Between nodes it travels as the time left, so clocks need
 * not agree.
 */
public final class Deadline {
  private final long at;
  private volatile boolean cancelled;

  private Deadline(long at) {
    this.at = at;
  }

  public static Deadline after(Duration time) {
    return new Deadline(System.nanoTime() + time.toNanos());
  }

  /** Negative once it has passed. */
  public Duration left() {
    return Duration.ofNanos(cancelled ? -1 : at - System.nanoTime());
  }

  public boolean hasPassed() {
    return cancelled || at - System.nanoTime() <= 0;
  }

  /** Ends it now. Actors on this node see that at once. */
  public void cancel() {
    cancelled = true;
  }

  /** Throws if it has passed. */
  public void check() {
    if (hasPassed()) {
      throw Refusal.unavailable("the call ran out of time");
    }
  }
}
