package io.quadrat.grid.store;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.budget.Account;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.index.cell.Snapshot;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * Stores snapshots, and keeps those that this node's worlds use in memory, once each. Thread-safe.
 */
public final class Snapshots {
  /** Matches come and go, and their level should stay. */
  private static final Duration LINGER = Duration.ofSeconds(20);

  private final Database database;
  private final Writer writer;
  private final Executor reader;
  private final Map<Long, Kept> kept = new HashMap<>();

  private static final class Kept {
    final CompletableFuture<Snapshot> snapshot = new CompletableFuture<>();
    final Charge memory;
    int users;
    Deadline keep = Deadline.after(LINGER);

    Kept(Account payer) {
      memory = payer.charge(Resource.DATA);
    }
  }

  Snapshots(Database database, Writer writer, Executor reader) {
    this.database = database;
    this.writer = writer;
    this.reader = reader;
  }

  /**
   * Stores a world's colliders under a new id.
   *
   * @param previous its last snapshot, which a copy may be about to refer to, or 0
   */
  public CompletableFuture<Ack> make(
      WorldSpec source, long id, long previous, ColliderTable colliders, Account payer) {
    Kept fresh = new Kept(payer);
    fresh.memory.add(Snapshot.bytes(colliders));
    Iterator<byte[]> pages =
        Pages.encode(new long[0], colliders.rows(), new BitSet(), Journal.NONE, true);
    synchronized (this) {
      kept.put(id, fresh);
    }
    fresh.snapshot.complete(new Snapshot(colliders));
    return writer
        .run(
            sql -> {
              List<Long> earlier = new SnapshotTable(sql).of(source.settings().name());
              new SnapshotTable(sql).begin(source, id, previous);
              return earlier;
            })
        .thenCompose(
            earlier -> {
              sweep(earlier);
              return write(id, pages, 0);
            });
  }

  /**
   * Gives a snapshot, and keeps it until a deadline is cancelled.
   *
   * @param payer is charged if it has to be loaded
   */
  public CompletableFuture<Snapshot> use(long id, Account payer, Deadline until) {
    Kept own;
    synchronized (this) {
      own = kept.computeIfAbsent(id, missing -> load(id, payer));
      own.users++;
    }
    until.onCancel(() -> release(own));
    return own.snapshot;
  }

  /** Call now and then. */
  public synchronized void forgetUnused() {
    List.copyOf(kept.keySet()).stream()
        .filter(id -> requireNonNull(kept.get(id)).keep.hasPassed())
        .forEach(this::forget);
  }

  /** Deletes those that no world refers to any more. */
  void sweep(List<Long> ids) {
    for (long id : ids) {
      Futures.then(
          writer.run(sql -> new SnapshotTable(sql).isUnused(id)),
          unused -> {
            if (unused) {
              writer.discard(List.of(SnapshotTable.pagesOf(id)));
              forget(id);
            }
          },
          nextStartSweeps -> {});
    }
  }

  private CompletableFuture<Ack> write(long id, Iterator<byte[]> pages, long first) {
    return writer
        .run(
            sql -> {
              new SnapshotTable(sql).hold(id);
              long number = first;
              for (long bytes = 0; bytes < Writer.STEP_BYTES && pages.hasNext(); number++) {
                byte[] page = pages.next();
                new PageTable(sql).insert(SnapshotTable.pagesOf(id), number, page);
                bytes += page.length;
              }
              return number;
            })
        .thenCompose(next -> pages.hasNext() ? write(id, pages, next) : completedFuture(Ack.DONE));
  }

  private Kept load(long id, Account payer) {
    Kept fresh = new Kept(payer);
    Consumer<ColliderTable> charge =
        table -> {
          fresh.memory.force(Snapshot.bytes(table));
          payer.requireRoomToLoad();
        };
    reader.execute(
        () -> {
          try {
            fresh.snapshot.complete(
                new Snapshot(database.transaction(sql -> new SnapshotTable(sql).load(id, charge))));
          } catch (RuntimeException e) {
            synchronized (this) {
              kept.remove(id, fresh);
            }
            fresh.memory.close();
            fresh.snapshot.completeExceptionally(e);
          }
        });
    return fresh;
  }

  private synchronized void release(Kept own) {
    own.users--;
    own.keep = Deadline.after(LINGER);
  }

  private synchronized void forget(long id) {
    Kept own = kept.get(id);
    if (own != null && own.users == 0) {
      kept.remove(id);
      own.memory.close();
    }
  }
}
