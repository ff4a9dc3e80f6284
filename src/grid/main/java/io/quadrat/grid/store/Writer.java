package io.quadrat.grid.store;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.work.Deadline;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one thread that writes to the database. It commits together the saves that arrived while the
 * last commit ran, but of each world only so many bytes, so no world waits long for another.
 * Thread-safe.
 */
final class Writer implements AutoCloseable {
  /** What one world may write or delete in one transaction. */
  static final long STEP_BYTES = 4 << 20;

  private static final Logger LOG = LoggerFactory.getLogger(Writer.class);
  private static final int MOST_SAVES_A_COMMIT = 512;
  private static final long MOST_BYTES_A_COMMIT = 2 * STEP_BYTES;
  private static final long RECLAIM_AFTER_BYTES = 1 << 20;

  private static final Duration LONGEST_SHARED = Duration.ofMillis(50);
  private static final Duration POSTPONEMENT = Duration.ofNanos(500_000);

  private final Database database;
  private final Executor vacuum;
  private final @Nullable Roster roster;
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(
          new ThreadFactoryBuilder().setNameFormat("store-writer").setDaemon(true).build());
  private final Queue<SaveProgress> arrived = new ConcurrentLinkedQueue<>();
  private final Queue<Shared<?>> shared = new ConcurrentLinkedQueue<>();
  private final AtomicInteger tasks = new AtomicInteger();
  private final AtomicBoolean commitDue = new AtomicBoolean();
  private final AtomicBoolean reclaiming = new AtomicBoolean();

  /** By world, in the order of their turns. */
  private final Map<Long, Deque<SaveProgress>> waiting = new LinkedHashMap<>();

  private final @Nullable Ballast ballast;

  /** The ballast was needed, so all free pages are to go back to the disk. */
  private boolean wasFull;

  private long bytesSinceReclaim;
  private volatile boolean failing;

  private record Shared<T>(Database.Work<T> work, CompletableFuture<T> outcome) {
    Shared(Database.Work<T> work) {
      this(work, new CompletableFuture<>());
    }

    /** Gives what is to be done after the commit. */
    Runnable run(Sql sql) throws SQLException {
      T result = work.run(sql);
      return () -> outcome.complete(result);
    }
  }

  /** PostgreSQL is vacuumed on the other executor, as that takes long and needs no turn. */
  Writer(Database database, Executor vacuum, @Nullable Roster roster) {
    this.roster = roster;
    this.database = database;
    this.vacuum = vacuum;
    Path folder = database.folder();
    ballast = folder == null ? null : new Ballast(folder);
    // This also starts the thread, while the system still gives one.
    execute(() -> Optional.ofNullable(ballast).ifPresent(Ballast::fill));
  }

  boolean isClosed() {
    return thread.isShutdown();
  }

  boolean isFailing() {
    return failing;
  }

  /** Runs a short transaction, after those that are waiting. */
  <T> CompletableFuture<T> run(Database.Work<T> work) {
    return supplyAsync(() -> transaction(work), this::execute);
  }

  /**
   * Runs short work in one transaction with all that has come meanwhile. If any of it fails, all
   * does.
   */
  <T> CompletableFuture<T> runTogether(Database.Work<T> work) {
    Shared<T> own = new Shared<>(work);
    shared.add(own);
    execute(this::commitShared);
    return own.outcome;
  }

  /** The same for a step toward deleting a world, which must work on a full disk. */
  <T> CompletableFuture<T> runToFree(Database.Work<T> work) {
    return supplyAsync(() -> freeing(() -> transaction(work)), this::execute);
  }

  private <T> T transaction(Database.Work<T> work) {
    return database.transaction(
        sql -> {
          if (roster != null) {
            roster.requireNotExpelled(sql);
          }
          return work.run(sql);
        });
  }

  /** The ballast's room is lent only meanwhile, as the saves that wait would take it. */
  private <T> T freeing(Supplier<T> step) {
    try {
      return step.get();
    } catch (Refusal failed) {
      if (ballast == null) {
        throw failed;
      }
      wasFull = true;
      ballast.release();
      try {
        return step.get();
      } finally {
        ballast.fill();
      }
    }
  }

  CompletableFuture<Save.Outcome> save(Save save) {
    SaveProgress progress = new SaveProgress(save);
    arrived.add(progress);
    commitSoon();
    return progress.outcome;
  }

  /** Deletes the pages of worlds that are gone, step by step, and gives their room back. */
  void sweep() {
    execute(
        () ->
            tidy(
                () -> {
                  database.transaction(sql -> new PageTable(sql).deleteOrphanFences());
                  sweep(
                      new ArrayDeque<>(database.transaction(sql -> new PageTable(sql).orphans())));
                }));
  }

  /** The same for the registries of one id. */
  void sweep(WorldSpec gone) {
    discard(
        IntStream.range(0, gone.registries())
            .mapToObj(gone::registry)
            .flatMap(each -> Stream.of(each, HistoryTable.beside(each)))
            .toList());
  }

  /** Deletes all the pages at these addresses, step by step. */
  void discard(List<Address.OfRegistry> addresses) {
    Deque<Address.OfRegistry> registries = new ArrayDeque<>(addresses);
    execute(() -> tidy(() -> sweep(registries)));
  }

  private void sweep(Deque<Address.OfRegistry> orphans) {
    if (orphans.isEmpty()) {
      reclaimSoon();
      return;
    }
    Database.Work<Boolean> step =
        sql -> new PageTable(sql).deleteOldest(orphans.getFirst(), Long.MAX_VALUE, STEP_BYTES);
    if (!freeing(() -> database.transaction(step))) {
      orphans.removeFirst();
    }
    execute(() -> tidy(() -> sweep(orphans)));
  }

