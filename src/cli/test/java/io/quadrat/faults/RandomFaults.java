package io.quadrat.faults;

import io.quadrat.testing.Waits;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/**
 * Starts faults at random moments, two at a time at most, and notes how long writes stood still
 * during each. The seed fixes the kinds, lengths and pauses; which nodes are free depends on
 * timing.
 */
final class RandomFaults {
  private static final int AT_ONCE = 2;

  private final Rig rig;
  private final Workload load;
  private final Faults faults;
  private final Random random;
  private final Set<Integer> busy = ConcurrentHashMap.newKeySet();
  private final List<Fault> all = new ArrayList<>();

  private enum Kind {
    KILL,
    SHORT_PAUSE,
    LONG_PAUSE,
    SHORT_PARTITION,
    LONG_PARTITION,
    DATABASE_RESTART,
    CLEAN_RESTART,
    SCALING,
    NEW_LAYOUT;

    boolean takesNodeAway() {
      return this != DATABASE_RESTART && this != NEW_LAYOUT;
    }
  }

  private interface Work {
    void run() throws Exception;
  }

  /** Times are of {@link System#nanoTime}. */
  private record Fault(Kind kind, long start, CompletableFuture<Long> end) {
    boolean overlaps(Fault other) {
      return start - other.end.join() < 0 && other.start - end.join() < 0;
    }
  }

  RandomFaults(Rig rig, Workload load, long seed) {
    this.rig = rig;
    this.load = load;
    faults = new Faults(rig, load);
    random = new Random(seed);
  }

  /** Returns when so many more are over, and the cluster is whole. */
  void run(int count) throws IOException {
    for (int i = 0; i < count; i++) {
      Kind kind = Kind.values()[random.nextInt(Kind.values().length)];
      Random own = new Random(random.nextLong());
      Waits.await("there is room for " + kind, () -> hasRoomFor(kind));
      LockSupport.parkNanos(random.nextLong(1_500_000_000));
      begin(kind, own);
    }
    all.forEach(fault -> fault.end.join());
    for (int node : List.copyOf(rig.running)) {
      rig.revive(node);
    }
    faults.awaitCalm();
  }

  private boolean hasRoomFor(Kind kind) {
    // A failure shows here.
    List<Fault> open = all.stream().filter(fault -> fault.end.getNow(null) == null).toList();
    return open.size() < AT_ONCE
        && (kind.takesNodeAway()
            ? busy.isEmpty()
                || rig.running.stream().filter(node -> !busy.contains(node)).count() > 2
            : open.stream().noneMatch(fault -> fault.kind == kind));
  }

  private void begin(Kind kind, Random own) {
    List<Integer> free = rig.running.stream().filter(node -> !busy.contains(node)).toList();
    int absent =
        IntStream.range(0, Rig.MOST)
            .filter(node -> !busy.contains(node) && !rig.running.contains(node))
            .findFirst()
            .orElse(-1);
    boolean grow = kind == Kind.SCALING && absent >= 0 && (free.size() <= 3 || own.nextBoolean());
    int node = !kind.takesNodeAway() ? -1 : grow ? absent : free.get(own.nextInt(free.size()));
    Work work =
        switch (kind) {
          case KILL -> () -> faults.kill(node);
          case SHORT_PAUSE -> () -> faults.pause(node, between(own, 0.2, 2));
          case LONG_PAUSE -> () -> faults.pause(node, between(own, 4, 9));
          case SHORT_PARTITION -> () -> faults.partition(node, between(own, 0.2, 2));
          case LONG_PARTITION -> () -> faults.partition(node, between(own, 4, 12));
          case DATABASE_RESTART -> () -> faults.restartDatabase(between(own, 0, 2));
          case CLEAN_RESTART -> () -> faults.restartGently(node);
          case SCALING -> grow ? () -> rig.revive(node) : () -> rig.stop(node);
          case NEW_LAYOUT -> () -> load.changeLayout(own.nextInt(7));
        };
    if (node >= 0) {
      busy.add(node);
    }
    Fault fault = new Fault(kind, System.nanoTime(), new CompletableFuture<>());
    all.add(fault);
    System.out.printf(
        "%tT fault %d: %s, node %d of %s%n",
        System.currentTimeMillis(), all.size(), kind, node, rig.running);
    new Thread(() -> carryOut(work, node, fault.end)).start();
  }

  private void carryOut(Work work, int node, CompletableFuture<Long> end) {
    try {
      work.run();
      busy.remove(node);
      end.complete(System.nanoTime());
    } catch (Exception | AssertionError e) {
      end.completeExceptionally(e);
    }
  }

  void report() {
    for (Kind kind : Kind.values()) {
      List<Fault> own = all.stream().filter(fault -> fault.kind == kind).toList();
      double[] stalls =
          own.stream()
              .mapToDouble(fault -> load.longestWrite(fault.start, fault.end.join()))
              .sorted()
              .toArray();
      if (stalls.length > 0) {
        System.out.printf(
            Locale.ROOT,
            "fault run: %d of %s, %d beside another; the longest write took %.1f s as a median, %.1f s at most%n",
            own.size(),
            kind,
            own.stream().filter(fault -> all.stream().filter(fault::overlaps).count() > 1).count(),
            stalls[stalls.length / 2],
            stalls[stalls.length - 1]);
      }
    }
  }

  private static Duration between(Random random, double least, double most) {
    return Duration.ofMillis((long) (1000 * random.nextDouble(least, most)));
  }
}
