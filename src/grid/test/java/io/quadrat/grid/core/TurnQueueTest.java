package io.quadrat.grid.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TurnQueueTest {
  private final TurnQueue queue = new TurnQueue(2, 1000, Runnable::run);

  @Test
  void lightTasksAllStartAtOnce() {
    runOne(1);

    assertThat(enter(256)).allMatch(CompletableFuture::isDone);
  }

  @Test
  void heavyTasksStartInOrderAsFarAsTheyFit() {
    runOne(200);
    List<CompletableFuture<TurnQueue.Turn>> turns = enter(9);
    assertThat(started(turns)).containsExactly(0, 1, 2, 3, 4);

    turns.get(2).join().end(200);

    assertThat(started(turns)).containsExactly(0, 1, 2, 3, 4, 5);
  }

  @Test
  void tasksLargerThanTheBudgetStillRunAndEmptyOnesWinTheRoomBack() {
    runOne(100_000);
    List<CompletableFuture<TurnQueue.Turn>> turns = enter(100);
    assertThat(started(turns)).containsExactly(0, 1);

    IntStream.range(0, 70).forEach(task -> turns.get(task).join().end(0));

    assertThat(started(turns)).hasSize(100);
  }

  @Test
  void aTaskThatHasStoppedWaitingTakesNoPlace() {
    runOne(1000);
    List<CompletableFuture<TurnQueue.Turn>> turns = enter(5);
    turns.get(2).completeExceptionally(new TimeoutException());

    turns.get(0).join().end(1000);

    assertThat(turns.get(3)).isCompleted();
    assertThat(turns.get(4)).isNotDone();
  }

  @Test
  void theFirstOfABurstGoByTheirGuesses() {
    List<CompletableFuture<TurnQueue.Turn>> turns =
        Stream.generate(() -> queue.enter(300)).limit(9).toList();
    assertThat(started(turns)).containsExactly(0, 1, 2);

    turns.get(0).join().end(1);

    assertThat(started(turns)).containsExactly(0, 1, 2, 3);
  }

  private void runOne(long bytes) {
    queue.enter(0).join().end(bytes);
  }

  private List<CompletableFuture<TurnQueue.Turn>> enter(int count) {
    return Stream.generate(() -> queue.enter(0)).limit(count).toList();
  }

  private static List<Integer> started(List<CompletableFuture<TurnQueue.Turn>> turns) {
    return IntStream.range(0, turns.size()).filter(i -> turns.get(i).isDone()).boxed().toList();
  }
}
