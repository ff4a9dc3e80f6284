package io.quadrat.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Hit;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Writes to one world, and reads that check them. Write number v scatters a crowd with priority v,
 * and adds one collider that no later write touches, so a write that is lost stays missing.
 */
final class Traffic {
  private static final int CROWD = 100;
  private static final long PACE_NANOS = 100_000_000;

  private final WorldClient writer;
  private final WorldClient reader;
  private final Random random = new Random(7);
  private final AtomicInteger acknowledged = new AtomicInteger();
  private final AtomicInteger checked = new AtomicInteger();
  private volatile boolean failed;

  Traffic(Quadrat writing, Quadrat reading, Durability durability) {
    writer = writing.create(Nodes.square().setDurability(durability));
    reader = reading.world(writer.name());
    write();
  }

  /** The steps to repeat, each on a thread of its own. */
  Stream<Runnable> steps() {
    return Stream.of(noteFailure(this::write), noteFailure(this::read));
  }

  /** Waits until a write that begins after now has been read back, or a step has failed. */
  void awaitProgress() {
    int next = acknowledged.get() + 2;
    Waits.await(writer.name() + " is written and read", () -> failed || checked.get() >= next);
  }

  /** Its failure is reported when its thread is joined, so nobody should wait for it meanwhile. */
  private Runnable noteFailure(Runnable step) {
    return () -> {
      try {
        step.run();
      } catch (RuntimeException | AssertionError e) {
        failed = true;
        throw e;
      }
    };
  }

  private void write() {
    int version = acknowledged.get() + 1;
    writer.put(
        IntStream.concat(IntStream.range(0, CROWD), IntStream.of(CROWD + version - 1))
            .mapToObj(
                id ->
                    Shapes.collider(
                            id, Shapes.circle(random.nextDouble(100), random.nextDouble(100), 1))
                        .setPriority(version)
                        .build())
            .toList());
    acknowledged.set(version);
    LockSupport.parkNanos(PACE_NANOS);
  }

  /** Fails if anything acknowledged is missing, stale or doubled. */
  void read() {
    int least = acknowledged.get();
    List<Collider> seen =
        reader
            .query(Shapes.intersect(Shapes.rect(0, 0, 100, 100)).setDetail(Detail.DETAIL_HITS))
            .getHitsList()
            .stream()
            .map(Hit::getCollider)
            .toList();
    assertThat(
            seen.stream().map(Collider::getId).filter(id -> id < CROWD + least).sorted().toList())
        .isEqualTo(LongStream.range(0, CROWD + least).boxed().toList());
    assertThat(seen).allMatch(each -> each.getId() >= CROWD || each.getPriority() >= least);
    checked.set(least);
    LockSupport.parkNanos(PACE_NANOS);
  }
}
