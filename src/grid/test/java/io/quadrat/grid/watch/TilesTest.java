package io.quadrat.grid.watch;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.query.Touch;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class TilesTest {
  @Test
  void aLongThinWatchIsCoveredAlongItsLengthOnly() {
    Random random = new Random(2);
    for (Shape road :
        List.of(new Capsule(-3000, -3000, 6000, 6000, 5), new Rect(0, 70, 9000, 80))) {
      List<Rect> tiles = Tiles.of(road);

      assertThat(tiles.stream().mapToDouble(tile -> tile.width() * tile.height()).sum())
          .isLessThan(9000.0 * 9000 / 8);
      for (int i = 0; i < 200_000; i++) {
        Point point = new Point(random.nextDouble(-3100, 9100), random.nextDouble(-3100, 6100));
        assertThat(
                !Touch.test(road, point)
                    || tiles.stream().anyMatch(tile -> Touch.test(point, tile)))
            .isTrue();
      }
    }
  }

  @Test
  void aRoundOneTakesAFewTilesOfAboutItsSize() {
    assertThat(Tiles.of(new Circle(100, 100, 30)))
        .hasSizeBetween(1, 4)
        .allMatch(tile -> tile.width() == 64);
  }
}
