package io.quadrat.grid.node;

import io.quadrat.grid.core.Deadline;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Tells when long-lived data fills the heap. Old garbage looks the same until it is collected, so a
 * high reading is confirmed by a collection, on which at most a tenth of the time is spent.
 */
public final class HeapGauge {
  private static final Duration LEAST_PAUSE = Duration.ofMillis(500);

  private final @Nullable MemoryPoolMXBean old =
      ManagementFactory.getMemoryPoolMXBeans().stream()
          .filter(pool -> pool.getType() == MemoryType.HEAP && pool.isUsageThresholdSupported())
          .findFirst()
          .orElse(null);
  private final int percent;
  private Deadline nextCollection = Deadline.after(Duration.ZERO);
  private volatile boolean full;

  public HeapGauge(int percent) {
    this.percent = percent;
  }

  public boolean isFull() {
    return full;
  }

  /** Call often, from one thread at a time. */
  public void measure() {
    if (!isHigh()) {
      full = false;
    } else if (nextCollection.hasPassed()) {
      long start = System.nanoTime();
      System.gc();
      nextCollection =
          Deadline.after(Duration.ofNanos(10 * (System.nanoTime() - start)).plus(LEAST_PAUSE));
      full = isHigh();
    } else {
      full = true;
    }
  }

  private boolean isHigh() {
    if (old == null) {
      return false;
    }
    long most =
        old.getUsage().getMax() > 0 ? old.getUsage().getMax() : Runtime.getRuntime().maxMemory();
    return old.getUsage().getUsed() > most / 100 * percent;
  }
}
