package io.quadrat.geometry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.quadrat.geometry.parts.BoxSearch;
import io.quadrat.geometry.parts.PieceSearch;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.query.Regions;
import io.quadrat.geometry.query.Sweep;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.geometry.solid.Triangle;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PieceSearchTest {
  @Test
  void aQueryCostsAHugeShapeOnlyThePiecesNearIt() {
    double[] coast =
        IntStream.range(0, 200_000)
            .boxed()
            .flatMapToDouble(
                i ->
                    DoubleStream.of(
                        i % 1000 * (i / 1000 % 2 == 0 ? 1 : -1) + i / 1000 % 2 * 999,
                        Math.floorDiv(i, 1000) * 5 + i % 2))
            .toArray();
    Shape put = TestShapes.path(0, coast);
    for (Shape shape : List.of(put, put.movedTo(1e6, 1e6).turnedTo(0.7))) {
      AtomicInteger pieces = new AtomicInteger();
      PieceSearch search =
          new BoxSearch(new Circle(shape.x(), shape.y(), 4)) {
            @Override
            protected void offer(Shape piece) {
              pieces.incrementAndGet();
            }
          };
      search.run(shape);
      assertThat(pieces.get()).isBetween(5, 40);
      assertThat(search.steps()).isLessThan(400);
    }
  }

  /** The corners are on a lattice that floats cannot hold, so that many boxes only just touch. */
  @ParameterizedTest
  @CsvSource({"0, 0.1", "1e9, 0.1", "0, 1e-60", "-3e14, 1e13"})
  void aTreeOfAnySizeAnywhereLosesNoTriangle(double far, double unit) {
    Random random = new Random(3);
    Supplier<Vec> lattice =
        () -> new Vec(random.nextInt(9), random.nextInt(9), random.nextInt(9)).times(unit);
    for (int count = 1; count < 300; count += 1 + count / 8) {
      List<Triangle> triangles = new ArrayList<>();
      while (triangles.size() < count) {
        Vec at = lattice.get().times(3).plus(new Vec(far, -far, far));
        triangles.add(new Triangle(at, at.plus(lattice.get()), at.plus(lattice.get())));
      }
      Shape mesh = meshOf(triangles);
      for (int i = 0; i < 40; i++) {
        Triangle some = triangles.get(random.nextInt(count));
        Shape corner = Ball.at(some.corners().get(i % 3), 0);
        assertThat(near(mesh, corner))
            .containsExactlyInAnyOrderElementsOf(
                IntStream.range(0, count)
                    .filter(each -> Bounds.touch(corner, triangles.get(each)))
                    .boxed()
                    .toList());
        Vec way = lattice.get().minus(lattice.get());
        Sweep ray = new Sweep(Ball.at(some.centre().plus(way, -2), 0), way.times(4), false);
        assertThat(ray.timeOf(mesh))
            .isCloseTo(
                triangles.stream().mapToDouble(ray::timeOf).min().orElseThrow(), within(1e-5));
        assertThat(Regions.distance(ray.shape(), mesh))
            .isEqualTo(
                triangles.stream()
                    .mapToDouble(each -> Regions.distance(ray.shape(), each))
                    .min()
                    .orElseThrow());
      }
    }
  }

  private static Shape meshOf(List<Triangle> triangles) {
    double[] xyz =
        triangles.stream()
            .flatMap(triangle -> triangle.corners().stream())
            .flatMapToDouble(at -> DoubleStream.of(at.x(), at.y(), at.z()))
            .toArray();
    return TestShapes.mesh(xyz, IntStream.range(0, xyz.length / 3).toArray());
  }

  private static List<Integer> near(Shape mesh, Shape box) {
    List<Integer> found = new ArrayList<>();
    new BoxSearch(box) {
      @Override
      protected void offer(Shape piece) {
        found.add(number);
      }
    }.run(mesh);
    return found;
  }
}
