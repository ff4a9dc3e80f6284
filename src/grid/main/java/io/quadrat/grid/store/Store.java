package io.quadrat.grid.store;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import io.quadrat.grid.budget.FairExecutor;
import io.quadrat.grid.budget.Tenant;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.index.cell.Snapshot;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Ids;
import io.quadrat.index.time.History;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The database as futures. All work on it comes in short transactions, and worlds take turns.
 * Thread-safe.
 */
public final class Store implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Store.class);

  private final Database database;
  private final Writer writer;
  private final LastSaves lastSaves;
  private final Histories histories;
  private final Snapshots snapshots;
  private final FeedLog feeds;
  private final @Nullable Roster roster;
  private volatile Predicate<Address.OfRegistry> unsavedElsewhere = registry -> false;
  private volatile boolean inLatestFormat;

  /** One world never has all of them. */
  private final FairExecutor readers;

  private final Executor lookups;
  private final LoadingCache<Long, FairExecutor.Lane> loads;

  /** What a registry that is being loaded asks of its node. Either method may throw. */
  public interface Loader {
    /** Its table so far, after each page. */
    void grown(WorldSpec spec, ColliderTable table);

    /** The snapshot that its world started from. */
    CompletableFuture<Snapshot> snapshotOf(WorldSpec spec);
  }

  /**
   * A part of a world in memory has gone with its node. To callers its layout is out of date, until
   * it has been deleted.
   */
  public static final class Lost extends Refusal {
    private static final long serialVersionUID = 1;

    public final transient WorldSpec spec;

    Lost(WorldSpec spec) {
      super(Code.STALE, "the world was in the memory of a node that is gone");
      this.spec = spec;
    }
  }

  /** Takes the database over, and creates the tables if they are missing. */
  public Store(Database database) {
    this.database = database;
    try {
      if (!database.isEmbedded()) {
        Sessions.requireCompatible(database);
      }
      inLatestFormat = Schema.prepare(database) == Schema.FORMAT;
    } catch (RuntimeException e) {
      database.close();
      throw e;
    }
    readers =
        new FairExecutor("store-reader", Database.READERS, Database.READERS / 2, Database.READERS);
    lookups = readers.newLane();
    loads = CacheBuilder.newBuilder().weakValues().build(CacheLoader.from(readers::newLane));
    roster = database.isEmbedded() ? null : new Roster(database);
    writer = new Writer(database, readers.newLane(), roster);
    lastSaves = new LastSaves(writer);
    histories = new Histories(writer);
    snapshots = new Snapshots(database, writer, readers.newLane());
    feeds = new FeedLog(database, writer, loads::getUnchecked);
  }

  public String description() {
    return database.description();
  }

  /** Whether this node's last save failed. */
  public boolean isFailing() {
    return writer.isFailing();
  }

  /** Whether the database answers, and saves work. */
  public boolean isUp() {
    return !writer.isFailing() && (roster == null || roster.isUp());
  }

  /** Null for the embedded database, which a lock on its folder keeps to one node. */
  public @Nullable Roster roster() {
    return roster;
  }

  public boolean isExpelled() {
    return roster != null && roster.standing() == Roster.Standing.EXPELLED;
  }

  /** Deletes the old fences of worlds that are gone. Call now and then. */
  public void sweepFences() {
    Futures.always(writer.runToFree(sql -> new PageTable(sql).deleteOrphanFences()), () -> {});
  }

  public Snapshots snapshots() {
    return snapshots;
  }

  public FeedLog feeds() {
    return feeds;
  }

  public LastSaves lastSaves() {
    return lastSaves;
  }

  /** Claims will wait for the {@link LastSaves} of other nodes, which this test knows of. */
  public void awaitOthers(Predicate<Address.OfRegistry> unsaved) {
    unsavedElsewhere = unsaved;
  }

  /**
   * Call before any node is given data that only the latest format holds. No node of an earlier
   * release can start after that. It is refused while one is running.
   */
  public CompletableFuture<Ack> raiseFormat() {
    if (inLatestFormat) {
      return completedFuture(Ack.DONE);
    }
    return writer
        .run(
            sql -> {
              Schema.raiseToLatest(sql);
              return Ack.DONE;
            })
        .thenApply(
            raised -> {
              inLatestFormat = true;
              return raised;
            });
  }

  /** Deletes what a crash has left behind. Only for a node that may use the database. */
  public void sweep() {
    writer.sweep();
  }

  /** Writes a world's row again if the database has lost it. Its registries see to their pages. */
  public CompletableFuture<Ack> restore(StoredWorld known, BooleanSupplier stillOwner) {
    WorldSpec spec = known.current();
    if (spec == null) {
      return completedFuture(Ack.DONE);
    }
    return writer
        .run(sql -> stillOwner.getAsBoolean() && new Tables(sql).restore(known, spec))
        .thenApply(
            restored -> {
              if (restored) {
                LOG.warn(
                    "The database had lost the settings of {}, which were saved again from memory",
                    spec.settings().name());
              }
              return Ack.DONE;
            });
  }

  /** Stores a stamp under a world's name, unless a later one is there, which refuses it. */
  public CompletableFuture<Ack> fence(WorldSpec spec, WriteStamp stamp) {
    if (stamp.writer() == 0) {
      return completedFuture(Ack.DONE);
    }
    return writer
        .runToFree(
            sql -> {
              PageTable table = new PageTable(sql);
              long seen = table.fences(spec.settings().name()).getOrDefault(stamp.writer(), 0L);
              if (Long.compareUnsigned(stamp.sequence(), seen) > 0) {
                table.raiseFences(spec.registry(0), Map.of(stamp.writer(), stamp.sequence()));
              }
              return seen;
            })
        .thenApply(
            seen -> {
              stamp.requireAtLeast(seen);
              return Ack.DONE;
            });
  }

  public CompletableFuture<StoredWorld> world(String name) {
    return read(lookups, sql -> new Tables(sql).world(name));
  }

  /** Some worlds' settings, by name, and the name to go on after, or "" at the end. */
  public record Listing(List<WorldSettings> worlds, String last) {}

  /** At most so many of the worlds whose names begin with a prefix and come after a name. */
  public CompletableFuture<Listing> worlds(String prefix, String after, int most) {
    return read(lookups, sql -> new Tables(sql).page(prefix, after, most + 1))
        .thenApply(
            found -> {
              List<StoredWorld> page = found.subList(0, Math.min(most, found.size()));
              return new Listing(
                  page.stream()
                      .map(StoredWorld::current)
                      .filter(Objects::nonNull)
                      .map(WorldSpec::settings)
                      .toList(),
                  found.size() > most ? page.get(most - 1).name() : "");
            });
  }

  /**
   * Deletes the worlds that were in the memory of a cluster that is gone. Only for the founder of
   * the next.
   */
  public CompletableFuture<Ack> dropMemoryWorlds() {
    return writer.runToFree(
        sql -> {
          Tables tables = new Tables(sql);
          for (StoredWorld world : tables.worlds("")) {
            WorldSpec spec = world.current();
            if (spec != null && spec.settings().keeping().inMemory()) {
              tables.replace(world.name(), world, StoredWorld.ABSENT, new long[0]);
            }
          }
          return Ack.DONE;
        });
  }

  /**
   * Replaces a world's row, or gives false if another writer came first.
   *
   * @param carryOver for a new id that has a {@link #copy} of the old one's colliders, the frozen
   *     incarnation of each old registry; otherwise empty
   */
  public CompletableFuture<Boolean> replace(
      String name, StoredWorld expected, StoredWorld next, long[] carryOver) {
    List<Long> referred = new ArrayList<>(0);
    Database.Work<Boolean> change =
        sql -> {
          if (expected.current() != null) {
            referred.addAll(new SnapshotTable(sql).of(name));
          }
          return new Tables(sql).replace(name, expected, next, carryOver);
        };
    return (next.current() == null ? writer.runToFree(change) : writer.run(change))
        .thenApply(
            replaced -> {
              WorldSpec from = expected.current();
              WorldSpec to = next.current();
              if (replaced && from != null && (to == null || to.id() != from.id())) {
                writer.sweep(from);
                snapshots.sweep(referred);
              }
              return replaced;
            });
  }

  /** The same for a world that does not exist, unless one of its tenants has all that it may. */
  public CompletableFuture<Boolean> create(
      String name, StoredWorld expected, StoredWorld next, List<Tenant> tenants) {
    return writer.run(
        sql -> {
          new Tables(sql).requireRoom(tenants);
          return new Tables(sql).replace(name, expected, next, new long[0]);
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
          WorldSpec from = requireNonNull(stored.current());
          Futures.then(
              histories.copy(from, to),
              copied -> copy(from, to, 0, 0, done),
              done::completeExceptionally);
        },
        done::completeExceptionally);
    return done;
  }

  /** Adds the registries of a new id, with no colliders, for a frozen world to be replaced by. */
  public CompletableFuture<Ack> prepareEmpty(StoredWorld stored, WorldSpec to) {
    return writer.run(sql -> new Tables(sql).prepareCopy(stored, to));
  }

  /** Takes a registry over and loads it. Empty if its world is gone. */
  public CompletableFuture<Optional<Claim>> claim(Address.OfRegistry registry, Loader loader) {
    if (lastSaves.kept().contains(registry) || unsavedElsewhere.test(registry)) {
      return failedFuture(
          isUp()
              ? Refusal.again()
              : Refusal.unavailable(
                  "the database failed, and relaxed writes of this part of the world are waiting for it"));
    }
    return writer
        .run(sql -> new Tables(sql).claim(registry))
        .thenCompose(incarnation -> load(registry, incarnation, loader))
        .thenCompose(
            claim ->
                claim.map(Claim::history).isEmpty()
                    ? completedFuture(claim)
                    : histories.takeOver(registry).thenApply(taken -> claim));
  }

  /**
   * Leaves a registry's history for its successor. Only one that has saved all, and takes no more
   * writes, may.
   */
  public CompletableFuture<Ack> handOver(
      Address.OfRegistry registry, long incarnation, History.Contents history) {
    return histories.leave(registry, incarnation, history);
  }

  public CompletableFuture<Save.Outcome> save(Save save) {
    CompletableFuture<Save.Outcome> outcome = writer.save(save);
    if (save.journal().changesFeeds()) {
      Futures.always(outcome, feeds::lookForNews);
    }
    Save compaction = save.compaction();
    return compaction == null
        ? outcome
        : outcome.thenCompose(
            first ->
                first.fenced()
                    ? completedFuture(first)
                    : writer
                        .save(compaction.later(first.pages()))
                        .thenApply(
                            second ->
                                new Save.Outcome(second.fenced(), first.pages() + second.pages())));
  }

  @Override
  public void close() {
    writer.close();
    readers.close();
    if (roster != null) {
      roster.close();
    }
    database.close();
  }

  private CompletableFuture<Optional<Claim>> load(
      Address.OfRegistry registry, long incarnation, Loader loader) {
    Executor threads = loads.getUnchecked(registry.world());
    int index = registry.index();
    return read(threads, sql -> Optional.ofNullable(new Tables(sql).specOf(registry)))
        .thenCompose(
            found ->
                found.isEmpty()
                    ? completedFuture(Optional.empty())
                    : startingTable(found.get(), index, loader)
                        .thenCompose(
                            table ->
                                read(
                                    threads,
                                    sql ->
                                        new Tables(sql)
                                            .load(
                                                found.get(), index, incarnation, table, loader))));
  }

  private static CompletableFuture<ColliderTable> startingTable(
      WorldSpec spec, int index, Loader loader) {
    int count = spec.registries();
    return spec.settings().keeping().snapshot() == 0
        ? completedFuture(new ColliderTable())
        : loader
            .snapshotOf(spec)
            .thenApply(
                base ->
                    ColliderTable.over(
                        base, count == 1 ? null : id -> Ids.range(id, count) == index));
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
