package io.quadrat.grid.core;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Hands outcomes to one reader in batches. Those of a group go together, unless some are slow.
 * Thread-safe.
 */
public final class Batcher<T> {
  private static final Executor SOON =
      CompletableFuture.delayedExecutor(4, TimeUnit.MILLISECONDS, Runnable::run);

  private List<T> ready = new ArrayList<>();
  private @Nullable CompletableFuture<List<T>> reader;
  private boolean due;
  private int awaited;
  private boolean finished;

  /** Says that so many outcomes will come, and gives what takes them. */
  public synchronized Consumer<T> expect(int count) {
    awaited += count;
    AtomicInteger left = new AtomicInteger(count);
    return outcome -> add(outcome, left);
  }

  /** No more will be expected. */
  public void finish() {
    synchronized (this) {
      finished = true;
    }
    serve();
  }

  /** The next batch, which is empty only at the end. */
  public CompletableFuture<List<T>> next() {
    CompletableFuture<List<T>> next = new CompletableFuture<>();
    synchronized (this) {
      reader = next;
    }
    serve();
    return next;
  }

  /** Whether every outcome that is expected has been read. */
  public synchronized boolean isDrained() {
    return awaited == 0 && ready.isEmpty();
  }

  private void add(T outcome, AtomicInteger left) {
    synchronized (this) {
      awaited--;
      ready.add(outcome);
      due |= left.decrementAndGet() == 0;
      if (!due && ready.size() == 1) {
        List<T> batch = ready;
        SOON.execute(() -> overdue(batch));
      }
    }
    serve();
  }

  @SuppressWarnings("ReferenceEquality")
  private void overdue(List<T> batch) {
    synchronized (this) {
      due |= ready == batch;
    }
    serve();
  }

  private void serve() {
    CompletableFuture<List<T>> waiting;
    List<T> batch;
    synchronized (this) {
      if (reader == null || !(due || (finished && awaited == 0))) {
        return;
      }
      waiting = reader;
      batch = ready;
      reader = null;
      ready = new ArrayList<>();
      due = false;
    }
    waiting.complete(batch);
  }
}
