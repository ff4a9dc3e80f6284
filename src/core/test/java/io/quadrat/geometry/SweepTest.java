package io.quadrat.geometry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.query.Penetrations;
import io.quadrat.geometry.query.Sweep;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.geometry.solid.Hull;
import io.quadrat.geometry.solid.SolidCapsule;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class SweepTest {
  private final Random random = new Random(8);

  @Test
  void theTranslationLeavesShapesOnlyTouchingAndNoShorterOneDoes() {
    for (int i = 0; i < 4000; i++) {
      Shape a = RandomShapes.onLattice(random, 5, 5);
      Shape b = RandomShapes.onLattice(random, 5, 5);
      JtsShape moving = JtsShape.of(a);
      JtsShape fixed = JtsShape.of(b);
      if (moving.touches(fixed)) {
        Penetration way = Penetrations.of(a, b);
        double past = way.depth() + 1e-4;
        assertThat(moving.shifted(way.normal().x() * past, way.normal().y() * past).gap(fixed))
            .as("%s out of %s", a, b)
            .isCloseTo(1e-4, within(1e-8));
        for (double angle = 0; angle < 6.3 && way.depth() > 0.01; angle += 0.3) {
          assertThat(
                  moving
                      .shifted(
                          Math.cos(angle) * (way.depth() - 1e-6),
                          Math.sin(angle) * (way.depth() - 1e-6))
                      .touches(fixed))
              .isTrue();
        }
      }
    }
  }

  @Test
  void aCastStopsWhereTheShapesFirstTouch() {
    int hits = 0;
    for (int i = 0; i < 8000; i++) {
      Shape a = RandomShapes.onLattice(random, 20, 4);
      Shape b = RandomShapes.onLattice(random, 20, 4);
      double dx = i % 5 == 0 ? 0 : random.nextDouble(-20, 20);
      double dy = random.nextDouble(-20, 20);
      JtsShape moving = JtsShape.of(a);
      JtsShape fixed = JtsShape.of(b);
      JtsShape swept =
          new JtsShape(
              moving
                  .core()
                  .getFactory()
                  .buildGeometry(List.of(moving.core(), moving.shifted(dx, dy).core()))
                  .convexHull(),
              moving.radius());
      Impact impact = new Sweep(a, dx, dy).impact(b);
      assertThat(impact != null)
          .as("%s along %s %s against %s", a, dx, dy, b)
          .isEqualTo(swept.touches(fixed));
      if (impact != null && impact.distance() > 0) {
        double time = impact.distance() / Math.hypot(dx, dy);
        JtsShape there = moving.shifted(dx * time, dy * time);
        JtsShape point = JtsShape.of(new Point(impact.point().x(), impact.point().y()));
        assertThat(
                Math.max(Math.abs(there.gap(fixed)), Math.max(point.gap(there), point.gap(fixed))))
            .as("%s along %s %s against %s", a, dx, dy, b)
            .isLessThan(1e-6);
        assertThat(moving.shifted(dx * time * 0.999, dy * time * 0.999).gap(fixed)).isPositive();
        assertThat(there.shifted(impact.normal().x(), impact.normal().y()).gap(fixed))
            .isCloseTo(1, within(1e-6));
        hits++;
      }
    }
    assertThat(hits).isGreaterThan(500);
  }

  /** A capsule of no size takes the general way. On a lattice, many rays run along faces. */
  @Test
  void aRayMeetsAHullWhereAnyOtherPointDoes() {
    int hits = 0;
    for (int i = 0; i < 40_000; i++) {
      double far = i % 3 == 0 ? 1e6 : 0;
      DoubleSupplier number =
          i % 2 == 0 ? () -> random.nextInt(-2, 3) : () -> random.nextDouble(-2, 2);
      Supplier<Vec> any =
          () -> new Vec(number.getAsDouble(), number.getAsDouble(), number.getAsDouble());
      Hull hull =
          new Hull(
              DoubleStream.generate(number)
                  .limit(3L * random.nextInt(1, 30))
                  .map(at -> at + far)
                  .toArray());
      Vec away = any.get().times(random.nextInt(5));
      Vec from = away.plus(new Vec(far, far, far));
      Vec motion = any.get().minus(away).times(random.nextInt(-1, 4) / 2.0);

      Impact ray = new Sweep(Ball.at(from, 0), motion, false).impact(hull);
      Impact other = new Sweep(new SolidCapsule(from, from, 0), motion, false).impact(hull);

      assertThat(ray == null).as("%s along %s at %s", from, motion, hull).isEqualTo(other == null);
      if (ray != null && ray.distance() > 0) {
        assertThat(ray.distance()).isCloseTo(other.distance(), within(1e-9 + 1e-11 * far));
        assertThat(hull.corners()).allMatch(at -> at.minus(ray.point()).dot(ray.normal()) < 1e-3);
        hits++;
      }
    }
    assertThat(hits).isGreaterThan(5000);
  }
}
