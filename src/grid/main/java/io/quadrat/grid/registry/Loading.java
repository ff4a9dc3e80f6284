package io.quadrat.grid.registry;

import io.quadrat.grid.budget.Budget;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.store.Snapshots;
import io.quadrat.grid.store.Store;
import io.quadrat.index.cell.Snapshot;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.work.Deadline;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The memory of a registry whose pages are being read, on the store's threads. Thread-safe. */
final class Loading implements Store.Loader, AutoCloseable {
  private final Budget budget;
  private final Snapshots snapshots;
  private final Deadline life;
  private @Nullable Charge memory;
  private boolean closed;

  /** It keeps a snapshot for as long as the registry lives. */
  Loading(Budget budget, Snapshots snapshots, Deadline life) {
    this.budget = budget;
    this.snapshots = snapshots;
    this.life = life;
  }

  @Override
  public CompletableFuture<Snapshot> snapshotOf(WorldSpec spec) {
    WorldSettings world = spec.settings();
    return snapshots.use(world.keeping().snapshot(), budget.newAccountBeside(world.name()), life);
  }

  @Override
  public synchronized void grown(WorldSpec spec, ColliderTable table) {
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
