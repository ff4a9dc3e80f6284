package io.quadrat.grid.core;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Starts only as many tasks as fit a budget. It goes by their own guesses of their memory, and by
 * what the last ones wanted. The others wait in order. Started all at once, each would get part of
 * its memory and be refused the rest, so an overloaded world would finish next to none.
 * Thread-safe.
 */
public final class TurnQueue {
  /** The newest task counts for one part in so many. */
  private static final int SMOOTHING = 8;

  private final int alwaysRunning;
  private final long budget;
  private final Executor threads;
  private final Deque<Waiter> waiting = new ArrayDeque<>(0);
  private int running;
  private long guessedBytes;
  private long usualBytes;

  private record Waiter(long guess, CompletableFuture<Turn> turn) {}

  /** A running task's place. It must be ended once. */
  public final class Turn {
    private final long guess;

    private Turn(long guess) {
      this.guess = guess;
      running++;
      guessedBytes += guess;
    }

    public void end(long wantedBytes) {
      learn(wantedBytes);
      end();
    }

    /** For a task that says nothing about the memory of others. */
    public void end() {
      leave(guess);
    }
  }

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

  /** Completes when the task may start. To stop waiting, fail the future. */
  public synchronized CompletableFuture<Turn> enter(long guessBytes) {
    startWhatFits();
    if (waiting.isEmpty() && hasRoom(guessBytes)) {
      return completedFuture(new Turn(guessBytes));
    }
    Waiter waiter = new Waiter(guessBytes, new CompletableFuture<>());
    waiting.add(waiter);
    return waiter.turn;
  }

  public synchronized long waiting() {
    return waiting.stream().filter(waiter -> !waiter.turn.isDone()).count();
  }

  private synchronized void learn(long bytes) {
    usualBytes = usualBytes == 0 ? bytes : usualBytes + (bytes - usualBytes) / SMOOTHING;
  }

  private synchronized void leave(long guess) {
    running--;
    guessedBytes -= guess;
    startWhatFits();
  }

  private void startWhatFits() {
    while (!waiting.isEmpty()
        && (waiting.getFirst().turn.isDone() || hasRoom(waiting.getFirst().guess))) {
      Waiter next = waiting.remove();
      if (!next.turn.isDone()) {
        Turn turn = new Turn(next.guess);
        threads.execute(
            () -> {
              if (!next.turn.complete(turn)) {
                turn.end();
              }
            });
      }
    }
  }

  private boolean hasRoom(long guess) {
    return running < alwaysRunning
        || Math.max((running + 1) * usualBytes, guessedBytes + guess) <= budget;
  }
}
