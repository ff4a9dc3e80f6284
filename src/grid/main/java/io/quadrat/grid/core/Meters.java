package io.quadrat.grid.core;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;

/** What the actors and calls of one node count. Thread-safe. */
public final class Meters {
  public final AtomicLong cells = new AtomicLong();
  public final AtomicLong registries = new AtomicLong();
  public final AtomicLong colliders = new AtomicLong();
  public final AtomicLong watches = new AtomicLong();
  public final AtomicLong jobs = new AtomicLong();
  public final Counter reloads;
  public final Counter rechecks;
  public final Counter expulsions;
  public final Counter expiries;
  public final Counter unknownMoves;
  public final Counter repeatedSteps;
  public final Timer steps;
  public final DistributionSummary fanOut;

  /** For each registry with unsaved changes, the {@link System#nanoTime} of the oldest. */
  public final Map<Address, Long> unsavedSince = new ConcurrentHashMap<>();

  public Meters(MeterRegistry registry) {
    Gauge.builder("quadrat.cells", cells::get).register(registry);
    Gauge.builder("quadrat.registries", registries::get).register(registry);
    Gauge.builder("quadrat.colliders", colliders::get).register(registry);
    Gauge.builder("quadrat.watches", watches::get).register(registry);
    Gauge.builder("quadrat.jobs", jobs::get).register(registry);
    Map<Address, Long> unsaved = unsavedSince;
    Gauge.builder(
            "quadrat.save.lag",
            () ->
                unsaved.values().stream()
                        .mapToLong(since -> System.nanoTime() - since)
                        .max()
                        .orElse(0)
                    / 1e9)
        .baseUnit("seconds")
        .register(registry);
    reloads = registry.counter("quadrat.repairs", "kind", "reload");
    rechecks = registry.counter("quadrat.repairs", "kind", "recheck");
    expulsions = registry.counter("quadrat.nodes.expelled");
    expiries = registry.counter("quadrat.expiries");
    unknownMoves = registry.counter("quadrat.moves.unknown");
    repeatedSteps = registry.counter("quadrat.steps.repeated");
    steps =
        Timer.builder("quadrat.steps")
            .serviceLevelObjectives(
                LongStream.of(1, 2, 4, 8, 16, 33, 100, 300, 1000, 3000)
                    .mapToObj(Duration::ofMillis)
                    .toArray(Duration[]::new))
            .register(registry);
    fanOut = registry.summary("quadrat.query.fanout");
  }
}
