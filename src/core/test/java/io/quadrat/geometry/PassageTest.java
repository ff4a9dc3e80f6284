package io.quadrat.geometry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.GeoRect;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.geometry.parts.Chain;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.plane.Box;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.query.Figures;
import io.quadrat.geometry.query.Gap;
import io.quadrat.geometry.query.Passage;
import io.quadrat.geometry.query.Touch;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PassageTest {
  private static final int SAMPLES = 100;

  @ParameterizedTest
  @CsvSource({"2, 0", "2, 0.7", "3, 0", "3, 0.7"})
  void itIsInsideWhereverSamplesOfTheWaySaySo(int dimensions, double margin) {
    RandomShapes shapes = new RandomShapes(new Random(dimensions), dimensions, 0, 12);
    int crossings = 0;
    for (int i = 0; i < 200; i++) {
      Shape from = shapes.next(2);
      Vec to = shapes.next(1).centre();
      crossings += check(from, from.movedTo(to.x(), to.y(), to.z()), shapes.next(6), margin, false);
    }
    assertThat(crossings).isGreaterThan(25);
  }

  @ParameterizedTest
  @CsvSource({"10, 50, 0", "10, 50, 400", "179.97, -17, 0", "179.97, -17, 400", "-30, 85, 400"})
  void alsoOnTheGlobeWhereRadiiAndMarginsAreMetres(double west, double south, double margin) {
    Random random = new Random(3);
    int crossings = 0;
    for (int i = 0; i < 150; i++) {
      Shape from = onGlobe(random, west, south, 0.003);
      Shape end = onGlobe(random, west, south, 0.003);
      crossings +=
          check(
              from,
              from.movedTo(end.x(), end.y()),
              onGlobe(random, west, south, 0.03),
              margin,
              true);
    }
    assertThat(crossings).isGreaterThan(30);
  }

  @Test
  void aWayThroughCornersOrAlongASideIsOneVisit() {
    Shape diamond =
        TestShapes.area(new double[] {0, 5, 5, 0, 10, 5, 5, 10}, new double[] {4, 7, 6, 7, 5, 8});
    Shape square = TestShapes.polygon(0, 0, 4, 0, 10, 0, 10, 10, 5, 8, 0, 10);

    assertThat(
            new Passage(new Point(-10, 5), new Point(30, 5), false)
                .through(diamond, 0, false)
                .toDoubleArray())
        .containsExactly(new double[] {0.25, 0.5}, within(1e-12));
    assertThat(
            new Passage(new Point(-10, 0), new Point(30, 0), false)
                .through(square, 0, false)
                .toDoubleArray())
        .containsExactly(new double[] {0.25, 0.5}, within(1e-12));
    assertThat(
            new Passage(new Point(5, 5), new Point(10, 5), false)
                .through(square, 0, true)
                .toDoubleArray())
        .isEmpty();
  }

  @Test
  void aShapeTurnsOnArrival() {
    Shape upright = Box.along(0, 0, 0, 1, 5, 0.1);

    assertThat(
            new Passage(upright, upright.movedTo(1, 0).turnedTo(0), false)
                .through(new Circle(5, 0, 0.5), 0, false)
                .toDoubleArray())
        .containsExactly(1);
  }

  @Test
  void theGapOfAnyTwoShapesIsTheRadiusAtWhichOneWouldReachTheOther() {
    RandomShapes shapes = new RandomShapes(new Random(8), 2, 0, 30);
    for (int i = 0; i < 500; i++) {
      Shape zone = shapes.next(5);
      Vec a = shapes.next(1).centre();
      Vec b = a.plus(new Vec(2, i % 3, 0));
      double margin = 1 + i % 9;

      assertThat(
              Gap.isWithin(
                  TestShapes.path(0, a.x(), a.y(), b.x(), b.y(), b.x() + 1, b.y() - 2),
                  zone,
                  margin,
                  false))
          .isEqualTo(
              Touch.test(
                  TestShapes.path(margin, a.x(), a.y(), b.x(), b.y(), b.x() + 1, b.y() - 2), zone));
    }
  }

  /**
   * A visit may begin between two samples, but a sample that touches is in one, and one past the
   * margin is not.
   */
  private static int check(Shape from, Shape to, Shape zone, double margin, boolean onGlobe) {
    boolean visiting = Touch.test(from, zone);
    Passage way = new Passage(from, to, onGlobe);
    double[] shares = way.through(zone, margin, visiting).toDoubleArray();
    DoubleFunction<Shape> at =
        share ->
            from.movedTo(way.placeAt(share).x(), way.placeAt(share).y(), way.placeAt(share).z());
    assertThat(shares).isSorted();
    for (int sample = 0; sample <= SAMPLES; sample++) {
      double share = (double) sample / SAMPLES;
      boolean inside =
          visiting == (Arrays.stream(shares).filter(each -> each <= share).count() % 2 == 0);
      if (Arrays.stream(shares).allMatch(each -> Math.abs(each - share) > 1e-4)) {
        assertThat(Gap.isWithin(at.apply(share), zone, inside ? margin : 0, onGlobe))
            .as("%s at %s of the way to %s, and %s", from, share, to, zone)
            .isEqualTo(inside);
      }
    }
    double hair = onGlobe ? 1 : 1e-3;
    for (int i = 0; i < shares.length; i++) {
      boolean exit = visiting == (i % 2 == 0);
      assertThat(Gap.isWithin(at.apply(shares[i]), zone, (exit ? margin : 0) + hair, onGlobe))
          .isTrue();
      assertThat(
              exit && margin > 0 && Gap.isWithin(at.apply(shares[i]), zone, margin - hair, onGlobe))
          .isFalse();
    }
    return shares.length;
  }

  private static Shape onGlobe(Random random, double west, double south, double size) {
    double x = Sphere.wrap(west + random.nextDouble(0.06));
    double y = south + random.nextDouble(0.06);
    double[] xy = {x, y, x + size, y, x + size / 3, y + size / 3, x, y + size};
    int kind = random.nextInt(5);
    return switch (kind) {
      case 0 -> size < 0.01 ? new Point(x, y) : new Cap(x, y, 50);
      case 1 -> new Cap(x, y, size * 30_000);
      case 2 -> GeoRect.of(x, y, x + size, y + size / 2);
      default ->
          Figures.shapeOf(
              new Figure(
                  kind == 3 ? ShapeKind.AREA : ShapeKind.PATH,
                  true,
                  List.of(
                      Chain.of(
                          kind == 3 ? Chain.Form.AREA : Chain.Form.PATH,
                          xy,
                          kind == 3 ? 0 : size * 5000,
                          true)),
                  null));
    };
  }
}
