package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.testing.Checks;
import io.quadrat.v1.Durability;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The whole fault run. Its name keeps it out of {@code mvn verify}. */
class FaultRun {
  @Test
  void theGuaranteesHoldThroughEveryFault() throws Exception {
    try (Rig rig = new Rig()) {
      rig.start(0, 1, 2);
      try (Workload load = new Workload(rig, "sync", Durability.DURABILITY_SYNC);
          Streams streams = new Streams(rig, load.name)) {
        Faults faults = new Faults(rig, load);
        Checks.await(
            "the world has split", () -> load.cellCounts.stream().anyMatch(cells -> cells > 4));
        List<Duration> outages = List.of(faults.kill(2), faults.kill(0));
        faults.pause(rig.running.get(1));
        faults.partition(rig.running.get(0));
        faults.restartDatabase();
        faults.expectOnlyRetries();
        // Only a crash may undo a relaxed write.
        try (Workload relaxed = new Workload(rig, "relaxed", Durability.DURABILITY_RELAXED)) {
          faults.scaleOutAndIn();
          for (int node : List.copyOf(rig.running)) {
            faults.restartGently(node);
          }
          relaxed.awaitProgress();
          assertThat(relaxed.otherFailures).isEmpty();
        }
        assertThat(load.otherFailures).isEmpty();
        streams.checkAfter(load);
        assertThat(load.cellCounts).hasSizeGreaterThan(2);
        assertThat(outages).allMatch(outage -> outage.toSeconds() < 20);
      }
    }
  }
}
