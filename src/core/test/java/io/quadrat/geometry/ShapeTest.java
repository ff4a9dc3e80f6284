package io.quadrat.geometry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.GeoRect;
import io.quadrat.geometry.globe.Zone;
import io.quadrat.geometry.parts.Chain;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.plane.Polygon;
import io.quadrat.geometry.plane.Rings;
import io.quadrat.geometry.query.Regions;
import io.quadrat.geometry.query.Touch;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ShapeTest {
  @Test
  void everyPairOfKindsTouchesExactlyWhenJtsSaysSo() {
    Random random = new Random(1);
    int onlyTouching = 0;
    for (int i = 0; i < 60_000; i++) {
      Shape a = RandomShapes.onLattice(random, 12, 5);
      Shape b = RandomShapes.onLattice(random, 12, 5);
      JtsShape first = JtsShape.of(a);
      JtsShape second = JtsShape.of(b);
      assertThat(Touch.test(a, b)).as("%s and %s", a, b).isEqualTo(first.touches(second));
      onlyTouching += first.radius() > 0 && first.gap(second) == 0 ? 1 : 0;
      double distance = Math.max(0, second.gap(JtsShape.of(new Point(3, 4))));
      assertThat(Regions.distance(new Point(3, 4), b)).isCloseTo(distance, within(1e-9));
    }
    assertThat(onlyTouching).isGreaterThan(100);
  }

  @Test
  void aPointOneStepOffASegmentMissesIt() {
    Capsule diagonal = new Capsule(0.1, 0.1, 1e9, 1e9, 0);
    assertThat(diagonal.holds(0.7, 0.7)).isTrue();
    assertThat(diagonal.holds(0.7, Math.nextUp(0.7))).isFalse();
  }

  @Test
  void aPolygonIsNotDeformedByManyMoves() {
    Polygon put = new Polygon(0.1, 0.1, 0.7, 0.2, 0.3, 0.9);
    Shape shape = put;
    for (int i = 0; i < 1000; i++) {
      shape = shape.movedTo(1e12 + i, -1e12).turnedTo(i);
    }
    assertThat(shape.turnedTo(0).movedTo(put.x(), put.y())).isEqualTo(put);
  }

  @Test
  void onlyAnOutlineThatGoesRoundOnceWithoutADentIsConvex() {
    assertThat(Rings.isConvex(new double[] {0, 0, 1, 0, 2, 0, 2, 2, 0, 0})).isTrue();
    assertThat(Rings.isConvex(new double[] {0, 0, 4, 0, 1, 1, 0, 4})).isFalse();
    assertThat(Rings.isConvex(new double[] {0, 0, 2, 2, 2, 0, 0, 2})).isFalse();
    assertThat(Rings.isConvex(new double[] {0, 10, 6, -8, -9.5, 3, 9.5, 3, -6, -8})).isFalse();
  }

  @Test
  void aCapHoldsWhatIsWithinItsRadiusAnywhereOnTheGlobe() {
    Random random = new Random(2);
    for (int i = 0; i < 200_000; i++) {
      double x = random.nextDouble(-180, 180);
      double y = Math.max(-90, Math.min(90, random.nextDouble(-95, 95)));
      double spread = Math.pow(10, random.nextDouble(-4, 2.3));
      double px = Math.IEEEremainder(x + random.nextGaussian() * spread, 360);
      double py = Math.max(-90, Math.min(90, y + random.nextGaussian() * spread));
      double distance = metres(x, y, px, py);
      double slack = 1e-6 + distance * Math.pow(10, random.nextDouble(-7, 0));
      Cap around = new Cap(x, y, distance + slack);
      assertThat(
              around.holds(px, py)
                  && around.boxes().stream().filter(box -> box.holds(px, py)).count() == 1)
          .as("%s holds %s %s", around, px, py)
          .isTrue();
      assertThat(distance > slack && new Cap(x, y, distance - slack).holds(px, py)).isFalse();
    }
  }

  /** By the angle between two unit vectors, and not by the haversine. */
  private static double metres(double lon1, double lat1, double lon2, double lat2) {
    double a = Math.toRadians(lat1);
    double b = Math.toRadians(lat2);
    double turn = Math.toRadians(lon2 - lon1);
    double across =
        Math.hypot(
            Math.cos(b) * Math.sin(turn),
            Math.cos(a) * Math.sin(b) - Math.sin(a) * Math.cos(b) * Math.cos(turn));
    return 6_371_008.8
        * Math.atan2(
            across, Math.sin(a) * Math.sin(b) + Math.cos(a) * Math.cos(b) * Math.cos(turn));
  }

  @Test
  void theHalvesOfACutShapeMoveAndTurnAsOne() {
    List<Chain> halves =
        List.of(GeoRect.of(176, -1, 180, 1).ring(), GeoRect.of(-180, -1, -178, 1).ring());
    Zone cut = Zone.of(new Figure(ShapeKind.COMPOUND, true, halves, null));
    assertThat(cut.x()).isEqualTo(179);
    assertThat(cut.movedTo(-170, 0, 0).composite().bounds()).isEqualTo(new Rect(-173, -1, -167, 1));
    Zone turned = cut.turnedTo(Math.PI / 2);
    assertThat(List.of(turned.holds(179, 2.9), turned.holds(179, -2.9), turned.holds(-179, 0)))
        .containsExactly(true, true, false);
  }
}
