package io.quadrat.faults;

class ShortFaultTest {
  @Test
  void nothingIsLostWhenTheOldestNodeIsKilledAndAnotherRestarts() throws Exception {
    try (Rig rig = new Rig()) {
      rig.start(0, 1, 2);
      try (Workload load = new Workload(rig, "sync", Durability.DURABILITY_SYNC)) {
        Faults faults = new Faults(rig, load);
        Checks.await("the world has split", () -> load.cellCounts.stream().anyMatch(cells -> cells > 4));
        faults.kill(0);
        faults.expectOnlyRetries();
        faults.restartGently(1);
        assertThat(load.otherFailures).isEmpty();
      }
    }
  }
}
