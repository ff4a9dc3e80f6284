package io.quadrat.index.walk;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.parts.BoxSearch;
import io.quadrat.geometry.parts.ConvexPart;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.query.Figures;
import java.util.List;
import java.util.function.IntConsumer;

/** Some boxes under a tree, which they get by being the parts of a compound. */
final class BoxIndex {
  private final Shape all;

  BoxIndex(List<Shape> boxes) {
    all =
        Figures.shapeOf(
            new Figure(
                ShapeKind.COMPOUND, false, boxes.stream().map(ConvexPart::new).toList(), null));
  }

  /** Hands on the place of each box that touches that of a shape. */
  void touching(Shape shape, IntConsumer places) {
    new BoxSearch(shape) {
      @Override
      protected void offer(Shape box) {
        places.accept(member);
      }
    }.run(all);
  }
}
