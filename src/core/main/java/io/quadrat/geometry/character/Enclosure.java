package io.quadrat.geometry.character;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.PieceSearch;

/** Rings have only their edges as pieces, so no pair shows that one shape is inside another. */
final class Enclosure {
  private Enclosure() {}

  /** Whether the rings of either hold the middle of a piece of the other, by more than a depth. */
  static boolean test(Shape body, Vec at, Shape obstacle, double depth) {
    return encloses(obstacle, body, at, depth) || encloses(body, obstacle, at.times(-1), depth);
  }

  private static boolean encloses(Shape outer, Shape inner, Vec shift, double depth) {
    return outer instanceof Composite rings
        && rings.figure().hasInside()
        && PieceSearch.any(
            inner,
            rings.bounds().shifted(shift.times(-1)),
            piece -> holds(rings, piece.x() + shift.x(), piece.y() + shift.y(), depth));
  }

  private static boolean holds(Composite rings, double x, double y, double depth) {
    return rings.encloses(x, y)
        && rings.encloses(x - depth, y)
        && rings.encloses(x + depth, y)
        && rings.encloses(x, y - depth)
        && rings.encloses(x, y + depth);
  }
}
