package io.quadrat.grid.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.testing.Models;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReadQueueTest {
  private final ReadQueue queue = new ReadQueue(1000, Runnable::run);
  private final Quota.Share memory = new Quota(1 << 20, 0).newShare();

  private record Read(Allowance allowance, CompletableFuture<Ack> turn) {
    void finish(long bytes) {
      allowance.take(bytes);
      allowance.close();
    }
  }

  @Test
  void lightReadsAllStartAtOnce() {
    ask().finish(1);

    assertThat(started(ask(256))).isEqualTo(256);
  }

  @Test
  void heavyReadsStartInOrderAsFarAsTheyFit() {
    ask().finish(200);
    List<Read> reads = ask(9);
    assertThat(started(reads)).isEqualTo(5);

    reads.get(2).finish(200);

    assertThat(started(reads)).isEqualTo(6);
    assertThat(reads.get(5).turn).isCompleted();
  }

  @Test
  void readsLargerThanTheBudgetStillRunAndLightOnesWinTheRoomBack() {
    ask().finish(100_000);
    List<Read> reads = ask(100);
    assertThat(started(reads)).isEqualTo(2);

    reads.subList(0, 70).forEach(read -> read.finish(1));

    assertThat(started(reads)).isEqualTo(100);
  }

  @Test
  void aReadThatRanOutOfTimeWhileItWaitedFailsAndFreesItsPlace() {
    ask().finish(1000);
    List<Read> reads = ask(4);
    reads.get(2).allowance.close();

    reads.get(0).finish(1000);

    assertThat(reads.get(2).turn).isCompletedExceptionally();
    assertThat(reads.get(3).turn).isCompleted();
  }

  private Read ask() {
    Allowance allowance =
        new Allowance(Deadline.after(Duration.ofMinutes(10)), memory, Models.LIMITS);
    return new Read(allowance, queue.turn(allowance));
  }

  private List<Read> ask(int count) {
    return Stream.generate(this::ask).limit(count).toList();
  }

  private static long started(List<Read> reads) {
    return reads.stream().filter(read -> read.turn.isDone()).count();
  }
}
