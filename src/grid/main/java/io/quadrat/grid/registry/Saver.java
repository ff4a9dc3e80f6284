package io.quadrat.grid.registry;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.RegistryProtocol.SaveDue;
import io.quadrat.grid.store.Save;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a registry's saves, one at a time, and tells those who wait for them. All who arrive during
 * one save share the next.
 */
final class Saver {
  /** Leaves the rest of a relaxed world's second for the save itself. */
  private static final Duration RELAXED_DELAY = Duration.ofMillis(500);

  private static final Duration RETRY_DELAY = Duration.ofMillis(500);

  private final UnsavedChanges unsaved;
  private final Effects effects;
  private @Nullable CompletableFuture<Ack> running;
  private @Nullable CompletableFuture<Ack> next;
  private @Nullable Refusal failure;

  Saver(UnsavedChanges unsaved, Effects effects) {
    this.unsaved = unsaved;
    this.effects = effects;
  }

  /** Why the last save failed, or null if it did not. */
  @Nullable Refusal failure() {
    return failure;
  }

  boolean isClean() {
    return running == null && unsaved.isClean();
  }

  /** Completes, on the actor's thread, once all changes so far are committed. */
  CompletableFuture<Ack> flush() {
    if (unsaved.isClean()) {
      return running == null ? completedFuture(Ack.DONE) : running;
    }
    CompletableFuture<Ack> flushed = next == null ? new CompletableFuture<>() : next;
    next = flushed;
    if (running == null) {
      start();
    }
    return flushed;
  }

  /** What a round's writes wait for, if they are acknowledged before they are saved. */
  CompletableFuture<Ack> flushLater() {
    if (unsaved.lacksMark()) {
      return flush();
    }
    flushSoon();
    return completedFuture(Ack.DONE);
  }

  /** No write will follow. Completes once a successor would find all. */
  CompletableFuture<Ack> flushLast() {
    unsaved.handOver();
    return flush();
  }

  /** Saves what is unsaved, with nobody waiting. */
  void flushNow() {
    Futures.always(flush(), () -> {});
  }

  /** Saves even if nothing has changed, which shows whether the earlier saves are still there. */
  void check() {
    unsaved.doubt();
    flushNow();
  }

  /** Sends away all who wait. Gives a save that holds everything, and is the last. */
  Save abandon(Refusal cause) {
    Stream.of(running, next)
        .filter(Objects::nonNull)
        .forEach(waiting -> waiting.completeExceptionally(cause));
    unsaved.failed();
    return unsaved.take();
  }

  void flushSoon() {
    flushAfter(RELAXED_DELAY);
  }

  /** The running save has ended. Returns false if it was fenced off. */
  boolean saved(Save.Outcome outcome) {
    if (outcome.fenced()) {
      failed(Refusal.unavailable("another node has taken this part of the world over"));
      return false;
    }
    CompletableFuture<Ack> current = requireNonNull(running);
    unsaved.saved(outcome);
    failure = null;
    running = null;
    effects.unsaved(false);
    if (next != null) {
      start();
    } else {
      flushSoon();
    }
    current.complete(Ack.DONE);
    return true;
  }

  /** The running save has failed, and so has the one that was to follow it. */
  void failed(Refusal cause) {
    CompletableFuture<Ack> current = requireNonNull(running);
    CompletableFuture<Ack> waiting = next;
    unsaved.failed();
    failure = cause;
    running = null;
    next = null;
    current.completeExceptionally(cause);
    if (waiting != null) {
      waiting.completeExceptionally(cause);
    }
    flushAfter(RETRY_DELAY);
  }

  private void flushAfter(Duration pause) {
    if (!unsaved.isClean()) {
      effects.unsaved(true);
      effects.schedule(new SaveDue(), pause);
    }
  }

  private void start() {
    running = requireNonNull(next);
    next = null;
    effects.unsaved(true);
    effects.save(unsaved.take());
  }
}
