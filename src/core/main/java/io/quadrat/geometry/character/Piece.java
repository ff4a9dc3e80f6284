package io.quadrat.geometry.character;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.Convex;

/** A convex piece of a body or an obstacle: all within a radius of the hull of some corners. */
final class Piece {
  final Shape shape;
  final double radius;

  /** Three numbers each, from an origin nearby, which keeps their digits in a large world. */
  final double[] corners;

  /** Around the corners: the three least coordinates, then the three greatest. */
  final double[] box = new double[6];

  Piece(Shape shape, Vec origin) {
    this.shape = shape;
    radius = Convex.radius(shape);
    corners = Convex.coordinates(shape, origin);
    for (int axis = 0; axis < 3; axis++) {
      double least = corners[axis];
      double most = least;
      for (int i = axis + 3; i < corners.length; i += 3) {
        least = Math.min(least, corners[i]);
        most = Math.max(most, corners[i]);
      }
      box[axis] = least;
      box[axis + 3] = most;
    }
  }

  /** Where in the array the corner starts that reaches farthest in a direction. */
  int farthest(double x, double y, double z) {
    int best = 0;
    double most = corners[0] * x + corners[1] * y + corners[2] * z;
    for (int i = 3; i < corners.length; i += 3) {
      double reach = corners[i] * x + corners[i + 1] * y + corners[i + 2] * z;
      if (reach > most) {
        most = reach;
        best = i;
      }
    }
    return best;
  }

  /** How far its corners reach along a unit vector. */
  double reach(double x, double y, double z) {
    int best = farthest(x, y, z);
    return corners[best] * x + corners[best + 1] * y + corners[best + 2] * z;
  }

  Vec corner(int start) {
    return new Vec(corners[start], corners[start + 1], corners[start + 2]);
  }
}
