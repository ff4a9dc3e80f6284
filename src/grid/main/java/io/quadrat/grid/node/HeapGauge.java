package io.quadrat.grid.node;

import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.WorldAccount;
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

  /** A world is small while it has less than the heap divided by this. */
  private static final int SMALL_SHARE = 256;

  private final @Nullable MemoryPoolMXBean old =
      ManagementFactory.getMemoryPoolMXBeans().stream()
          .filter(pool -> pool.getType() == MemoryType.HEAP && pool.isUsageThresholdSupported())
          .findFirst()
          .orElse(null);
  private final int percent;
  private Deadline nextCollection = Deadline.after(Duration.ZERO);
  private volatile boolean full;
  private volatile boolean critical;

  public HeapGauge(int percent) {
    this.percent = percent;
  }

  /** A small world may go on a little longer, so that one that fills the heap stops only itself. */
  public boolean isFullFor(WorldAccount world) {
    return full
        && (critical || world.dataBytes.get() > Runtime.getRuntime().maxMemory() / SMALL_SHARE);
  }

  /** Call often, from one thread at a time. */
  public void measure() {
    if (!isAbove(percent)) {
      full = false;
    } else if (nextCollection.hasPassed()) {
      long start = System.nanoTime();
      System.gc();
      nextCollection =
          Deadline.after(Duration.ofNanos(10 * (System.nanoTime() - start)).plus(LEAST_PAUSE));
      full = isAbove(percent);
      critical = isAbove(Math.min(1.2 * percent, (percent + 100) / 2.0));
    } else {
      full = true;
    }
  }

  private boolean isAbove(double share) {
    if (old == null) {
      return false;
    }
    long most =
        old.getUsage().getMax() > 0 ? old.getUsage().getMax() : Runtime.getRuntime().maxMemory();
    return old.getUsage().getUsed() > most / 100.0 * share;
  }
}
