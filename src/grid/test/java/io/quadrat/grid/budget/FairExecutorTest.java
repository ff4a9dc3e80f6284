package io.quadrat.grid.budget;

import static java.util.concurrent.CompletableFuture.supplyAsync;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.testing.Waits;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FairExecutorTest {
  @Test
  void aLaneThatNeverEndsItsTasksHoldsOnlyItselfUp() {
    Semaphore stuck = new Semaphore(0);
    AtomicInteger started = new AtomicInteger();
    try (FairExecutor threads = new FairExecutor("test", 2, 2, 16)) {
      for (Executor greedy : List.of(threads.newLane(), threads.newLane(), threads.newLane())) {
        IntStream.range(0, 1000)
            .forEach(
                task ->
                    greedy.execute(
                        () -> {
                          started.incrementAndGet();
                          stuck.acquireUninterruptibly();
                        }));
      }
      Waits.await("each has its two threads", () -> started.get() == 6);

      assertThat(supplyAsync(started::get, threads.newLane()).orTimeout(1, TimeUnit.MINUTES).join())
          .isEqualTo(6);

      stuck.release(3000);
      Waits.await("all have run", () -> started.get() == 3000);
    }
  }

  @Test
  void lanesTakeTurnsTaskByTask() {
    List<String> order = new CopyOnWriteArrayList<>();
    Semaphore start = new Semaphore(0);
    try (FairExecutor threads = new FairExecutor("test", 1, 1, 1)) {
      threads.newLane().execute(start::acquireUninterruptibly);
      for (String name : List.of("a", "b")) {
        Executor lane = threads.newLane();
        IntStream.range(0, 3).forEach(task -> lane.execute(() -> order.add(name)));
      }

      start.release();

      Waits.await("all have run", () -> order.size() == 6);
      assertThat(String.join("", order)).isEqualTo("ababab");
    }
  }

  @Test
  void noWakeUpIsLost() throws InterruptedException {
    CountDownLatch done = new CountDownLatch(8);
    try (FairExecutor threads = new FairExecutor("test", 2, 2, 4)) {
      List<FairExecutor.Lane> lanes = Stream.generate(threads::newLane).limit(3).toList();
      IntStream.range(0, 8).forEach(chain -> hop(lanes, 20_000 * chain, done));

      assertThat(done.await(1, TimeUnit.MINUTES)).isTrue();
    }
  }

  private static void hop(List<FairExecutor.Lane> lanes, int left, CountDownLatch done) {
    lanes.get(left % 3).execute(left == 0 ? done::countDown : () -> hop(lanes, left - 1, done));
  }

  @Test
  void workGoesOnWhileNoThreadCanBeStartedAndGetsMoreOnceOneCan() {
    AtomicInteger left = new AtomicInteger(1);
    AtomicInteger failed = new AtomicInteger();
    Consumer<Thread> system =
        thread -> {
          if (left.getAndUpdate(count -> Math.max(0, count - 1)) == 0) {
            failed.incrementAndGet();
            throw new OutOfMemoryError("unable to create native thread");
          }
          thread.start();
        };
    Semaphore stuck = new Semaphore(0);
    try (FairExecutor threads = new FairExecutor("test", 1, 1, 16, system)) {
      threads.newLane().execute(stuck::acquireUninterruptibly);
      CompletableFuture<Integer> behind = supplyAsync(() -> 1, threads.newLane());
      Waits.await("a start has failed", () -> failed.get() > 0);
      stuck.release();
      Waits.await("the one thread goes on", behind::isDone);

      threads.newLane().execute(stuck::acquireUninterruptibly);
      left.set(1);
      Waits.await("a second one starts", supplyAsync(() -> 1, threads.newLane())::isDone);
      stuck.release();
    }
  }

  @Test
  void longTasksThatGiveWayLetTheirLaneGoOnAndCountWhileTheyRun() {
    AtomicBoolean wanted = new AtomicBoolean(true);
    try (FairExecutor threads = new FairExecutor("test", 2, 2, 64)) {
      FairExecutor.Lane lane = threads.newLane();
      IntStream.range(0, 6)
          .forEach(
              task ->
                  lane.execute(
                      () -> {
                        while (wanted.get()) {
                          lane.giveWay();
                        }
                      }));
      Waits.await("the task behind them has run", supplyAsync(() -> 1, lane)::isDone);
      Waits.await("their time counts", () -> lane.cpuNanos() > 100_000_000);
    } finally {
      wanted.set(false);
    }
  }
}
