package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.Quadrat;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Durability;
import io.quadrat.v1.World;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

@Order(1)
class ShortFaultTest {
  @Test
  void nothingIsLostWhenTheFirstSeedIsKilledAndStartsInsideAPartition() throws Exception {
    try (Rig rig = new Rig()) {
      rig.start(0, 1, 2);
      try (Workload load = new Workload(rig, "sync", Durability.DURABILITY_SYNC);
          Streams streams = new Streams(rig, load.name);
          Matches matches = new Matches(rig);
          FeedLoad fleet = new FeedLoad(rig)) {
        Waits.await(
            "the world has split", () -> load.cellCounts.stream().anyMatch(cells -> cells > 4));
        rig.kill(0);
        rig.network.isolate(0);
        rig.launch(0);
        Waits.await("it says why it waits", () -> rig.log(0).contains("in use by another cluster"));
        load.awaitProgress();
        rig.network.heal(0);
        rig.revive(0);
        new Faults(rig, load).awaitCalm();

        long expulsions = rig.expulsions();
        load.expectOnlyRetries();
        int lost = matches.lost();
        rig.stop(1);
        new Faults(rig, load).awaitCalm();
        assertThat(load.otherFailures).isEmpty();
        assertThat(matches.lost()).isEqualTo(lost);
        assertThat(rig.expulsions()).isPositive().isEqualTo(expulsions);
        streams.check(load);
        fleet.requireRunning();
      }

      List.copyOf(rig.running).forEach(rig::kill);
      rig.start(0);
      try (Quadrat quadrat = Quadrat.connect(rig.address(0))) {
        assertThat(quadrat.world("sync").intersect(Workload.ALL)).hasSizeGreaterThanOrEqualTo(200);
        assertThat(quadrat.worlds("match-"))
            .extracting(World::getName)
            .containsExactly("match-6", "match-7");
      }
    }
  }
}