  private void commitShared() {
    List<Shared<?>> group = new ArrayList<>();
    Deadline enough = Deadline.after(LONGEST_SHARED);
    Database.Work<List<Runnable>> all =
        sql -> {
          List<Runnable> answers = new ArrayList<>(List.of(group.get(0).run(sql)));
          while (!enough.hasPassed() && !shared.isEmpty()) {
            group.add(shared.remove());
            answers.add(group.get(group.size() - 1).run(sql));
          }
          return answers;
        };
    if (!shared.isEmpty()) {
      group.add(shared.remove());
      try {
        transaction(all).forEach(Runnable::run);
      } catch (RuntimeException e) {
        group.forEach(each -> each.outcome.completeExceptionally(e));
      }
    }
  }

  private void commitSoon() {
    if (commitDue.compareAndSet(false, true)) {
      execute(this::commit);
    }
  }

  private void commit() {
    commitDue.set(false);
    for (SaveProgress save = arrived.poll(); save != null; save = arrived.poll()) {
      waiting.computeIfAbsent(save.save.registry().world(), first -> new ArrayDeque<>()).add(save);
    }
    if (waiting.isEmpty()) {
      return;
    }
    List<SaveProgress> group = takeGroup();
    try {
      bytesSinceReclaim += database.transaction(sql -> step(group, new PageTable(sql)));
      report(null);
      for (SaveProgress save : group) {
        if (!save.finish()) {
          waiting
              .computeIfAbsent(save.save.registry().world(), first -> new ArrayDeque<>())
              .addLast(save);
        }
      }
    } catch (RuntimeException e) {
      report(e);
      group.forEach(save -> save.outcome.completeExceptionally(e));
    }
    if (group.stream().allMatch(SaveProgress::isPostponed)) {
      // The other node's commit takes about as long.
      LockSupport.parkNanos(POSTPONEMENT.toNanos());
    }
    if (!waiting.isEmpty()) {
      commitSoon();
    }
    if (bytesSinceReclaim > RECLAIM_AFTER_BYTES) {
      reclaimSoon();
    }
  }

  /**
   * Takes each world's next saves in turn, and all its small ones. A world with more goes to the
   * back.
   */
  private List<SaveProgress> takeGroup() {
    List<SaveProgress> group = new ArrayList<>();
    long total = 0;
    for (Long world : List.copyOf(waiting.keySet())) {
      if (total >= MOST_BYTES_A_COMMIT || group.size() >= MOST_SAVES_A_COMMIT) {
        break;
      }
      Deque<SaveProgress> own = requireNonNull(waiting.remove(world));
      long bytes = 0;
      for (Iterator<SaveProgress> saves = own.iterator(); saves.hasNext(); ) {
        SaveProgress next = saves.next();
        if (bytes < STEP_BYTES || next.bytes < STEP_BYTES / 64) {
          bytes += Math.min(STEP_BYTES, next.bytes);
          group.add(next);
          saves.remove();
        }
      }
      total += bytes;
      if (!own.isEmpty()) {
        waiting.put(world, own);
      }
    }
    // One order for row locks, so that two nodes cannot deadlock.
    group.sort(
        Comparator.comparingLong((SaveProgress each) -> each.save.registry().world())
            .thenComparingInt(each -> each.save.registry().index()));
    return group;
  }

  private long step(List<SaveProgress> group, PageTable table) throws SQLException {
    long bytes = 0;
    for (SaveProgress save : group) {
      bytes += save.step(table, STEP_BYTES, roster != null && roster.mayBeRestoring());
    }
    return bytes;
  }

  /** So many bytes have been deleted, other than of pages. */
  void freed(long bytes) {
    execute(
        () -> {
          bytesSinceReclaim += bytes;
          if (bytesSinceReclaim > RECLAIM_AFTER_BYTES) {
            reclaimSoon();
          }
        });
  }

  private void reclaimSoon() {
    bytesSinceReclaim = 0;
    if (reclaiming.compareAndSet(false, true)) {
      reclaim(false);
    }
  }

  private void reclaim(boolean begun) {
    Executor where = database.isEmbedded() ? this::execute : vacuum;
    where.execute(
        () -> {
          boolean[] more = {false};
          tidy(() -> more[0] = freeing(() -> database.reclaim(begun || wasFull, STEP_BYTES / 4)));
          if (more[0]) {
            reclaim(true);
          } else {
            wasFull = false;
            reclaiming.set(false);
          }
        });
  }

  private void tidy(Runnable work) {
    try {
      work.run();
    } catch (Refusal e) {
      if (!thread.isShutdown()) {
        LOG.warn("Free space was not reclaimed: {}", e.getMessage());
      }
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

  private void execute(Runnable task) {
    tasks.incrementAndGet();
    thread.execute(
        () -> {
          try {
            task.run();
          } finally {
            tasks.decrementAndGet();
          }
        });
  }

  /** Waits a while for the work that is left, and for the further steps that it leads to. */
  @Override
  public void close() {
    Deadline deadline = Deadline.after(Duration.ofSeconds(10));
    while (tasks.get() > 0 && !deadline.hasPassed()) {
      LockSupport.parkNanos(Duration.ofMillis(2).toNanos());
    }
    if (tasks.get() > 0) {
      LOG.warn("The database is closed with work still waiting");
    }
    if (ballast != null && !thread.isShutdown()) {
      thread.execute(ballast::release);
    }
    thread.shutdown();
  }
}
