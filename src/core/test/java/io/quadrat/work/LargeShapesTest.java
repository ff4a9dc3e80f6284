package io.quadrat.work;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.globe.GeoRect;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.plane.Segments;
import io.quadrat.geometry.query.Penetrations;
import io.quadrat.geometry.query.Way;
import io.quadrat.geometry.query.Within;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The work on two large shapes, counted in looks at the deadline. */
class LargeShapesTest {
  private static final int SIZE = 20_000;

  private static final Map<String, Shape> FLAT = new LargeShapes(SIZE).flat(false);

  /** Lets work go on for so many looks, and then ends its time. Gives the looks that it has had. */
  private static int looks(Supplier<?> work, int most) {
    Deadline deadline = Deadline.never();
    AtomicInteger looks = new AtomicInteger();
    try {
      deadline.run(
          work,
          nanos -> {
            if (looks.incrementAndGet() == most) {
              deadline.cancel();
            }
          });
    } catch (Deadline.Passed stopped) {
      assertThat(looks).hasValue(most);
    }
    return looks.get();
  }

  @Test
  void everyQuestionAboutEveryPairEndsAtTheNextLook() {
    List<Integer> looks =
        new LargeShapes(2000).cases().map(each -> looks(each.work(), 20)).toList();

    assertThat(looks)
        .allMatch(count -> count <= 20)
        .filteredOn(count -> count == 20)
        .hasSizeGreaterThan(400);
  }

  @Test
  void theWayOutOfARoadThatRunsAlongAnotherIsThatOfTheirDeepestPieces() {
    Shape road = FLAT.get("road");
    Shape lane = FLAT.get("lane");
    // They are nearest where their slope of a third is steepest.
    assertThat(Penetrations.of(road, lane).depth())
        .isCloseTo(0.3 - 0.05 / Math.hypot(1, 1.0 / 3), Offset.offset(1e-6));
    assertThat(looks(() -> Penetrations.of(road, lane), SIZE)).isLessThan(SIZE / 2);
  }

  @Test
  void aSharedBorderCostsAFewLeavesForEachEdge() {
    assertThat(Within.test(FLAT.get("state"), FLAT.get("county"))).isTrue();
    assertThat(Within.test(FLAT.get("state"), FLAT.get("neighbour"))).isFalse();
    assertThat(Within.test(FLAT.get("road"), FLAT.get("line"))).isTrue();
    assertThat(looks(() -> Within.test(FLAT.get("state"), FLAT.get("county")), 9 * SIZE))
        .isLessThan(3 * SIZE);
    assertThat(looks(() -> Within.test(FLAT.get("road"), FLAT.get("line")), 9 * SIZE))
        .isLessThan(2 * SIZE);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLongWayIsTriedOnlyWhereItComesNearAndTouchesWhenItsLegsDo(boolean onGlobe) {
    Random random = new Random(1);
    List<Shape> stops =
        IntStream.range(0, 3000)
            .<Shape>mapToObj(
                i -> new Point(i / 100.0, Math.sin(i / 50.0) + random.nextDouble(0.01)))
            .toList();
    Way way = new Way(stops, onGlobe);
    for (int round = 0; round < 30; round++) {
      double x = random.nextDouble(30);
      double y = random.nextDouble(-1, 1);
      Way zone =
          new Way(
              List.of(
                  onGlobe ? GeoRect.of(x, y, x + 0.5, y + 0.5) : new Rect(x, y, x + 0.5, y + 0.5)),
              onGlobe);
      double first =
          IntStream.range(0, stops.size() - 1)
              .mapToDouble(
                  leg ->
                      (leg + new Way(stops.subList(leg, leg + 2), onGlobe).firstTouch(zone))
                          / (stops.size() - 1))
              .filter(Double::isFinite)
              .findFirst()
              .orElse(-1);

      assertThat(way.firstTouch(zone) <= 1 ? way.firstTouch(zone) : -1)
          .isCloseTo(first, Offset.offset(1e-12));
      assertThat(looks(() -> way.firstTouch(zone), 100)).isLessThan(10);
    }
  }

  @Test
  void theSideOfAPointThatIsAlmostOnALineIsExact() {
    Random random = new Random(2);
    for (int round = 0; round < 20_000; round++) {
      double[] ends =
          random.doubles(4, 0, round % 2 == 0 ? 1e-3 : 50).map(value -> value + 7).toArray();
      double share = random.nextInt(5) / 4.0;
      double x = ends[0] + share * (ends[2] - ends[0]);
      double y = ends[1] + share * (ends[3] - ends[1]);
      BiFunction<Double, Double, BigDecimal> gap =
          (to, from) -> new BigDecimal(to).subtract(new BigDecimal(from));

      assertThat(Segments.side(ends[0], ends[1], ends[2], ends[3], x, y))
          .isEqualTo(
              gap.apply(ends[2], ends[0])
                  .multiply(gap.apply(y, ends[1]))
                  .compareTo(gap.apply(ends[3], ends[1]).multiply(gap.apply(x, ends[0]))));
    }
  }
}
