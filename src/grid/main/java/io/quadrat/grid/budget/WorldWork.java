package io.quadrat.grid.budget;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import com.google.common.collect.Comparators;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Runs one world's computations under their deadlines, so that none holds the world up.
 * Thread-safe.
 *
 * <ul>
 *   <li>Outside an actor, one that takes long steps aside, and the next task gets its place.
 *   <li>In an actor's turn, it is given up. A read then goes on outside, on a copy.
 * </ul>
 */
public final class WorldWork {
  /** Of processor time, for what only an actor can do. */
  public static final Duration LONGEST_TURN = Duration.ofMillis(800);

  public static final Duration SHORT_TURN = Duration.ofMillis(10);

  /** No turn is cut short unless the world has been busy for this long. */
  private static final long BUSY_NANOS = Duration.ofMillis(250).toNanos();

  /** A node that is stopping ends what has taken longer. */
  private static final long BRIEF_NANOS = Duration.ofMillis(100).toNanos();

  /** More than it takes to copy a row and index it again. */
  private static final int NANOS_A_ROW = 500;

  public final FairExecutor.Lane threads;
  public final ReadQueue reads;
  private final FairExecutor.Lane jobThreads;
  private final Budget budget;
  private final Account account;
  private final Deque<CompletableFuture<Ack>> waitingJobs = new ArrayDeque<>(0);
  private int runningJobs;

  /** Work in an actor's turn has had its time. */
  public static final class Overrun extends Refusal {
    private static final long serialVersionUID = 1;

    private final Duration turn;

    private Overrun(Duration turn) {
      super(
          Code.RESOURCE_EXHAUSTED,
          "this would hold its world up for over a second; send less at once, or simpler shapes");
      this.turn = turn;
    }

    /**
     * The time for work that goes on where it was stopped. Throws if no turn would get it further.
     */
    public Duration nextTurn(boolean gotFurther) {
      if (!gotFurther && turn.equals(LONGEST_TURN)) {
        throw this;
      }
      return gotFurther ? turn : Comparators.min(turn.multipliedBy(4), LONGEST_TURN);
    }
  }

  WorldWork(Budget budget, Account account) {
    this.budget = budget;
    this.account = account;
    threads = budget.threads.newLane();
    jobThreads = budget.threads.newLane();
    reads = new ReadQueue(budget.limits.bytesInFlight() / 4, threads);
  }

  /** Runs work on this thread. */
  public <T> T run(Deadline deadline, Supplier<T> work) {
    return deadline.run(work, nanos -> pace(deadline, nanos));
  }

  /** What {@link #run} does now and then, for work that has run so long. */
  public void pace(Deadline deadline, long nanos) {
    stopIfLong(deadline, nanos);
    threads.giveWay();
  }

  /** Runs tasks on the world's threads. */
  public Executor on(Deadline deadline) {
    return task -> threads.execute(() -> run(deadline, returning(task)));
  }

  /** For clustering, which may take minutes. */
  public Executor jobs(Deadline deadline) {
    return task -> {
      long queued = System.nanoTime();
      budget.meters.jobs.incrementAndGet();
      jobThreads.execute(
          () -> {
            try {
              deadline.run(
                  returning(task), nanos -> stopIfLong(deadline, System.nanoTime() - queued));
            } finally {
              budget.meters.jobs.decrementAndGet();
            }
          });
    };
  }

  /**
   * Runs a job, whose input is fetched only when few other jobs hold theirs. No thread waits for
   * that.
   */
  public <T, R> CompletableFuture<R> job(
      Deadline deadline, Supplier<CompletableFuture<T>> input, Function<T, R> work) {
    CompletableFuture<Ack> due = new CompletableFuture<>();
    budget.meters.jobs.incrementAndGet();
    synchronized (waitingJobs) {
      waitingJobs.add(due);
    }
    startJobs(0);
    return due.thenComposeAsync(turn -> input.get(), jobs(deadline))
        .thenApplyAsync(work, jobs(deadline))
        .whenComplete((result, failure) -> startJobs(1));
  }

  private void startJobs(int ended) {
    CompletableFuture<Ack> next;
    synchronized (waitingJobs) {
      runningJobs -= ended;
      next = runningJobs < Budget.PROCESSORS ? waitingJobs.poll() : null;
      runningJobs += next == null ? 0 : 1;
    }
    if (next != null) {
      budget.meters.jobs.decrementAndGet();
      next.complete(Ack.DONE);
    }
  }

  /**
   * Runs work in an actor's turn. After so much processor time it may end in an {@link Overrun}.
   */
  public <T> T inTurn(Deadline deadline, Duration time, Supplier<T> work) {
    long most = time.toNanos();
    return deadline.run(
        work,
        nanos -> {
          stopIfLong(deadline, nanos);
          if (nanos > most && threads.busyNanos() > BUSY_NANOS && threads.taskNanos() > most) {
            throw new Overrun(time);
          }
        });
  }

  /** Reads an actor's index. If that takes long, it runs again on a copy, beside the actor. */
  public <T> CompletableFuture<T> read(
      Deadline deadline, CellIndex index, Function<CellIndex, T> read) {
    try {
      Duration time = SHORT_TURN.plusNanos((long) NANOS_A_ROW * index.size());
      return completedFuture(inTurn(deadline, time, () -> read.apply(index)));
    } catch (Overrun tooLong) {
      Charge memory =
          account.charge(Resource.IN_FLIGHT).add((long) HeapSizes.INDEXED * index.size());
      Supplier<CellIndex> copy = index.copier();
      return supplyAsync(() -> read.apply(copy.get()), on(deadline))
          .whenComplete((result, failure) -> memory.close());
    }
  }

  long cpuNanos() {
    return threads.cpuNanos() + jobThreads.cpuNanos();
  }

  /** A caller on another node asks again, and one on this node sees the deadline. */
  private void stopIfLong(Deadline deadline, long nanos) {
    if (budget.stopping && nanos > BRIEF_NANOS) {
      deadline.expire();
      throw Refusal.again();
    }
  }

  private static Supplier<Ack> returning(Runnable task) {
    return () -> {
      task.run();
      return Ack.DONE;
    };
  }
}
