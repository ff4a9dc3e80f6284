package io.quadrat.geometry;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.Shapes;
import io.quadrat.geometry.parts.BoxSearch;
import io.quadrat.geometry.parts.PieceSearch;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.testing.Models;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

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
    Shape put = Models.of(Shapes.path(0, coast));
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
}
