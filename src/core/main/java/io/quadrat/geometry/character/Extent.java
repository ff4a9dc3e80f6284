package io.quadrat.geometry.character;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.parts.PieceSearch;

/** How large a body is. */
final class Extent {
  private Extent() {}

  /** How far it reaches from its centre along a unit vector. */
  static double of(Shape body, Vec direction) {
    double[] most = {Double.NEGATIVE_INFINITY};
    PieceSearch.any(
        body,
        body,
        piece -> {
          double centre = piece.centre().minus(body.centre()).dot(direction);
          most[0] = Math.max(most[0], centre + Convex.reach(piece, direction));
          return false;
        });
    return most[0];
  }

  /** From one side to the other along a unit vector. */
  static double across(Shape body, Vec direction) {
    return of(body, direction) + of(body, direction.times(-1));
  }

  /** The shortest side of its bounding box. */
  static double width(Shape body) {
    double flat = Math.min(body.maxX() - body.minX(), body.maxY() - body.minY());
    return body.isSolid() ? Math.min(flat, body.maxZ() - body.minZ()) : flat;
  }
}
