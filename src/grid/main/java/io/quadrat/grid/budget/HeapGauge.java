package io.quadrat.grid.budget;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.quadrat.work.Deadline;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Charges a budget for the heap that no account knows of: the node's own, that of a program around
 * it, and the error of the estimates. Old garbage looks the same until it is collected, so a
 * surprise is confirmed by a collection, on which at most a tenth of the time is spent.
 */
public final class HeapGauge {
  private static final Duration LEAST_PAUSE = Duration.ofMillis(500);

  /** What a node takes before it has any data. */
  private static final int OWN_BYTES = 32 << 20;

  private static final @Nullable MemoryPoolMXBean OLD =
      ManagementFactory.getMemoryPoolMXBeans().stream()
          .filter(pool -> pool.getType() == MemoryType.HEAP && pool.isUsageThresholdSupported())
          .findFirst()
          .orElse(null);

  private final Budget budget;
  private final Charge unknown;
  private Deadline nextCollection = Deadline.after(Duration.ZERO);

  /** It also reports what the budget holds. */
  public HeapGauge(Budget budget, MeterRegistry meters) {
    this.budget = budget;
    unknown = budget.newAccount().charge(Resource.DATA);
    unknown.force(OWN_BYTES);
    report("other", unknown::amount, meters);
    report("data", () -> budget.held(Resource.DATA) - unknown.amount(), meters);
    for (Resource each :
        List.of(Resource.KEPT, Resource.STREAMS, Resource.CONNECTIONS, Resource.IN_FLIGHT)) {
      report(each.name().toLowerCase(Locale.ROOT), () -> budget.held(each), meters);
    }
  }

  private static void report(String kind, Supplier<Number> bytes, MeterRegistry meters) {
    Gauge.builder("quadrat.memory", bytes).baseUnit("bytes").tag("kind", kind).register(meters);
  }

  /** The size that the heap's old generation may reach. */
  static long oldBytes() {
    long most = OLD == null ? 0 : OLD.getUsage().getMax();
    return most > 0 ? most : Runtime.getRuntime().maxMemory();
  }

  /** Call often, from one thread at a time. */
  public void measure() {
    long limit = budget.heap.limit();
    long excess = used() - counted();
    if (excess < unknown.amount()) {
      unknown.force(Math.max(OWN_BYTES, excess));
    }
    boolean inDoubt = excess > unknown.amount() + limit / 16 || unknown.amount() > limit / 4;
    if (used() > limit / 10 * 9 && inDoubt && nextCollection.hasPassed()) {
      long start = System.nanoTime();
      System.gc();
      nextCollection =
          Deadline.after(Duration.ofNanos(10 * (System.nanoTime() - start)).plus(LEAST_PAUSE));
      unknown.force(Math.max(OWN_BYTES, used() - counted()));
    }
  }

  private long counted() {
    return budget.node.lasting() - unknown.amount() + budget.held(Resource.IN_FLIGHT);
  }

  private static long used() {
    return OLD == null ? 0 : OLD.getUsage().getUsed();
  }
}
