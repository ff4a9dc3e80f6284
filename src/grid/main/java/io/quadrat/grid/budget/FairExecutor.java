package io.quadrat.grid.budget;

import io.quadrat.work.Deadline;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Shares threads out among lanes. Lanes take turns, task by task, and each uses only so many
 * threads at once. A task that has run for long no longer counts as holding a processor, so another
 * lane's task gets a thread of its own and the operating system interleaves them. Thread-safe.
 */
public final class FairExecutor implements AutoCloseable {
  private static final long LONG_TASK_NANOS = Duration.ofMillis(10).toNanos();

  /** Waking a thread costs about as much as a task of this length. */
  private static final long SHORT_TASK_NANOS = Duration.ofMillis(1).toNanos() / 4;

  /** The tasks that have stepped aside run for this long between two pauses. */
  private static final long QUANTUM_NANOS = Duration.ofMillis(2).toNanos();

  private static final long LONGEST_PAUSE_NANOS = Duration.ofMillis(50).toNanos();
  private static final int MOST_ASIDE_A_LANE = 32;
  private static final long RETIRE_AFTER_NANOS = Duration.ofMinutes(1).toNanos();
  private static final Logger LOG = LoggerFactory.getLogger(FairExecutor.class);
  private static final ThreadMXBean CLOCK = ManagementFactory.getThreadMXBean();

  private final String name;
  private final int processors;
  private final int threadsALane;
  private final int mostThreads;
  private final Deque<Lane> ready = new ArrayDeque<>();
  private final Deque<Worker> idle = new ArrayDeque<>();
  private final List<Worker> busy = new ArrayList<>();
  private final Thread overseer;
  private final Consumer<Thread> starter;
  private int threads;
  private Deadline nextStart = Deadline.after(Duration.ZERO);
  private boolean waking;
  private boolean overseeing;

  /** Whether the overseer has been asked for since it last looked. */
  private boolean wanted;

  private volatile boolean closed;

  /** Tasks that start in order. */
  public final class Lane implements Executor {
    private final Deque<Runnable> tasks = new ArrayDeque<>(2);
    private int running;
    private boolean listed;
    private long lastTaskNanos;
    private long cpuNanos;
    private volatile long busySince;

    /** The tasks that have given their places up, and run on. */
    private volatile int aside;

    private Lane() {}

    @Override
    public void execute(Runnable task) {
      submit(this, task);
    }

    /** The processor time that its tasks have taken, with those that are still running. */
    long cpuNanos() {
      synchronized (FairExecutor.this) {
        return cpuNanos
            + busy.stream().filter(worker -> equals(worker.lane)).mapToLong(Worker::cpuSoFar).sum();
      }
    }

    /** The processor time of the task that calls this, or 0 if that is none of its own. */
    long taskNanos() {
      return isCurrent() ? ((Worker) Thread.currentThread()).cpuSoFar() : 0;
    }

    /** For one of its tasks: the time since it last had nothing to do. */
    long busyNanos() {
      return System.nanoTime() - busySince;
    }

    /**
     * For a task that may pause. Once it has run for long, the lane's next task gets its place.
     * Those that have stepped aside share as many processors as the lane has threads.
     */
    void giveWay() {
      if (!(Thread.currentThread() instanceof Worker worker) || !equals(worker.lane)) {
        return;
      }
      long now = System.nanoTime();
      if (!worker.aside && now - worker.startedAt > 2 * LONG_TASK_NANOS) {
        stepAside(worker, this);
        worker.resumedAt = now;
      } else if (worker.aside && aside > threadsALane && now - worker.resumedAt > QUANTUM_NANOS) {
        long pause = (now - worker.resumedAt) * (aside - threadsALane) / threadsALane;
        LockSupport.parkNanos(Math.min(LONGEST_PAUSE_NANOS, pause));
        worker.resumedAt = System.nanoTime();
      }
    }

    /** Whether the calling thread is running one of its tasks. */
    public boolean isCurrent() {
      return Thread.currentThread() instanceof Worker worker && equals(worker.lane);
    }
  }

  private final class Worker extends Deadline.Worker {
    @Nullable Lane lane;
    long startedAt;
    long charged;
    long chargedAtStart;
    boolean aside;
    long resumedAt;
    volatile boolean woken = true;

    Worker() {
      super(name);
      setDaemon(true);
    }

    @Override
    public void run() {
      while (awaitWaking(this)) {
        for (Runnable task = next(this, 0); task != null; task = next(this, cpuOfTask())) {
          runSafely(task);
        }
      }
    }

    /** Reading a thread's clock is a system call, so a short task counts by the wall clock. */
    private long cpuOfTask() {
      long wall = System.nanoTime() - startedAt;
      if (wall < SHORT_TASK_NANOS) {
        charged += wall;
        return wall;
      }
      charged = CLOCK.getCurrentThreadCpuTime();
      return Math.max(0, Math.min(wall, charged - chargedAtStart));
    }

    long cpuSoFar() {
      long wall = System.nanoTime() - startedAt;
      return Math.max(0, Math.min(wall, CLOCK.getThreadCpuTime(getId()) - chargedAtStart));
    }
  }

  public FairExecutor(String name, int processors, int threadsALane, int mostThreads) {
    this(name, processors, threadsALane, mostThreads, Thread::start);
  }

