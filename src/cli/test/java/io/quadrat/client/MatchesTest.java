package io.quadrat.client;

import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.testing.Nodes;
import io.quadrat.v1.Durability;
import io.quadrat.v1.World;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Copies, lists by prefix, and where a client starts. */
class MatchesTest {
  @Test
  void aCopyStartsWithItsSourcesCollidersAndIsListedByPrefix() {
    WorldClient level = Nodes.one().create(Nodes.square());
    level.put(collider(7, point(1, 1)).build());
    String name = level.name() + "-match";

    WorldClient match =
        Nodes.one()
            .copy(
                level.name(),
                World.newBuilder()
                    .setName(name)
                    .setDurability(Durability.DURABILITY_MEMORY)
                    .setIdleSeconds(600));

    assertThat(match.intersect(point(1, 1))).containsExactly(7);
    assertThat(Nodes.one().worlds(level.name() + "-"))
        .extracting(World::getName)
        .containsExactly(name);
  }

  @Test
  void clientsWithTheSameAddressesStartAtDifferentOnes() {
    Set<String> starts = new HashSet<>();
    for (int i = 0; i < 40; i++) {
      try (Quadrat quadrat = Quadrat.connect("127.0.0.1:1", "127.0.0.1:2")) {
        starts.add(quadrat.endpoints().current().authority());
      }
    }
    assertThat(starts).hasSize(2);
  }
}
