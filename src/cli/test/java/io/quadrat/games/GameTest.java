package io.quadrat.games;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.testing.Nodes;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Short games. {@link GameRun} plays long ones. */
@Order(1)
class GameTest {
  @Test
  void noCharacterCrossesASurface() {
    Set<String> seen = new HashSet<>();
    for (long seed : new long[] {1, 2, 3, 6}) {
      Game game = new Game(seed, 3, List.of());
      game.play(Nodes.one(), 2, 300);
      assertThat(game.referee.fouls).as("with the seed %d", seed).isEmpty();
      seen.addAll(game.referee.seen.keySet());
    }
    assertThat(seen).contains("steps", "snaps", "crushed", "rests", "beside a machine");
  }

  @ParameterizedTest
  @ValueSource(longs = {4, 9})
  void neitherCellsNorNodesChangeAGame(long seed) {
    assertThat(new Game(seed, 2, List.of()).play(Nodes.three(1), 6, 80))
        .isEqualTo(new Game(seed, 2, List.of()).play(Nodes.one(), 0, 80));
  }
}
