package io.quadrat.grid.store;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.FairExecutor;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * The database as futures. All work on it comes in short transactions, and worlds take turns.
 * Thread-safe.
 */
public final class Store implements AutoCloseable {
  private final Database database;
  private final Writer writer;

  /** One world never has all of them. */
  private final FairExecutor readers;

  private final Executor lookups;
  private final LoadingCache<Long, FairExecutor.Lane> loads;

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
    readers =
        new FairExecutor("store-reader", Database.READERS, Database.READERS / 2, Database.READERS);
    lookups = readers.newLane();
    loads = CacheBuilder.newBuilder().weakValues().build(CacheLoader.from(readers::newLane));
    writer = new Writer(database, readers.newLane());
    writer.sweep();
  }

  public String description() {
    return database.description();
  }

  /** Whether this node's last save failed. */
  public boolean isFailing() {
    return writer.isFailing();
  }

  public CompletableFuture<StoredWorld> world(String name) {
    return read(lookups, sql -> new Tables(sql).world(name));
  }

  /** The settings of all worlds, by name. */
  public CompletableFuture<List<WorldSettings>> worlds() {
    return read(
        lookups,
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
   * @param carryOver for a new id that has a {@link #copy} of the old one's colliders, the frozen
   *     incarnation of each old registry; otherwise empty
   */
  public CompletableFuture<Boolean> replace(
      String name, StoredWorld expected, StoredWorld next, long[] carryOver) {
    return writer
        .run(sql -> new Tables(sql).replace(name, expected, next, carryOver))
        .thenApply(
            replaced -> {
              WorldSpec from = expected.current();
              WorldSpec to = next.current();
              if (replaced && from != null && (to == null || to.id() != from.id())) {
                writer.sweep(from);
              }
              return replaced;
            });
  }

  /**
   * Deals a frozen world's pages out to the registries of a new id, whose number is a multiple of
   * the present one. Nothing reads them until the world's row names that id.
   */
  public CompletableFuture<Ack> copy(StoredWorld stored, WorldSpec to) {
    CompletableFuture<Ack> done = new CompletableFuture<>();
    Futures.then(
        writer.run(sql -> new Tables(sql).prepareCopy(stored, to)),
        prepared -> {
          // An earlier attempt may have left pages.
          writer.sweep();
          copy(requireNonNull(stored.current()), to, 0, 0, done);
        },
        done::completeExceptionally);
    return done;
  }

  /** Takes a registry over and loads it. Empty if its world is gone. */
  public CompletableFuture<Optional<Claim>> claim(Address.OfRegistry registry) {
    return writer
        .run(sql -> new Tables(sql).claim(registry))
        .thenCompose(
            incarnation ->
                read(
                    loads.getUnchecked(registry.world()),
                    sql -> new Tables(sql).load(registry, incarnation)));
  }

  public CompletableFuture<Save.Outcome> save(Save save) {
    return writer.save(save);
  }

  @Override
  public void close() {
    writer.close();
    readers.close();
    database.close();
  }

  private void copy(
      WorldSpec from, WorldSpec to, int source, long page, CompletableFuture<Ack> done) {
    if (source == from.registries()) {
      done.complete(Ack.DONE);
      return;
    }
    Futures.then(
        writer.run(sql -> new Tables(sql).copy(from.registry(source), page, to, Writer.STEP_BYTES)),
        next -> copy(from, to, next < 0 ? source + 1 : source, Math.max(0, next), done),
        done::completeExceptionally);
  }

  private <T> CompletableFuture<T> read(Executor threads, Database.Work<T> work) {
    return supplyAsync(() -> database.transaction(work), threads);
  }
}
