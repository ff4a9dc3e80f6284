package io.quadrat.grid.core;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;

/** What one world uses of one node, and its share of what the node has. Thread-safe. */
public final class WorldAccount {
  /** For its actors, and for parsing and merging its calls. */
  public final FairExecutor.Lane threads;

  /** Calls that wait for the database have slots of their own, so that they hold no read up. */
  public final Quota.Share reads;

  public final Quota.Share writes;
  public final Quota.Share watches;
  public final Quota.Share bytesInFlight;
  public final TurnQueue readQueue;

  /** For large reads that are not yet parsed. As objects they would keep the collector busy. */
  public final TurnQueue parseQueue;

  /** For its cells' clustering jobs, each of which holds a copy of its points. */
  public final TurnQueue jobQueue;

  /** About the heap that its registries and cells take. */
  public final AtomicLong dataBytes = new AtomicLong();

  public final AtomicLong refusals = new AtomicLong();

  private final String name;
  private final Limits limits;
  private final Quota.Share kept;
  private final FairExecutor.Lane jobThreads;
  private final AtomicLong openJobs;

  /** What a world has used, since it last came into a node's memory. */
  public record Used(String world, long memoryBytes, long cpuNanos, long refusals) {
    public Used plus(Used other) {
      return new Used(
          world,
          memoryBytes + other.memoryBytes,
          cpuNanos + other.cpuNanos,
          refusals + other.refusals);
    }
  }

  WorldAccount(String name, Accounts node) {
    this.name = name;
    limits = node.limits;
    threads = node.threads.newLane();
    jobThreads = node.threads.newLane();
    reads = node.reads.newShare();
    writes = node.writes.newShare();
    watches = node.watches.newShare();
    bytesInFlight = node.bytesInFlight.newShare();
    readQueue = new TurnQueue(1, limits.bytesInFlight() / 4, threads);
    parseQueue = new TurnQueue(2 * Accounts.PROCESSORS, limits.bytesInFlight() / 4, threads);
    jobQueue = TurnQueue.of(2 * Accounts.PROCESSORS, threads);
    kept = node.kept.newShare();
    openJobs = node.meters.jobs;
  }

  public String name() {
    return name;
  }

  /** For clustering, which may take minutes, and must hold none of the world's own actors up. */
  public Executor jobs() {
    return work -> {
      openJobs.incrementAndGet();
      jobThreads.execute(
          () -> {
            try {
              work.run();
            } finally {
              openJobs.decrementAndGet();
            }
          });
    };
  }

  /** Goes on with a value on this world's threads. */
  public <T> CompletableFuture<T> onOwnThreads(T value) {
    return threads.isCurrent() ? completedFuture(value) : supplyAsync(() -> value, threads);
  }

  /** Starts with no bytes. */
  public Reservation reserve() {
    return new Reservation(this, false);
  }

  /**
   * For what all of the world's watches depend on. It is established from the start, and so may go
   * half as far again as the limit.
   */
  public Reservation reserveShared() {
    return new Reservation(this, true);
  }

  public boolean isShortOfMemory() {
    return kept.taken() > limits.keptBytes() / 2;
  }

  public Used used() {
    return new Used(
        name,
        dataBytes.get() + kept.taken(),
        threads.cpuNanos() + jobThreads.cpuNanos(),
        refusals.get());
  }

  boolean isUnused() {
    return dataBytes.get()
            + kept.taken()
            + reads.taken()
            + writes.taken()
            + watches.taken()
            + bytesInFlight.taken()
        == 0;
  }

  void keep(long more, boolean established) {
    if (more > 0
        && kept.taken() + more > (established ? limits.keptBytes() / 2 * 3 : limits.keptBytes())) {
      throw limits.tooMuchKept();
    }
    if (established) {
      kept.force(more);
    } else if (more != 0 && !kept.take(more)) {
      throw limits.tooMuchKept();
    }
  }
}
