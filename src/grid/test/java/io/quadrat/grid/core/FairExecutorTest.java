package io.quadrat.grid.core;

import static java.util.concurrent.CompletableFuture.supplyAsync;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.testing.Waits;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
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
}
