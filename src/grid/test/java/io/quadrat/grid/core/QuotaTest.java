package io.quadrat.grid.core;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class QuotaTest {
  @Test
  void theLastQuarterIsForWorkThatHasBegunAndForOtherWorlds() {
    Quota quota = new Quota(1000, 10);
    Quota.Share greedy = quota.newShare();
    assertThat(greedy.admits(760) && greedy.take(760)).isTrue();

    assertThat(greedy.admits(20)).isFalse();
    assertThat(greedy.take(20)).isTrue();
    Quota.Share other = quota.newShare();
    assertThat(other.admits(200) && other.take(200)).isTrue();
  }
}