  FairExecutor(
      String name, int processors, int threadsALane, int mostThreads, Consumer<Thread> starter) {
    this.starter = starter;
    this.name = name;
    this.processors = processors;
    this.threadsALane = threadsALane;
    this.mostThreads = mostThreads;
    overseer = new Thread(this::oversee, name + "-overseer");
    overseer.setDaemon(true);
    overseer.start();
    // These never retire, so work goes on when the system gives no more threads.
    for (; threads < processors; threads++) {
      Worker worker = new Worker();
      worker.woken = false;
      idle.push(worker);
      starter.accept(worker);
    }
  }

  public Lane newLane() {
    return new Lane();
  }

  /** Lets the threads end once they have nothing to do. */
  @Override
  public synchronized void close() {
    closed = true;
    idle.forEach(LockSupport::unpark);
    LockSupport.unpark(overseer);
  }

  private void submit(Lane lane, Runnable task) {
    Thread sleeper;
    synchronized (this) {
      if (lane.running + lane.aside == 0 && lane.tasks.isEmpty()) {
        lane.busySince = System.nanoTime();
      }
      lane.tasks.add(task);
      list(lane);
      // A lane of short tasks, each of which leads to the next, stays on the thread that it is on.
      boolean stays =
          lane.isCurrent()
              && lane.lastTaskNanos < SHORT_TASK_NANOS
              && lane.tasks.size() == 1
              && ready.size() == 1;
      sleeper = stays ? wakeOverseer() : recruit();
    }
    LockSupport.unpark(sleeper);
  }

  /** Ends a worker's task and gives it the next, or makes it idle. */
  private @Nullable Runnable next(Worker worker, long cpuNanos) {
    Runnable task = null;
    Thread sleeper;
    synchronized (this) {
      Lane last = worker.lane;
      if (last == null) {
        waking = false;
      } else {
        if (worker.aside) {
          last.aside = last.aside - 1;
        } else {
          last.running--;
        }
        worker.aside = false;
        last.lastTaskNanos = cpuNanos;
        last.cpuNanos += cpuNanos;
        busy.remove(worker);
        list(last);
      }
      Lane lane = !ready.isEmpty() && hasRoom() ? ready.removeFirst() : null;
      worker.lane = lane;
      if (lane == null) {
        worker.woken = false;
        idle.push(worker);
      } else {
        task = lane.tasks.removeFirst();
        lane.listed = false;
        lane.running++;
        list(lane);
        worker.startedAt = System.nanoTime();
        worker.chargedAtStart = worker.charged;
        busy.add(worker);
      }
      sleeper = recruit();
    }
    LockSupport.unpark(sleeper);
    return task;
  }

  private void stepAside(Worker worker, Lane lane) {
    Thread sleeper;
    synchronized (this) {
      if (lane.aside == MOST_ASIDE_A_LANE || busy.size() > mostThreads / 2) {
        return;
      }
      worker.aside = true;
      lane.aside = lane.aside + 1;
      lane.running--;
      list(lane);
      sleeper = recruit();
    }
    LockSupport.unpark(sleeper);
  }

  private void list(Lane lane) {
    if (!lane.listed && !lane.tasks.isEmpty() && lane.running < threadsALane) {
      lane.listed = true;
      ready.add(lane);
    }
  }

  private boolean hasRoom() {
    if (busy.size() < processors) {
      return true;
    }
    long now = System.nanoTime();
    int fresh = 0;
    for (int i = 0; i < busy.size(); i++) {
      fresh += now - busy.get(i).startedAt < LONG_TASK_NANOS ? 1 : 0;
    }
    return fresh < processors;
  }

  /** The thread to wake, if a task is ready. One at a time, as each then wakes the next. */
  private @Nullable Thread recruit() {
    if (ready.isEmpty() || waking) {
      return null;
    }
    if (!hasRoom() || (idle.isEmpty() && threads == mostThreads)) {
      return wakeOverseer();
    }
    Worker worker = idle.poll();
    if (worker != null) {
      worker.woken = true;
    } else if (!startWorker()) {
      return wakeOverseer();
    }
    waking = true;
    return worker;
  }

  private boolean startWorker() {
    if (!nextStart.hasPassed()) {
      return false;
    }
    try {
      starter.accept(new Worker());
      threads++;
      return true;
    } catch (OutOfMemoryError noThread) {
      LOG.warn("No more threads can be started, so work waits longer: {}", noThread.getMessage());
      nextStart = Deadline.after(Duration.ofSeconds(1));
      return false;
    }
  }

  private @Nullable Thread wakeOverseer() {
    boolean asleep = !overseeing;
    overseeing = true;
    wanted = true;
    return asleep ? overseer : null;
  }

  /** False if the worker is to end. */
  private boolean awaitWaking(Worker worker) {
    long retireAt = System.nanoTime() + RETIRE_AFTER_NANOS;
    while (!worker.woken) {
      if (closed || System.nanoTime() - retireAt > 0) {
        synchronized (this) {
          if ((closed || threads > processors) && idle.remove(worker)) {
            threads--;
            return false;
          }
        }
        retireAt = System.nanoTime() + RETIRE_AFTER_NANOS;
      } else {
        LockSupport.parkNanos(RETIRE_AFTER_NANOS);
      }
    }
    return true;
  }

  /** While tasks wait, looks now and then whether the running ones have become long. */
  private void oversee() {
    while (!closed) {
      LockSupport.parkNanos(LONG_TASK_NANOS);
      Thread sleeper;
      boolean rest;
      synchronized (this) {
        sleeper = recruit();
        overseeing = wanted || !ready.isEmpty();
        wanted = false;
        rest = !overseeing;
      }
      LockSupport.unpark(sleeper);
      if (rest && !closed) {
        LockSupport.park();
      }
    }
  }

  private static void runSafely(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      LOG.error("Unexpected failure", e);
    }
  }
}
