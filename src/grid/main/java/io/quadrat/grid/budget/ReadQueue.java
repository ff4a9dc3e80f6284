package io.quadrat.grid.budget;

import io.quadrat.grid.core.Ack;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Starts only as many of a world's reads as fit some memory. It goes by their own guesses, and by
 * what the last ones wanted. Started all at once, each would get part of its memory and be refused
 * the rest, so an overloaded world would finish next to none. Thread-safe.
 */
public final class ReadQueue {
  /** The newest read counts for one part in so many. */
  private static final int SMOOTHING = 8;

  private final long room;
  private final Executor threads;
  private final Deque<Turn> waiting = new ArrayDeque<>(0);
  private int running;
  private long guessedBytes;
  private long usualBytes;

  /** One read's place. */
  public final class Turn {
    /** Completes when it may start. */
    public final CompletableFuture<Ack> due = new CompletableFuture<>();

    private final long guess;
    private boolean started;
    private boolean ended;

    private Turn(long guess) {
      this.guess = guess;
    }

    /** Leaves the queue, also before its start. It takes the memory that it wanted, if known. */
    public void end(long wantedBytes) {
      synchronized (ReadQueue.this) {
        if (started && !ended) {
          running--;
          guessedBytes -= guess;
          if (wantedBytes >= 0) {
            usualBytes += (wantedBytes - usualBytes) / (usualBytes == 0 ? 1 : SMOOTHING);
          }
        }
        ended = true;
        while (!waiting.isEmpty() && (waiting.getFirst().ended || fits(waiting.getFirst()))) {
          Turn next = waiting.remove();
          if (!next.ended) {
            start(next);
            threads.execute(() -> next.due.complete(Ack.DONE));
          }
        }
      }
    }

    public void end() {
      end(-1);
    }
  }

  ReadQueue(long room, Executor threads) {
    this.room = room;
    this.threads = threads;
  }

  /** No one read takes all the room, and a tiny one does not wait behind large ones. */
  public synchronized Turn enter(long guessBytes) {
    Turn turn = new Turn(Math.min(guessBytes, room / 4));
    if ((waiting.isEmpty() && fits(turn)) || Math.max(guessBytes, usualBytes) <= room / 256) {
      start(turn);
      turn.due.complete(Ack.DONE);
    } else {
      waiting.add(turn);
    }
    return turn;
  }

  private void start(Turn turn) {
    turn.started = true;
    running++;
    guessedBytes += turn.guess;
  }

  private boolean fits(Turn turn) {
    return running < 2 || Math.max((running + 1) * usualBytes, guessedBytes + turn.guess) <= room;
  }
}
