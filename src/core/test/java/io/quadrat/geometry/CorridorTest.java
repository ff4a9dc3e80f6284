package io.quadrat.geometry;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.geometry.solid.Ball;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CorridorTest {
  private final Random random = new Random(5);

  @ParameterizedTest
  @ValueSource(doubles = {0, 1e6, -1e12})
  void neverRulesOutAPointOnTheWay(double far) {
    for (int i = 0; i < 20_000; i++) {
      Vec start = any(10).plus(new Vec(far, -far, far));
      double radius = random.nextInt(3);
      Vec motion = any(Math.pow(10, random.nextInt(-3, 4)));
      double share = random.nextInt(5) / 4.0;
      Vec on = start.plus(motion, share).plus(any(1).unit(), radius);
      Way way = Way.of(start, radius, motion);
      double[] box = {on.x(), on.y(), on.z(), on.x(), on.y(), on.z()};

      assertThat(distance(way, far, box)).isLessThanOrEqualTo(share * motion.length());
      assertThat(way.sides(box)).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1e6})
  void rulesOutWhatLiesBesideOrBeyond(double far) {
    Way way = Way.of(new Vec(far, 0, 0), 1, new Vec(10, 10, 0));

    assertThat(distance(way, far, far + 6, 0, 0, far + 7, 9, 1)).isBetween(7.0, 7.1);
    assertThat(distance(way, far, far + 12, 0, 0, far + 13, 20, 1)).isInfinite();
    assertThat(distance(way, far, far - 5, -5, 0, far - 2, -2, 1)).isInfinite();
    int left = way.sides(new double[] {far, 5, 0});
    int right = way.sides(new double[] {far + 5, 0, 0});
    int above = way.sides(new double[] {far + 5, 5, 2});
    assertThat(new int[] {left, right, above}).doesNotContain(0);
    assertThat((left & right) | (left & above) | (right & above)).isZero();
  }

  /** To a box that is stored first of four, as seen from near it. */
  private static double distance(Way way, double far, double... box) {
    float[] boxes = new float[24];
    Arrays.fill(boxes, 1e30f);
    double[] origin = {far, box[1], box[2]};
    for (int axis = 0; axis < 3; axis++) {
      boxes[axis] = Math.nextDown((float) (box[axis] - origin[axis]));
      boxes[axis + 3] = Math.nextUp((float) (box[axis + 3] - origin[axis]));
    }
    long[] open = new long[4];
    int size =
        way.corridor
            .slabs(new Vec(origin[0], origin[1], origin[2]), way.slack)
            .push(boxes, 0, 0, open, 0);
    return size == 0 ? Double.POSITIVE_INFINITY : Slabs.shareOf(open[0]) * way.corridor.length();
  }

  private record Way(Corridor corridor, double slack) {
    static Way of(Vec start, double radius, Vec motion) {
      Ball ball = Ball.at(start, radius);
      return new Way(
          new Corridor(ball, motion), 1e-12 * (ball.magnitude() + motion.length()) + 1e-150);
    }

    int sides(double[] xyz) {
      return corridor.lanes(slack).sides(xyz, 0);
    }
  }

  /** Often along an axis or a plane, and sometimes nothing at all. */
  private Vec any(double size) {
    return new Vec(part(size), part(size), part(size));
  }

  private double part(double size) {
    return random.nextInt(3) == 0 ? 0 : random.nextDouble(-size, size);
  }
}
