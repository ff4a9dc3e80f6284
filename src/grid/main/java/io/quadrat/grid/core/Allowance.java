package io.quadrat.grid.core;

import java.util.concurrent.CompletableFuture;

/** The time and memory of one operation. The memory comes out of the node's budget. Thread-safe. */
public final class Allowance implements AutoCloseable {
  private final Deadline deadline;
  private final Quota.Share memory;
  private final Limits limits;
  private final CompletableFuture<Ack> ended = new CompletableFuture<>();
  private long taken;
  private long wanted;
  private boolean closed;

  public Allowance(Deadline deadline, Quota.Share memory, Limits limits) {
    this.deadline = deadline;
    this.memory = memory;
    this.limits = limits;
  }

  public Deadline deadline() {
    return deadline;
  }

  /** Reserves memory until the operation ends, or refuses. */
  public synchronized void take(long bytes) {
    if (closed) {
      return;
    }
    wanted += bytes;
    if (!memory.take(bytes)) {
      throw limits.tooManyBytes();
    }
    taken += bytes;
  }

  /** The same for what an operation begins with, so that those that have begun can end. */
  public synchronized void admit(long bytes) {
    if (taken == 0 && !memory.admits(bytes)) {
      throw limits.tooManyBytes();
    }
    take(bytes);
  }

  /** All the memory that it has asked for, given or not. */
  public synchronized long wanted() {
    return wanted;
  }

  /** Runs an action when the operation has ended, or its caller has left. */
  public void onClose(Runnable action) {
    Futures.always(ended, action);
  }

  /** Frees the memory, and calls off any work that is still queued. */
  @Override
  public void close() {
    synchronized (this) {
      closed = true;
      memory.giveBack(taken);
      taken = 0;
    }
    deadline.cancel();
    ended.complete(Ack.DONE);
  }
}
