package io.quadrat.games;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.testing.Nodes;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Short games. {@link GameRun} plays long ones. */
class GameTest {
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 6})
  void noCharacterCrossesASurface(long seed) {
    Game game = new Game(seed, 3, List.of());
    game.play(Nodes.one(), 2, 300);
    assertThat(game.referee.fouls).isEmpty();
    assertThat(game.referee.seen).containsKeys("grounded", "steps", "snaps", "beside a machine");
  }

  @ParameterizedTest
  @ValueSource(longs = {4, 9})
  void neitherCellsNorNodesChangeAGame(long seed) {
    assertThat(new Game(seed, 2, List.of()).play(Nodes.three(1), 6, 80))
        .isEqualTo(new Game(seed, 2, List.of()).play(Nodes.one(), 0, 80));
  }
}
