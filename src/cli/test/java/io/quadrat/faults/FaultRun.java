package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.v1.Durability;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * The whole fault run. Takes -Dseed, -Dfaults, and -Dfrom with the jar of the release before, to
 * begin with a rolling update. Its name keeps it out of {@code mvn verify}.
 */
class FaultRun {
  private static final int FAULTS_A_CHECK = 20;

  @Test
  void theGuaranteesHoldThroughRandomFaults() throws Exception {
    try (Rig rig = new Rig()) {
      String own = rig.classPath;
      rig.classPath = System.getProperty("from", own);
      rig.start(0, 1, 2);
      rig.classPath = own;
      try (Workload load = new Workload(rig, "sync", Durability.DURABILITY_SYNC);
          Streams streams = new Streams(rig, load.name);
          Rewinds rewinds = new Rewinds(rig)) {
        if (System.getProperty("from") != null) {
          restartAll(rig, load);
          streams.check(load);
        }
        withFaults(rig, load, streams);
      }
    }
  }

  private static void withFaults(Rig rig, Workload load, Streams streams) throws Exception {
    try (Matches matches = new Matches(rig);
        FeedLoad fleet = new FeedLoad(rig)) {
      RandomFaults random = new RandomFaults(rig, load, Long.getLong("seed", 1));
      for (int left = Integer.getInteger("faults", 20); left > 0; left -= FAULTS_A_CHECK) {
        random.run(Math.min(left, FAULTS_A_CHECK));
        load.history.check();
        streams.check(load);
        fleet.requireRunning();
      }
      random.report();
      int lost = matches.lost();
      restartAllGently(rig, load);
      assertThat(matches.lost()).isEqualTo(lost);
      streams.check(load);
      assertThat(load.cellCounts).hasSizeGreaterThan(1);
    }
  }

  /** Only a crash may undo a relaxed write, or keep a call from an answer or UNAVAILABLE. */
  private static void restartAllGently(Rig rig, Workload load) throws IOException {
    load.expectOnlyRetries();
    long expulsions = rig.expulsions();
    try (Workload relaxed = new Workload(rig, "relaxed", Durability.DURABILITY_RELAXED)) {
      relaxed.expectOnlyRetries();
      restartAll(rig, relaxed);
      assertThat(relaxed.otherFailures).isEmpty();
    }
    assertThat(load.otherFailures).isEmpty();
    assertThat(rig.expulsions()).isEqualTo(expulsions);
  }

  private static void restartAll(Rig rig, Workload load) throws IOException {
    Faults faults = new Faults(rig, load);
    for (int node : List.copyOf(rig.running)) {
      faults.restartGently(node);
      faults.awaitCalm();
    }
  }
}
