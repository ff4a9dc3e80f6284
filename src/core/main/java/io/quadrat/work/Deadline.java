package io.quadrat.work;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * When some work stops being wanted. Between nodes it travels as the time left, so clocks need not
 * agree. Thread-safe.
 *
 * <p>Every loop whose length a client chooses calls {@link #checkpoint}. The deadline is bound to
 * the thread, as it would otherwise be a parameter of nearly every method of a shape.
 */
public final class Deadline {
  /** Reading the clock costs about as much as this many checkpoints. */
  private static final int CHECKPOINTS_A_LOOK = 16;

  private static final ThreadLocal<@Nullable Run> RUNNING = new ThreadLocal<>();

  private volatile long at;
  private volatile boolean cancelled;
  private @Nullable List<Runnable> actions;

  /** Ends work whose deadline has passed. It has no stack trace. */
  public static final class Passed extends RuntimeException {
    private static final long serialVersionUID = 1;

    private Passed() {
      super("the call ran out of time", null, false, false);
    }
  }

  /** A thread that finds its running work in a field. Checkpoints are too many for a lookup. */
  public static class Worker extends Thread {
    private @Nullable Run running;

    public Worker(String name) {
      super(name);
    }
  }

  private static final class Run {
    final Deadline deadline;
    final LongConsumer pace;
    final long start = System.nanoTime();
    int checkpoints;

    Run(Deadline deadline, LongConsumer pace) {
      this.deadline = deadline;
      this.pace = pace;
    }

    void look() {
      long now = System.nanoTime();
      if (deadline.cancelled || deadline.at - now <= 0) {
        throw new Passed();
      }
      pace.accept(now - start);
    }
  }

  private Deadline(long at) {
    this.at = at;
  }

  public static Deadline after(Duration time) {
    return new Deadline(System.nanoTime() + time.toNanos());
  }

  /** One that passes only when it is cancelled. */
  public static Deadline never() {
    return new Deadline(System.nanoTime() + Long.MAX_VALUE / 2);
  }

  /** For a part of the work. It is no later than this one, and is cancelled with it. */
  public Deadline within(Duration time) {
    long own = System.nanoTime() + time.toNanos();
    Deadline part = new Deadline(own - at < 0 ? own : at);
    Runnable cancel = part::cancel;
    part.onCancel(() -> forget(cancel));
    onCancel(cancel);
    return part;
  }

  /** Negative once it has passed. */
  public Duration left() {
    return Duration.ofNanos(cancelled ? -1 : at - System.nanoTime());
  }

  public boolean hasPassed() {
    return cancelled || at - System.nanoTime() <= 0;
  }

  public boolean isCancelled() {
    return cancelled;
  }

  /** Lets its time run out now. */
  public void expire() {
    at = System.nanoTime();
  }

  /** Ends it now, as its work is done or no longer wanted. */
  public void cancel() {
    List<Runnable> due;
    synchronized (this) {
      cancelled = true;
      due = actions;
      actions = null;
    }
    if (due != null) {
      due.forEach(Runnable::run);
    }
  }

  /** Runs an action once it has been cancelled. */
  public void onCancel(Runnable action) {
    synchronized (this) {
      if (!cancelled) {
        actions = actions == null ? new ArrayList<>(4) : actions;
        actions.add(action);
        return;
      }
    }
    action.run();
  }

  private synchronized void forget(Runnable action) {
    if (actions != null) {
      actions.remove(action);
    }
  }

  /** Throws if it has passed. */
  public void check() {
    if (hasPassed()) {
      throw new Passed();
    }
  }

  /**
   * Runs work that may be given up at any checkpoint.
   *
   * @param pace is told now and then for how many nanoseconds the work has run. It may pause the
   *     work, or end it by throwing.
   */
  public <T> T run(Supplier<T> work, LongConsumer pace) {
    Run outer = running();
    setRunning(new Run(this, pace));
    try {
      return work.get();
    } finally {
      setRunning(outer);
    }
  }

  /** Runs a part of some work that must not be given up halfway. */
  public static void runWhole(Runnable part) {
    Run outer = running();
    setRunning(null);
    try {
      part.run();
    } finally {
      setRunning(outer);
    }
  }

  /** Throws if the work that this thread runs is to stop. Outside {@link #run} it does nothing. */
  public static void checkpoint() {
    Run run = running();
    if (run != null && ++run.checkpoints % CHECKPOINTS_A_LOOK == 0) {
      run.look();
    }
  }

  /** The same for a loop whose rounds take only nanoseconds. */
  public static void checkpoint(int round) {
    if ((round & 255) == 255) {
      checkpoint();
    }
  }

  private static @Nullable Run running() {
    return Thread.currentThread() instanceof Worker worker ? worker.running : RUNNING.get();
  }

  private static void setRunning(@Nullable Run run) {
    if (Thread.currentThread() instanceof Worker worker) {
      worker.running = run;
    } else {
      RUNNING.set(run);
    }
  }
}
