package io.quadrat.grid.registry;

import io.quadrat.grid.budget.Account;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.Room;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Charges a registry's batches before they are applied. A batch for several registries asks each
 * for a promise first, so that one does not refuse what the others have taken.
 */
final class Intake implements AutoCloseable {
  /** A write that comes later than this is decided afresh. */
  private static final Duration PROMISE_LASTS = Duration.ofSeconds(2);

  private static final Duration CELLS_FULL_FOR = Duration.ofSeconds(1);

  private final Account account;
  private final Limits limits;
  private final ColliderTable table;
  private final KeptHistory history;
  private final List<Promise> promises = new ArrayList<>(0);

  /** The round's batches, until the registry has counted them as its own. */
  private final Charge taken;

  private Deadline cellsFull = Deadline.after(Duration.ZERO);

  private record Promise(long bytes, int rows, Charge memory, Deadline until) {}

  Intake(Account account, Limits limits, ColliderTable table, KeptHistory history) {
    this.account = account;
    this.limits = limits;
    this.table = table;
    this.history = history;
    taken = account.charge(Resource.DATA);
  }

  /** Holds room until the write has come, or its call has ended. */
  void promise(Room room, Deadline call) {
    Deadline until = call.within(PROMISE_LASTS);
    promises.add(new Promise(room.bytes(), room.rows(), hold(room, 0).until(until), until));
  }

  /** Takes the room that was promised to a batch. False if there is none. */
  private boolean redeem(Room room) {
    for (Promise promise : promises) {
      if (promise.bytes == room.bytes()
          && promise.rows == room.rows()
          && !promise.until.hasPassed()) {
        take(promise.memory);
        promise.until.cancel();
        return true;
      }
    }
    return false;
  }

  /**
   * Takes the room for a batch and the copies of its shapes, or throws. What was promised is not
   * refused.
   */
  void admit(Room room, long copyBytes) {
    if (!redeem(room)) {
      take(hold(room, copyBytes));
    }
  }

  /** A cell's node has no room left for this world. */
  void cellIsFull() {
    cellsFull = Deadline.after(CELLS_FULL_FOR);
  }

  /** Runs a write. If that throws, the room that it has taken is free again. */
  void unlessRefused(Runnable write) {
    long before = taken.amount();
    try {
      write.run();
    } catch (RuntimeException refused) {
      taken.force(before);
      throw refused;
    }
  }

  /** The registry has counted all that it has applied. */
  void counted() {
    taken.force(0);
    promises.removeIf(promise -> promise.until.hasPassed() && release(promise));
  }

  @Override
  public void close() {
    taken.close();
    promises.forEach(Intake::release);
  }

  private Charge hold(Room room, long copyBytes) {
    long bytes = room.bytes() + copyBytes;
    boolean tight =
        bytes > 0 && !(cellsFull.hasPassed() && account.hasRoomFor(Resource.DATA, bytes));
    long growth = tight ? Math.max(0, bytes - replaced(room.put())) : bytes;
    Charge memory = account.charge(Resource.DATA).add(growth);
    try {
      if (growth > 0 && room.bytes() > 0 && !cellsFull.hasPassed()) {
        throw limits.heapFull();
      }
      // Last, as it may forget what the write's time puts out of the history.
      history.requireRoom(room);
      return memory;
    } catch (Refusal full) {
      memory.close();
      throw full;
    }
  }

  private long replaced(long[] ids) {
    return new LongOpenHashSet(ids)
        .longStream()
        .mapToInt(table::find)
        .filter(row -> row >= 0)
        .mapToLong(row -> HeapSizes.stored(table.rows(), row))
        .sum();
  }

  private void take(Charge memory) {
    taken.force(taken.amount() + memory.amount());
    memory.close();
  }

  private static boolean release(Promise promise) {
    promise.until.cancel();
    return true;
  }
}
