package io.quadrat.grid.watch;

import io.quadrat.grid.budget.WorldWork;
import io.quadrat.grid.core.Refusal;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs the geometry of a mirror's watches, which all wait for each other. It ends a watch that
 * takes too much of one update, or whose stream has closed. Not thread-safe.
 */
final class WatchTests {
  /** A longer gap between two samples is a pause of the thread. */
  private static final long LONGEST_SAMPLE_NANOS = Duration.ofMillis(2).toNanos();

  /** What a watch takes beyond this counts for its whole stream. */
  private static final long OWN_NANOS = Duration.ofMillis(5).toNanos();

  private final Map<Watch, Long> spent = new HashMap<>();
  private final Map<Deadline, Long> spentByStream = new HashMap<>();
  private @Nullable Watch current;
  private long sampledAt;

  /** An update begins. */
  void begin() {
    spent.clear();
    spentByStream.clear();
    sampledAt = 0;
  }

  /** Gives the outcome of a test, or the other value if the watch has failed. */
  <T> T run(Watch watch, Supplier<T> test, T ifFailed) {
    current = watch;
    try {
      return watch.failure == null ? test.get() : ifFailed;
    } catch (Refusal | Deadline.Passed ended) {
      watch.fail(Refusal.of(ended));
      return ifFailed;
    } finally {
      current = null;
    }
  }

  /** Call from the update's checkpoints, with how long it has run. */
  void sample(long nanos) {
    long sample = Math.min(LONGEST_SAMPLE_NANOS, nanos - sampledAt);
    sampledAt = nanos;
    if (current != null) {
      current.life.check();
      if (spent.merge(current, sample, Long::sum) > OWN_NANOS
          && spentByStream.merge(current.life, sample, Long::sum)
              > WorldWork.LONGEST_TURN.toNanos()) {
        throw Refusal.exhausted(
            "this watch would hold the others up for over a second; use a simpler region or filter");
      }
    }
  }
}
