package io.quadrat.grid.registry;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.store.Save;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs a registry's saves, one at a time, and tells those who wait for them. All who arrive during
 * one save share the next.
 */
final class Saver {
  /** Leaves the rest of a relaxed world's second for the save itself. */
  private static final Duration RELAXED_DELAY = Duration.ofMillis(500);

  private static final Duration RETRY_DELAY = Duration.ofMillis(500);

  private final Journal journal;
  private final Shell shell;
  private @Nullable CompletableFuture<Ack> running;
  private @Nullable CompletableFuture<Ack> next;
  private @Nullable Refusal failure;

  /** What the saver needs from its actor. Callbacks run on the actor's thread. */
  interface Shell {
    void save(Save save, Consumer<Save.Outcome> success, Consumer<Throwable> failure);

    void saveAfter(Duration pause, Runnable work);

    void onFenced();

    void onUnsaved(boolean any);
  }

  Saver(Journal journal, Shell shell) {
    this.journal = journal;
    this.shell = shell;
  }

  /** Why the last save failed, or null if it did not. */
  @Nullable Refusal failure() {
    return failure;
  }

  boolean isClean() {
    return running == null && journal.isClean();
  }

  /** Completes, on the actor's thread, once all changes so far are committed. */
  CompletableFuture<Ack> flush() {
    if (journal.isClean()) {
      return running == null ? completedFuture(Ack.DONE) : running;
    }
    CompletableFuture<Ack> flushed = next == null ? new CompletableFuture<>() : next;
    next = flushed;
    if (running == null) {
      start();
    }
    return flushed;
  }

  void flushSoon() {
    flushAfter(RELAXED_DELAY);
  }

  private void flushAfter(Duration pause) {
    if (!journal.isClean()) {
      shell.onUnsaved(true);
      shell.saveAfter(pause, () -> Futures.always(flush(), () -> {}));
    }
  }

  private void start() {
    CompletableFuture<Ack> current = requireNonNull(next);
    running = current;
    next = null;
    shell.onUnsaved(true);
    shell.save(
        journal.take(),
        outcome -> {
          if (outcome.fenced()) {
            onFailure(
                current, Refusal.unavailable("another node has taken this part of the world over"));
            shell.onFenced();
          } else {
            onSaved(current, outcome);
          }
        },
        cause -> onFailure(current, Refusal.of(cause)));
  }

  private void onSaved(CompletableFuture<Ack> current, Save.Outcome outcome) {
    journal.saved(outcome);
    failure = null;
    running = null;
    shell.onUnsaved(false);
    if (next != null) {
      start();
    } else {
      flushSoon();
    }
    current.complete(Ack.DONE);
  }

  private void onFailure(CompletableFuture<Ack> current, Refusal cause) {
    journal.failed();
    failure = cause;
    running = null;
    CompletableFuture<Ack> waiting = next;
    next = null;
    current.completeExceptionally(cause);
    if (waiting != null) {
      waiting.completeExceptionally(cause);
    }
    flushAfter(RETRY_DELAY);
  }
}
