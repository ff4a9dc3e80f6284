package io.quadrat.grid;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class EntitiesTest {
  @Test
  void shardingKeepsTheNameThatOtherReleasesKnowItBy() {
    assertThat(Entities.KEY.name()).isEqualTo("grid");
  }
}
