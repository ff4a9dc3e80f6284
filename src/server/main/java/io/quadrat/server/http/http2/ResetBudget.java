package io.quadrat.server.http.http2;

import java.time.Duration;

/**
 * A token bucket for the streams that end in a reset. A reset frees a stream's place while its work
 * goes on, so without this the limit on open streams would bound nothing. Not thread-safe.
 */
public final class ResetBudget {
  static final Duration PERIOD = Duration.ofSeconds(10);

  private final int size;
  private double left;
  private long filledAt = System.nanoTime();

  /** It holds so many resets, and fills up in one period. */
  ResetBudget(int size) {
    this.size = size;
    left = size;
  }

  /** Takes one, and says whether there was one. */
  boolean take() {
    long now = System.nanoTime();
    left = Math.min(size, left + (double) size * (now - filledAt) / PERIOD.toNanos()) - 1;
    filledAt = now;
    return left >= 0;
  }
}
