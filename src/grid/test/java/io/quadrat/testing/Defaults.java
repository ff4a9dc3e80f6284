package io.quadrat.testing;

import com.typesafe.config.ConfigFactory;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.quadrat.grid.budget.Budget;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Meters;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.store.Store;
import io.quadrat.index.cell.Snapshot;
import io.quadrat.index.collider.ColliderTable;
import java.util.concurrent.CompletableFuture;

/** A node's limits and budget, for tests that have no node. */
public final class Defaults {
  public static final Limits LIMITS = Limits.from(ConfigFactory.load("quadrat.conf"));

  public static final Meters METERS = new Meters(new SimpleMeterRegistry());
  public static final Budget BUDGET = new Budget(LIMITS, METERS);

  /** For worlds that are no copies. */
  public static final Store.Loader LOADER =
      new Store.Loader() {
        @Override
        public void grown(WorldSpec spec, ColliderTable table) {}

        @Override
        public CompletableFuture<Snapshot> snapshotOf(WorldSpec spec) {
          throw new AssertionError("a world that is no copy has no snapshot");
        }
      };

  private Defaults() {}

  /** The default limits, but for some lines of settings. */
  public static Limits limits(String changed) {
    return Limits.from(
        ConfigFactory.parseString(changed)
            .atPath("quadrat.limits")
            .withFallback(ConfigFactory.load("quadrat.conf")));
  }
}
