package io.quadrat.index.walk;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.parts.BoxSearch;
import io.quadrat.geometry.parts.ConvexPart;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.query.Figures;
import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Some boxes. Many are under a tree, which they get by being the parts of a compound. */
final class BoxIndex {
  private static final int FEW = 48;

  private final List<Shape> boxes;
  private final @Nullable Shape tree;

  BoxIndex(List<Shape> boxes) {
    this.boxes = boxes;
    tree =
        boxes.size() <= FEW
            ? null
            : Figures.shapeOf(
                new Figure(
                    ShapeKind.COMPOUND, false, boxes.stream().map(ConvexPart::new).toList(), null));
  }

  /** Hands on the place of each box that touches that of a shape. */
  void touching(Shape shape, IntConsumer places) {
    if (tree == null) {
      for (int place = 0; place < boxes.size(); place++) {
        if (Bounds.touch(boxes.get(place), shape)) {
          places.accept(place);
        }
      }
      return;
    }
    new BoxSearch(shape) {
      @Override
      protected void offer(Shape box) {
        places.accept(member);
      }
    }.run(tree);
  }
}
