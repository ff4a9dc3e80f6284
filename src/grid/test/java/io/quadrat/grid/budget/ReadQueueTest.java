package io.quadrat.grid.budget;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReadQueueTest {
  private final ReadQueue queue = new ReadQueue(10_000, Runnable::run);

  @Test
  void readsStartInOrderWhileTheirGuessesFit() {
    List<ReadQueue.Turn> turns = enter(8, 2000);
    assertThat(started(turns)).containsExactly(0, 1, 2, 3, 4);

    turns.get(2).end();
    turns.get(2).end();
    assertThat(started(turns)).containsExactly(0, 1, 2, 3, 4, 5);
  }

  @Test
  void whatTheLastOnesWantedCountsForMoreThanAGuess() {
    queue.enter(100).end(2500);
    assertThat(started(enter(9, 100))).hasSize(4);
  }

  @Test
  void twoRunHoweverMuchTheyWant() {
    queue.enter(0).end(1_000_000);
    assertThat(started(enter(9, 0))).containsExactly(0, 1);
  }

  @Test
  void oneHugeReadLeavesRoomAndATinyOnePassesThoseThatWait() {
    assertThat(started(enter(6, 1_000_000))).hasSize(4);
    assertThat(queue.enter(1000).due).isNotDone();
    assertThat(queue.enter(10).due).isDone();
  }

  @Test
  void oneThatHasLeftTakesNoRoom() {
    List<ReadQueue.Turn> turns = enter(7, 2000);
    turns.get(5).end();
    turns.get(0).end();
    assertThat(started(turns)).containsExactly(0, 1, 2, 3, 4, 6);
  }

  private List<ReadQueue.Turn> enter(int count, long guess) {
    return Stream.generate(() -> queue.enter(guess)).limit(count).toList();
  }

  private static List<Integer> started(List<ReadQueue.Turn> turns) {
    return IntStream.range(0, turns.size()).filter(i -> turns.get(i).due.isDone()).boxed().toList();
  }
}
