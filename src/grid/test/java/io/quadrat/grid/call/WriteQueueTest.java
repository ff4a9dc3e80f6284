package io.quadrat.grid.call;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.index.collider.Patch;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class WriteQueueTest {
  private final WriteQueue queue = new WriteQueue();
  private final WriteQueue.Ticket first = queue.take();
  private final WriteQueue.Ticket second = queue.take();

  @Test
  void aWriteWaitsForAnEarlierOneThatIsStillBeingParsedAndNamesTheSameCollider() {
    CompletableFuture<Ack> later = turn(second, "w", 9, 7);
    assertThat(later).isNotDone();

    assertThat(turn(first, "w", 1, 7, 20)).isDone();
    assertThat(later).isNotDone();

    first.end(true);
    assertThat(later).isDone();
    assertThat(second.stamp().sequence()).isZero();
  }

  @Test
  void writesToOtherCollidersOrWorldsGoSideBySide() {
    first.name("other");
    assertThat(turn(second, "w", 1, 3)).isDone();
    assertThat(turn(queue.take(), "w", 2)).isDone();
    assertThat(queue.take().turn("w", Footprint.EVERYTHING, Deadline.after(Duration.ofMinutes(1))))
        .isNotDone();
  }

  @Test
  void oneThatEndsInDoubtIsFencedOffButOneThatWasNeverSentIsNot() {
    first.end(false);
    assertThat(turn(second, "w", 1)).isDone();
    assertThat(second.stamp().sequence()).isZero();

    second.end(false);

    assertThat(queue.take().stamp().sequence()).isEqualTo(1);
  }

  @Test
  void patchedIdsAndThoseThatMoveAfterwardsAreWaitedFor() {
    Patch patch = new Patch(7, 0, Map.of(), List.of(), Map.of(), 2, null, null);
    Footprint both = Footprint.of(Changes.NONE.withPatches(List.of(patch)), new long[] {8});
    assertThat(first.turn("w", both, Deadline.after(Duration.ofMinutes(1)))).isDone();

    assertThat(turn(second, "w", 7)).isNotDone();
    assertThat(turn(queue.take(), "w", 8)).isNotDone();
    assertThat(turn(queue.take(), "w", 9)).isDone();
  }

  private static CompletableFuture<Ack> turn(WriteQueue.Ticket ticket, String world, long... ids) {
    return ticket.turn(
        world, Footprint.of(Changes.removing(ids)), Deadline.after(Duration.ofMinutes(1)));
  }
}
