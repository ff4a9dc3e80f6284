package io.quadrat.grid.core;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * When a call's work stops being wanted. Between nodes it travels as the time left, so clocks need
 * not agree.
 */
public final class Deadline {
  private final long at;
  private volatile boolean cancelled;
  private @Nullable Set<CompletableFuture<?>> awaited;

  private Deadline(long at) {
    this.at = at;
  }

  public static Deadline after(Duration time) {
    return new Deadline(System.nanoTime() + time.toNanos());
  }

  /** Negative once it has passed. */
  public Duration left() {
    return Duration.ofNanos(cancelled ? -1 : at - System.nanoTime());
  }

  public boolean hasPassed() {
    return cancelled || at - System.nanoTime() <= 0;
  }

  /** Ends it now. Actors on this node see that at once. */
  public void cancel() {
    Set<CompletableFuture<?>> open;
    synchronized (this) {
      cancelled = true;
      open = awaited;
      awaited = null;
    }
    if (open != null) {
      open.forEach(reply -> reply.completeExceptionally(outOfTime()));
    }
  }

  /**
   * Fails a future when this is cancelled. A reply that nobody will send would else keep all of its
   * call in memory until its timeout.
   */
  public void failOnCancel(CompletableFuture<?> reply) {
    if (remember(reply)) {
      Futures.always(reply, () -> forget(reply));
    } else {
      reply.completeExceptionally(outOfTime());
    }
  }

  /** Throws if it has passed. */
  public void check() {
    if (hasPassed()) {
      throw outOfTime();
    }
  }

  private synchronized boolean remember(CompletableFuture<?> reply) {
    if (cancelled) {
      return false;
    }
    if (awaited == null) {
      awaited = new HashSet<>();
    }
    awaited.add(reply);
    return true;
  }

  private synchronized void forget(CompletableFuture<?> reply) {
    if (awaited != null) {
      awaited.remove(reply);
    }
  }

  private static Refusal outOfTime() {
    return Refusal.unavailable("the call ran out of time");
  }
}
