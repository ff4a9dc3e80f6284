package io.quadrat.geometry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.quadrat.geometry.draw.Drawing;
import io.quadrat.geometry.parts.Chain;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.plane.Rings;
import io.quadrat.geometry.query.Figures;
import io.quadrat.geometry.query.Regions;
import io.quadrat.geometry.query.Sweep;
import io.quadrat.geometry.query.Touch;
import io.quadrat.geometry.query.Within;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locationtech.jts.algorithm.PointLocation;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;

class HolesTest {
  private static final GeometryFactory JTS = new GeometryFactory();

  /** On a small lattice, most rings share vertices and stretches. Tenths also round. */
  @ParameterizedTest
  @CsvSource({"1, 6, 3, 300", "0.1, 6, 3, 300", "0.37, 1000, 3, 100", "1, 30, 25, 6"})
  void anAreaIsItsOutlineLessEachHole(double unit, int lattice, int holes, int rounds) {
    Random random = new Random(5);
    for (int round = 0; round < rounds; round++) {
      List<double[]> rings =
          Stream.generate(
                  () ->
                      random
                          .ints(2L * random.nextInt(3, 7), 0, lattice)
                          .mapToDouble(n -> n * unit)
                          .toArray())
              .limit(2 + random.nextInt(holes))
              .toList();
      Shape area = area(rings, false);
      List<List<double[]>> drawn = Drawing.of(area, true).polygons();
      for (int i = 0; i < 60; i++) {
        double x = random.nextDouble(lattice * unit);
        double y = random.nextDouble(lattice * unit);
        boolean inside = fills(rings, x, y);
        assertThat(area.holds(x, y)).as("round %d", round).isEqualTo(inside);
        assertThat(drawn.stream().anyMatch(polygon -> fills(polygon, x, y)))
            .as("round %d", round)
            .isEqualTo(inside);
      }
    }
  }

  @Test
  void distancesTouchesAndWithinAgreeWithJts() {
    Random random = new Random(6);
    for (int round = 0; round < 150; round++) {
      List<double[]> rings = new ArrayList<>(List.of(box(0, 0, 10, 10)));
      Geometry left = polygon(rings.get(0));
      for (int hole = 0; hole < 3; hole++) {
        int x = random.nextInt(-2, 11);
        int y = random.nextInt(-2, 11);
        rings.add(box(x, y, x + random.nextInt(1, 6), y + random.nextInt(1, 14)));
        left = left.difference(polygon(rings.get(hole + 1)));
      }
      Shape area = area(rings, false);
      assertThat(
              Drawing.of(area, true).polygons().stream()
                  .flatMap(List::stream)
                  .mapToDouble(Rings::area)
                  .sum())
          .isEqualTo(left.getArea());
      for (int i = 0; i < 20; i++) {
        Rect asked =
            new Rect(0, 0, random.nextDouble(6), random.nextDouble(6))
                .movedTo(random.nextDouble(-3, 14), random.nextDouble(-3, 14), 0);
        double[] ring = box(asked.minX(), asked.minY(), asked.maxX(), asked.maxY());
        assertThat(Touch.test(asked, area)).isEqualTo(left.intersects(polygon(ring)));
        assertThat(Touch.test(area(List.of(ring), false), area))
            .isEqualTo(left.intersects(polygon(ring)));
        assertThat(Within.test(area, asked)).isEqualTo(left.covers(polygon(ring)));
        assertThat(Regions.distance(new Point(asked.x(), asked.y()), area))
            .isCloseTo(
                left.distance(JTS.createPoint(new Coordinate(asked.x(), asked.y()))), within(1e-9));
      }
    }
  }

  @Test
  void aHoleThatSticksOutStopsNoCastAndWidensNothing() {
    Shape area = area(List.of(box(0, 0, 10, 10), box(4, 4, 20, 6)), false);
    assertThat(new Sweep(new Point(24, 5), new Vec(-40, 0, 0), false).timeOf(area)).isEqualTo(0.5);
    assertThat(area.bounds()).isEqualTo(new Rect(0, 0, 10, 10));
    assertThat(Within.test(new Circle(5, 5, 8), area)).isTrue();
    assertThat(area.movedTo(105, 5).turnedTo(Math.PI).holds(101, 5)).isFalse();
  }

  @Test
  void eachIslandThatAHoleLeavesIsFoundInsideAnotherArea() {
    Shape islands = area(List.of(box(0, 0, 10, 2), box(2, -1, 8, 3)), false);
    for (int x : new int[] {-1, 7}) {
      assertThat(Touch.test(area(List.of(box(x, -1, x + 4, 3)), false), islands)).isTrue();
    }
  }

  @Test
  void anOutlineOfWhichNothingIsLeftHasNoInside() {
    Shape area = area(List.of(box(2, 2, 4, 4), box(0, 0, 9, 9)), false);
    assertThat(List.of(area.holds(3, 3), area.holds(1, 1), area.holds(2, 3)))
        .containsExactly(false, false, true);
  }

  @Test
  void aHoleCountsOnEitherSideOfTheAntimeridian() {
    Shape area = area(List.of(box(170, 0, 190, 10), box(-178, 2, -172, 8)), true);
    assertThat(List.of(area.holds(-175, 5), area.holds(-171, 5))).containsExactly(false, true);
  }

  @Test
  void properHolesAreLeftAsTheyAre() {
    List<double[]> rings =
        new ArrayList<>(
            List.of(box(0, 0, 200, 200), new double[] {0, 1, 0.5, 0.5, 0.5, 1.5, 0, 1}));
    IntStream.range(0, 2500)
        .forEach(
            i -> rings.add(box(1 + i % 50 * 3, 1 + i % 51 * 3, 2 + i % 50 * 3, 2 + i % 51 * 3)));
    Chain chain = Chain.area(Chain.Form.AREA, rings, false);
    assertThat(List.of(chain.isCut(), chain.isTangled())).containsOnly(false);
  }

  @Test
  void holesThatCrossTooOftenAreGivenUp() {
    double[] comb =
        IntStream.range(0, 2000)
            .mapToDouble(i -> i % 2 == 0 ? i / 2.0 : i % 4 == 1 ? -1 : 1001)
            .toArray();
    double[] across = IntStream.range(0, comb.length).mapToDouble(i -> comb[i ^ 1]).toArray();
    assertThat(Chain.area(Chain.Form.AREA, List.of(comb, across), false).isTangled()).isTrue();
  }

  private static Shape area(List<double[]> rings, boolean onGlobe) {
    return Figures.shapeOf(
        new Figure(
            ShapeKind.AREA, onGlobe, List.of(Chain.area(Chain.Form.AREA, rings, onGlobe)), null));
  }

  private static double[] box(double minX, double minY, double maxX, double maxY) {
    return new double[] {minX, minY, maxX, minY, maxX, maxY, minX, maxY};
  }

  private static boolean fills(List<double[]> rings, double x, double y) {
    Predicate<double[]> holds = ring -> PointLocation.isInRing(new Coordinate(x, y), closed(ring));
    return holds.test(rings.get(0)) && rings.stream().skip(1).noneMatch(holds);
  }

  private static Geometry polygon(double[] ring) {
    return JTS.createPolygon(closed(ring));
  }

  private static Coordinate[] closed(double[] xy) {
    return IntStream.rangeClosed(0, xy.length / 2)
        .mapToObj(i -> new Coordinate(xy[2 * i % xy.length], xy[2 * i % xy.length + 1]))
        .toArray(Coordinate[]::new);
  }
}
