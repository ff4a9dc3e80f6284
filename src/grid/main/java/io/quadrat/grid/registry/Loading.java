package io.quadrat.grid.registry;

import io.quadrat.grid.budget.Budget;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.HeapSizes;
import org.jspecify.annotations.Nullable;

/** The memory of a registry whose pages are being read, on the store's threads. Thread-safe. */
final class Loading implements AutoCloseable {
  private final Budget budget;
  private @Nullable Charge memory;
  private boolean closed;

  Loading(Budget budget) {
    this.budget = budget;
  }

  /** Call after each page. Throws if the rest is not to be read. */
  synchronized void grown(WorldSpec spec, ColliderTable table) {
    if (closed) {
      throw Refusal.again();
    }
    WorldAccount account = budget.of(spec.settings().name());
    memory = memory == null ? account.charge(Resource.DATA) : memory;
    // With what its cells will take.
    memory.force(
        (long) (HeapSizes.IN_TABLE + HeapSizes.INDEXED) * table.size()
            + table.objectBytes()
            + table.vertexBytes());
    account.requireRoomToLoad();
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (memory != null) {
      memory.close();
    }
  }
}
