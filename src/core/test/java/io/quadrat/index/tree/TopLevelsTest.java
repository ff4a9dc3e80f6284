package io.quadrat.index.tree;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.geometry.Rect;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TopLevelsTest {
  private final Random random = new Random(3);

  @Test
  void aPointOnOrBesideASplitLineIsInTheCellWhoseTerritoryHoldsIt() {
    for (int round = 0; round < 200; round++) {
      Layout layout = layout();
      for (int i = 0; i < 300; i++) {
        Rect near = layout.boundsOf(layout.path(random.nextInt(layout.size())));
        double x = around(near.minX(), near.maxX());
        double y = around(near.minY(), near.maxY());
        assertThat(layout.territoryOf(layout.path(layout.cellAt(x, y))).holds(x, y))
            .as("%s, %s in %s", x, y, layout.bounds())
            .isTrue();
      }
    }
  }

  @Test
  void aBoxReachesTheCellsWhoseTerritoriesItTouches() {
    for (int round = 0; round < 100; round++) {
      Layout layout = layout();
      Territory[] all =
          IntStream.range(0, layout.size())
              .mapToObj(cell -> layout.territoryOf(layout.path(cell)))
              .toArray(Territory[]::new);
      for (int i = 0; i < 100; i++) {
        Rect near = layout.boundsOf(layout.path(random.nextInt(layout.size())));
        double x = around(near.minX(), near.maxX());
        double y = around(near.minY(), near.maxY());
        Rect box =
            new Rect(
                x,
                y,
                x + near.width() * random.nextInt(3) / 2,
                y + near.height() * random.nextInt(3) / 2);
        IntArrayList cells = new IntArrayList();
        layout.cellsOf(box, cells);
        assertThat(cells.toIntArray())
            .isEqualTo(
                IntStream.range(0, all.length)
                    .filter(
                        cell ->
                            box.minX() < all[cell].maxX()
                                && all[cell].minX() <= box.maxX()
                                && box.minY() < all[cell].maxY()
                                && all[cell].minY() <= box.maxY())
                    .toArray());
      }
    }
  }

  /** Its bounds are such that halving them rounds. */
  private Layout layout() {
    double x = random.nextDouble(-1, 1) * Math.pow(10, random.nextInt(7));
    double y = random.nextDouble(-1, 1);
    IntArrayList paths = new IntArrayList();
    grow(1, random.nextInt(13), paths);
    return new Layout(
        new Rect(x, y, x + random.nextDouble(0.1, 9), y + random.nextDouble(0.1, 9)),
        random.nextBoolean(),
        paths.toIntArray());
  }

  private void grow(int path, int levels, IntArrayList paths) {
    if (levels == 0 || random.nextInt(8) == 0) {
      paths.add(path);
    } else {
      grow(2 * path, levels - 1, paths);
      grow(2 * path + 1, levels - 1, paths);
    }
  }

  private double around(double min, double max) {
    return switch (random.nextInt(5)) {
      case 0 -> min;
      case 1 -> Math.nextDown(min);
      case 2 -> Math.nextUp(max);
      case 3 -> random.nextDouble(min - 20, max + 20);
      default -> random.nextDouble(min, max);
    };
  }
}
