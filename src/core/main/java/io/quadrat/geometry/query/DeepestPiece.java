package io.quadrat.geometry.query;

import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.BoxSearch;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.FlatTouch;
import org.jspecify.annotations.Nullable;

/** Looks for a piece that a convex shape is deeper in than in the deepest so far. */
final class DeepestPiece extends BoxSearch {
  private final Shape convex;
  private final boolean solid;

  /** Its own, and the least of any piece. */
  private final double radii;

  private @Nullable Penetration best;

  private DeepestPiece(Shape convex, Composite fixed, double margin, @Nullable Penetration best) {
    super(Convex.boxAround(convex, convex, margin));
    this.convex = convex;
    this.best = best;
    solid = fixed.isSolid();
    radii = Convex.radius(convex) + fixed.figure().leastRadius();
  }

  /** Among the pieces that may be within a margin. It gives the best so far if none is deeper. */
  static @Nullable Penetration of(
      Shape convex, Composite fixed, double margin, @Nullable Penetration best) {
    DeepestPiece search = new DeepestPiece(convex, fixed, margin, best);
    search.run(fixed);
    return search.best;
  }

  @Override
  protected boolean narrows() {
    return true;
  }

  /** No piece is deeper than the radii, less the gap between the boxes of the two cores. */
  @Override
  protected double rank(
      double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
    double near = super.rank(minX, minY, minZ, maxX, maxY, maxZ);
    if (best == null || near == SKIP) {
      return near;
    }
    double x = gap(convex.minX(), convex.maxX(), minX, maxX);
    double y = gap(convex.minY(), convex.maxY(), minY, maxY);
    double z = solid ? gap(convex.minZ(), convex.maxZ(), minZ, maxZ) : -SKIP;
    double widest = Math.max(x, Math.max(y, z));
    double apart =
        widest <= 0 ? widest : new Vec(Math.max(0, x), Math.max(0, y), Math.max(0, z)).length();
    return radii - apart > best.depth() ? 0 : SKIP;
  }

  @Override
  protected void offer(Shape piece) {
    if (best != null
        && convex instanceof Capsule a
        && piece instanceof Capsule b
        && isShallower(a, b, best.depth())) {
      return;
    }
    Penetration way = Convex.penetration(convex, piece);
    best = best == null || way.depth() > best.depth() ? way : best;
  }

  /** Along one axis, between the cores. It is negative where they overlap. */
  private double gap(double ownMin, double ownMax, double min, double max) {
    return Math.max(min - ownMax, ownMin - max) + radii;
  }

  /** A test that costs far less than the way out. */
  private static boolean isShallower(Capsule a, Capsule b, double depth) {
    double reach = a.radius() + b.radius() - depth - Convex.graze(a, b);
    return reach > -2 * Convex.graze(a, b)
        && !FlatTouch.test(
            new Capsule(a.x1(), a.y1(), a.x2(), a.y2(), Math.max(0, reach)),
            new Capsule(b.x1(), b.y1(), b.x2(), b.y2(), 0));
  }
}
