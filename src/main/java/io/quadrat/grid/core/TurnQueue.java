package io.quadrat.grid.core;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Starts only as many tasks as fit a budget, going by the memory that the last ones wanted. The
 * others wait in order. Started all at once, each would get part of its memory and be refused the
 * rest, so an overloaded world would finish next to none. Thread-safe.
 */
public final class TurnQueue {
  /** The newest task counts for one part in so many. */
  private static final int SMOOTHING = 8;

  private final int alwaysRunning;
  private final long budget;
  private final Executor threads;
  private final Deque<CompletableFuture<Ack>> waiting = new ArrayDeque<>(0);
  private int running;
  private long usualBytes;

  /** A task that has waited goes on with these threads. */
  TurnQueue(int alwaysRunning, long budget, Executor threads) {
    this.alwaysRunning = alwaysRunning;
    this.budget = budget;
    this.threads = threads;
  }

  /** One that starts just so many. */
  static TurnQueue of(int running, Executor threads) {
    return new TurnQueue(running, -1, threads);
  }

  /** Completes when the task may start, which must then leave. To stop waiting, fail the future. */
  public synchronized CompletableFuture<Ack> enter() {
    while (!waiting.isEmpty() && waiting.getFirst().isDone()) {
      waiting.removeFirst();
    }
    if (waiting.isEmpty() && hasRoom()) {
      running++;
      return completedFuture(Ack.DONE);
    }
    CompletableFuture<Ack> turn = new CompletableFuture<>();
    waiting.add(turn);
    return turn;
  }

  public synchronized void leave(long wantedBytes) {
    usualBytes =
        usualBytes == 0 ? wantedBytes : usualBytes + (wantedBytes - usualBytes) / SMOOTHING;
    leave();
  }

  /** For a task that says nothing about the memory of others. */
  public synchronized void leave() {
    running--;
    while (!waiting.isEmpty() && hasRoom()) {
      running++;
      CompletableFuture<Ack> turn = waiting.remove();
      threads.execute(
          () -> {
            if (!turn.complete(Ack.DONE)) {
              leave();
            }
          });
    }
  }

  public synchronized long waiting() {
    return waiting.stream().filter(turn -> !turn.isDone()).count();
  }

  private boolean hasRoom() {
    return running < alwaysRunning || (running + 1) * usualBytes <= budget;
  }
}
