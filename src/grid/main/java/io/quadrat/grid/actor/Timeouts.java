package io.quadrat.grid.actor;

import io.quadrat.grid.core.Refusal;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.BiConsumer;

/**
 * Fails the awaited replies whose deadlines have passed or been cancelled, so that a call that has
 * ended leaves memory. One sweep serves all: Akka keeps a cancelled timer for seconds, and the
 * garbage collector would copy each many times. Thread-safe.
 */
final class Timeouts {
  private static final Duration PERIOD = Duration.ofMillis(10);

  private final BiConsumer<Duration, Runnable> scheduler;

  /** Not empty exactly while a sweep is due. */
  private List<Awaited> awaited = new ArrayList<>();

  private record Awaited(CompletableFuture<?> reply, Deadline deadline) {}

  Timeouts(BiConsumer<Duration, Runnable> scheduler) {
    this.scheduler = scheduler;
  }

  void watch(CompletableFuture<?> reply, Deadline deadline) {
    add(List.of(new Awaited(reply, deadline)));
  }

  private synchronized void add(List<Awaited> more) {
    if (awaited.isEmpty() && !more.isEmpty()) {
      scheduler.accept(PERIOD, this::sweep);
    }
    awaited.addAll(more);
  }

  private synchronized List<Awaited> takeAll() {
    List<Awaited> all = awaited;
    awaited = new ArrayList<>();
    return all;
  }

  private void sweep() {
    List<Awaited> open = new ArrayList<>();
    for (Awaited each : takeAll()) {
      if (each.reply.isDone()) {
        continue;
      }
      if (each.deadline.hasPassed()) {
        each.reply.completeExceptionally(Refusal.of(new TimeoutException()));
      } else {
        open.add(each);
      }
    }
    add(open);
  }
}
