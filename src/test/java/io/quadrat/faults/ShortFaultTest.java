package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.testing.Checks;
import io.quadrat.v1.Durability;
import org.junit.jupiter.api.Test;

class ShortFaultTest {
  @Test
  void nothingIsLostWhenTheOldestNodeIsKilledAndAnotherRestarts() throws Exception {
    try (Rig rig = new Rig()) {
      rig.start(0, 1, 2);
      try (Workload load = new Workload(rig, "sync", Durability.DURABILITY_SYNC);
          Streams streams = new Streams(rig, load.name)) {
        Faults faults = new Faults(rig, load);
        Checks.await(
            "the world has split", () -> load.cellCounts.stream().anyMatch(cells -> cells > 4));
        faults.kill(0);
        faults.expectOnlyRetries();
        faults.restartGently(1);
        assertThat(load.otherFailures).isEmpty();
        streams.checkAfter(load);
      }
    }
  }
}
