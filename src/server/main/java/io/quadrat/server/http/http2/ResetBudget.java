package io.quadrat.server.http.http2;

import io.quadrat.grid.core.Limits;
import java.time.Duration;

/**
 * A token bucket for the streams that end in a reset. A reset frees a stream's place while its work
 * goes on, so without this the limit on open streams would bound nothing. Not thread-safe.
 */
final class ResetBudget {
  private static final Duration PERIOD = Duration.ofSeconds(10);

  private final int size;
  private double left;
  private long filledAt = System.nanoTime();

  /** It holds so many resets, and fills up in one period. */
  ResetBudget(int size) {
    this.size = size;
    left = size;
  }

  /** Takes one. Throws a {@link ConnectionError} if there is none. */
  void take() {
    long now = System.nanoTime();
    left = Math.min(size, left + (double) size * (now - filledAt) / PERIOD.toNanos()) - 1;
    filledAt = now;
    if (left < 0) {
      throw new ConnectionError(
          ErrorCode.ENHANCE_YOUR_CALM,
          "the streams reset in " + PERIOD.toSeconds() + " s are " + Limits.past("resets", size));
    }
  }
}
