package io.quadrat.index.time;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.geometry.plane.Point;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HistoryTest {
  private final History history = new History(1, false);

  @Test
  void whatAReplacedColliderKeepsAliveIsChargedAndGivenBack() {
    Colliders heavy =
        Colliders.of(
            List.of(
                new Collider(
                    1,
                    new Point(0, 0),
                    new Attributes(0, 1, -1, 1, "", Map.of("text", "x".repeat(10_000)), 0, 0))));
    history.setLength(100);
    IntStream.range(0, 50).forEach(tick -> replace(heavy, tick));
    assertThat(history.bytes()).isBetween(480_000L, 600_000L);
    IntStream.range(50, 200).forEach(tick -> history.begin((double) tick));
    assertThat(history.bytes()).isBetween(0L, 1000L);
  }

  @Test
  void putsOnAPausedClockDoNotPileUp() {
    Colliders point = Colliders.of(List.of(new Collider(1, new Point(0, 0))));
    history.begin(0.0);
    IntStream.range(0, 1000).forEach(put -> replace(point, 1));
    assertThat(history.contents().tracks()).hasSize(2);
    assertThat(history.bytes()).isBetween(0L, 1000L);
  }

  @Test
  void aClockThatGoesOnAlwaysMakesRoom() {
    history.begin(0.0);
    IntStream.range(0, 1000)
        .forEach(id -> replace(Colliders.of(List.of(new Collider(id, new Point(0, 0)))), 1));
    history.makeRoom(2);
    assertThat(history.bytes()).isLessThan(100);
    history.begin(2.0);
    assertThat(history.span()).isEqualTo(new Span(1, 2));
  }

  @Test
  void patchesOfOneTickDoNotPileUpAndThoseOfOldTicksAreGivenBack() {
    Colliders point = Colliders.of(List.of(new Collider(1, new Point(0, 0))));
    history.begin(0.0);
    for (int patch = 0; patch < 1000; patch++) {
      history.begin(1.0);
      history.patched(history.patching(point, 0, true), point, 0);
      Track track = history.moving(point, 0);
      history.moved(track, point, 0);
      history.movedEarlier(track, shape -> shape);
    }
    assertThat(history.contents().tracks()).hasSize(2);
    assertThat(history.bytes()).isBetween(0L, 1000L);

    IntStream.range(2, 50).forEach(tick -> history.begin((double) tick));
    assertThat(history.bytes()).isBetween(0L, 100L);
  }

  private void replace(Colliders one, double time) {
    history.begin(time);
    history.ending(one, 0);
    history.born(one, 0);
  }
}
