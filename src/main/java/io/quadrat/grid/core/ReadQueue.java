package io.quadrat.grid.core;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Starts only as many of a world's reads as fit a budget, going by the memory that its last ones
 * wanted. The others wait in order. Started all at once, each would get part of its memory and be
 * refused the rest, so an overloaded world would finish next to none. Thread-safe.
 */
public final class ReadQueue {
  /** The newest read counts for one part in so many. */
  private static final int SMOOTHING = 8;

  private static final int ALWAYS_RUNNING = 2;

  private final long budget;
  private final Executor threads;
  private final Deque<CompletableFuture<Ack>> waiting = new ArrayDeque<>(0);
  private int running;
  private long usualBytes;

  /** A read that has waited goes on with these threads. */
  ReadQueue(long budget, Executor threads) {
    this.budget = budget;
    this.threads = threads;
  }

  /** Completes when the read may start. It then counts until its allowance is closed. */
  public CompletableFuture<Ack> turn(Allowance read) {
    return enter()
        .thenApply(
            turn -> {
              read.onClose(() -> leave(read.wanted()));
              read.deadline().check();
              return turn;
            });
  }

  private synchronized CompletableFuture<Ack> enter() {
    if (waiting.isEmpty() && hasRoom()) {
      running++;
      return completedFuture(Ack.DONE);
    }
    CompletableFuture<Ack> turn = new CompletableFuture<>();
    waiting.add(turn);
    return turn;
  }

  private synchronized void leave(long bytes) {
    running--;
    // One that failed before it had a result says nothing about the others.
    if (bytes > 0) {
      usualBytes = usualBytes == 0 ? bytes : usualBytes + (bytes - usualBytes) / SMOOTHING;
    }
    while (!waiting.isEmpty() && hasRoom()) {
      running++;
      CompletableFuture<Ack> turn = waiting.remove();
      threads.execute(() -> turn.complete(Ack.DONE));
    }
  }

  private boolean hasRoom() {
    return running < ALWAYS_RUNNING || (running + 1) * usualBytes <= budget;
  }
}
