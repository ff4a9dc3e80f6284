package io.quadrat.geometry.character;

import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.query.Penetrations;
import io.quadrat.work.Deadline;
import org.jspecify.annotations.Nullable;

/**
 * A piece of the body and one of an obstacle, with the last plane that was found between them. The
 * gap to that plane is exact where it was measured, and nowhere more than the true gap. So a pair
 * is measured again only when its plane says that it may matter.
 */
final class Pair {
  final Obstacle obstacle;
  final int part;
  final int triangle;
  final Piece fixed;

  /** Out of the obstacle. */
  Vec normal = Vec.X;

  /** On the obstacle. It and the next are set by a measurement. */
  Vec point = Vec.ZERO;

  /** The gap for a body that is a hair smaller, which a mere touch leaves above 0. */
  double room;

  private final Piece body;
  private double offset;
  private @Nullable Vec measured;

  /** Starts with the best of the planes between the two boxes, and of a triangle's own. */
  Pair(Piece body, Vec at, Piece fixed, Obstacle obstacle, int part, int triangle) {
    this.body = body;
    this.fixed = fixed;
    this.obstacle = obstacle;
    this.part = part;
    this.triangle = triangle;
    offset = Double.NEGATIVE_INFINITY;
    if (fixed.corners.length == 9 && fixed.shape.isSolid()) {
      tryFace(at);
    }
    tryAxis(0, Vec.X, at.x(), at);
    tryAxis(1, Vec.Y, at.y(), at);
    if (fixed.shape.isSolid()) {
      tryAxis(2, Vec.Z, at.z(), at);
    }
    offset -= radius();
  }

  private void tryAxis(int axis, Vec along, double shift, Vec at) {
    double above = body.box[axis] - fixed.box[axis + 3];
    double below = fixed.box[axis] - body.box[axis + 3];
    boolean over = above + shift >= below - shift;
    if ((over ? above + shift : below - shift) > gap(at)) {
      normal = over ? along : along.times(-1);
      offset = over ? above : below;
    }
  }

  private void tryFace(Vec at) {
    double[] p = fixed.corners;
    double x = (p[4] - p[1]) * (p[8] - p[2]) - (p[5] - p[2]) * (p[7] - p[1]);
    double y = (p[5] - p[2]) * (p[6] - p[0]) - (p[3] - p[0]) * (p[8] - p[2]);
    double z = (p[3] - p[0]) * (p[7] - p[1]) - (p[4] - p[1]) * (p[6] - p[0]);
    double side = x * (at.x() - p[0]) + y * (at.y() - p[1]) + z * (at.z() - p[2]);
    double squared = x * x + y * y + z * z;
    double per = Math.copySign(1 / Math.sqrt(squared), side);
    Vec out = new Vec(x * per, y * per, z * per);
    double above =
        -body.reach(-out.x(), -out.y(), -out.z()) - fixed.reach(out.x(), out.y(), out.z());
    if (squared > 1e-290 && squared < 1e290 && out.dot(at) + above > 0) {
      normal = out;
      offset = above;
    }
  }

  /** Of the two pieces together. Where it is small, they meet with sharp corners. */
  double radius() {
    return body.radius + fixed.radius;
  }

  /** From the body at a place to the plane. Below 0 they overlap. */
  double gap(Vec at) {
    return normal.dot(at) + offset;
  }

  /**
   * Finds the best plane for the body at a place.
   *
   * @param scale a hair below 1, as cores that touch have no direction between them
   */
  @SuppressWarnings("ReferenceEquality")
  void measure(Vec at, double scale, Separation cores) {
    if (at == measured) {
      return;
    }
    Deadline.checkpoint();
    measured = at;
    double distance = cores.run(body, scale, at, fixed, normal);
    double gap;
    if (distance > 0) {
      normal = new Vec(cores.x / distance, cores.y / distance, cores.z / distance);
      room = distance - scale * body.radius - fixed.radius;
      gap = room - (1 - scale) * (body.radius - body.corner(cores.nearestCorner()).dot(normal));
    } else {
      Penetration way = Penetrations.of(body.shape.shifted(at), fixed.shape);
      normal = way.normal().length() > 0 ? way.normal() : normal;
      gap = -way.depth();
      room = gap;
    }
    offset = gap - normal.dot(at);
    point = cores.witness(fixed).plus(normal, fixed.radius);
  }
}
