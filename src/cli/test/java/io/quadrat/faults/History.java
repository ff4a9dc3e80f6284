package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.v1.Collider;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/**
 * The recorded calls on one world, and the check of them. Write number v puts every collider with
 * priority v, or removes it, so each read shows which write it saw for each collider.
 */
final class History {
  static final int COLLIDERS = 300;

  final Queue<Read> reads = new ConcurrentLinkedQueue<>();

  final AtomicInteger count = new AtomicInteger();
  volatile int issued;
  volatile int acknowledged;

  /**
   * What a read saw, the last write acknowledged before it, and the last issued before it ended.
   */
  record Read(int least, int most, int[] ids, int[] versions) {}

  static boolean isRemoved(int id, int version) {
    return id >= 200 && (id + version / 3) % 4 == 0;
  }

  void record(int least, Collection<Collider> seen) {
    count.incrementAndGet();
    reads.add(
        new Read(
            least,
            issued,
            seen.stream().mapToInt(each -> (int) each.getId()).toArray(),
            seen.stream().mapToInt(Collider::getPriority).toArray()));
  }

  /** In the reads since the last check, nothing is stale, lost, undone, missed or doubled. */
  void check() {
    for (Read read = reads.poll(); read != null; read = reads.poll()) {
      Set<Integer> possible =
          new HashSet<>(IntStream.rangeClosed(read.least, read.most).boxed().toList());

      BitSet seen = new BitSet();
      for (int i = 0; i < read.ids.length; i++) {
        if (seen.get(read.ids[i]) || !possible.contains(read.versions[i])) {
          throw new AssertionError(
              "collider "
                  + read.ids[i]
                  + " came twice, or from write "
                  + read.versions[i]
                  + " and not "
                  + possible);
        }
        seen.set(read.ids[i]);
      }
      for (int id = seen.nextClearBit(0); id < COLLIDERS; id = seen.nextClearBit(id + 1)) {
        int missing = id;
        assertThat(possible)
            .as("a write that removes collider %d", id)
            .anyMatch(version -> isRemoved(missing, version));
      }
    }
  }
}
