package io.quadrat.grid.store;

import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The database as futures. One thread writes, and commits together all the saves that arrived while
 * the last commit ran. Thread-safe.
 */
public final class Store implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Store.class);
  private static final int MOST_SAVES_A_COMMIT = 512;
  private static final long RECLAIM_AFTER_BYTES = 1 << 20;

  private final Database database;
  private final ExecutorService writer = threads("store-writer", 1);
  private final ExecutorService readers = threads("store-reader", Database.READERS);
  private final BlockingQueue<Queued> saves = new LinkedBlockingQueue<>();
  private long bytesSinceReclaim;
  private volatile boolean failing;

  private record Queued(Save save, CompletableFuture<Save.Outcome> outcome) {}

  /** Takes the database over, and creates the tables if they are missing. */
  public Store(Database database) {
    this.database = database;
    try {
      if (!database.isEmbedded()) {
        Sessions.requireCompatible(database);
      }
      Schema.prepare(database);
    } catch (RuntimeException e) {
      database.close();
      throw e;
    }
  }

  public String description() {
    return database.description();
  }

  /** Whether this node's last save failed. */
  public boolean isFailing() {
    return failing;
  }

  public CompletableFuture<StoredWorld> world(String name) {
    return run(readers, sql -> new Tables(sql).world(name));
  }

  /** The settings of all worlds, by name. */
  public CompletableFuture<List<WorldSettings>> worlds() {
    return run(
        readers,
        sql ->
            new Tables(sql)
                .worlds("").stream()
                    .map(StoredWorld::current)
                    .filter(Objects::nonNull)
                    .map(WorldSpec::settings)
                    .sorted(Comparator.comparing(WorldSettings::name))
                    .toList());
  }

  /**
   * Replaces a world's row, or gives false if another writer came first.
   *
   * @param carryOver for a new id that takes the old one's colliders, the frozen incarnation of
   *     each old registry; otherwise empty
   */
  public CompletableFuture<Boolean> replace(
      String name, StoredWorld expected, StoredWorld next, long[] carryOver) {
    return CompletableFuture.supplyAsync(
        () -> {
          boolean replaced =
              database.transaction(sql -> new Tables(sql).replace(name, expected, next, carryOver));
          WorldSpec gone = next.previous();
          if (gone != null && (next.current() == null || next.current().id() != gone.id())) {
            reclaim();
          }
          return replaced;
        },
        writer);
  }

  /** Takes a registry over and loads it. Empty if its world is gone. */
  public CompletableFuture<Optional<Claim>> claim(Address.OfRegistry registry) {
    return run(writer, sql -> new Tables(sql).claim(registry))
        .thenCompose(
            incarnation -> run(readers, sql -> new Tables(sql).load(registry, incarnation)));
  }

  public CompletableFuture<Save.Outcome> save(Save save) {
    Queued queued = new Queued(save, new CompletableFuture<>());
    saves.add(queued);
    writer.execute(this::commitSaves);
    return queued.outcome;
  }

  private void commitSaves() {
    List<Queued> group = new ArrayList<>();
    if (saves.drainTo(group, MOST_SAVES_A_COMMIT) == 0) {
      return;
    }
    // One order for row locks, so that two nodes cannot deadlock.
    group.sort(
        Comparator.comparingLong((Queued queued) -> queued.save.registry().world())
            .thenComparingInt(queued -> queued.save.registry().index()));
    try {
      List<Save.Outcome> outcomes =
          database.transaction(
              sql -> {
                List<Save.Outcome> done = new ArrayList<>();
                for (Queued queued : group) {
                  done.add(new Tables(sql).save(queued.save));
                }
                return done;
              });
      for (int i = 0; i < group.size(); i++) {
        group.get(i).outcome.complete(outcomes.get(i));
        bytesSinceReclaim += outcomes.get(i).bytes() + 256;
      }
      report(null);
    } catch (RuntimeException e) {
      report(e);
      group.forEach(queued -> queued.outcome.completeExceptionally(e));
    }
    if (bytesSinceReclaim > RECLAIM_AFTER_BYTES) {
      reclaim();
    }
  }

  private void reclaim() {
    bytesSinceReclaim = 0;
    try {
      database.reclaim();
    } catch (Refusal e) {
      LOG.warn("Free space was not reclaimed: {}", e.getMessage());
    }
  }

  private void report(@Nullable RuntimeException failure) {
    if (failure != null && !failing) {
      LOG.warn("Saving has stopped, and will be retried: {}", failure.getMessage());
    } else if (failure == null && failing) {
      LOG.info("Saving works again");
    }
    failing = failure != null;
  }

  private <T> CompletableFuture<T> run(Executor threads, Database.Work<T> work) {
    return CompletableFuture.supplyAsync(() -> database.transaction(work), threads);
  }

  private static ExecutorService threads(String name, int count) {
    return Executors.newFixedThreadPool(
        count,
        work -> {
          Thread thread = new Thread(work, name);
          thread.setDaemon(true);
          return thread;
        });
  }

  @Override
  public void close() {
    writer.shutdown();
    readers.shutdown();
    try {
      if (!writer.awaitTermination(10, TimeUnit.SECONDS)) {
        LOG.warn("The database is closed with saves still waiting");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    database.close();
  }
}
