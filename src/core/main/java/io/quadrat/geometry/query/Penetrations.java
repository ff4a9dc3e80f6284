package io.quadrat.geometry.query;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.parts.PartsTouch;
import io.quadrat.geometry.parts.PieceSearch;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Point;
import org.jspecify.annotations.Nullable;

/**
 * The way out for any two shapes on the plane or in space. For shapes of many parts, it is that of
 * their deepest pieces.
 */
public final class Penetrations {
  private Penetrations() {}

  /**
   * For shapes that do not touch, the depth is 0 and the normal points from the fixed one to the
   * other.
   */
  public static Penetration of(Shape moving, Shape fixed) {
    Penetration way = deepest(moving, fixed, Convex.graze(moving, fixed));
    return way == null
        ? new Penetration(moving.centre().minus(fixed.centre()).unit(), 0)
        : new Penetration(way.normal(), Math.max(0, way.depth()));
  }

  /** Among the pieces that may be within a margin of each other. Null if there are none. */
  static @Nullable Penetration deepest(Shape moving, Shape fixed, double margin) {
    if (!(moving instanceof Composite mover)) {
      return fixed instanceof Composite composite
          ? outOf(moving, composite, margin, null)
          : Convex.penetration(moving, fixed);
    }
    if (!(fixed instanceof Composite other)) {
      return reversed(outOf(fixed, mover, margin, null));
    }
    Penetration[] best = new Penetration[1];
    PieceSearch.any(
        mover,
        Convex.boxAround(other, other, margin),
        piece -> keep(best, outOf(piece, other, margin, best[0])));
    if ((best[0] == null || best[0].depth() < 0) && PartsTouch.encloses(mover, other)) {
      PieceSearch.any(
          other,
          mover,
          piece -> keep(best, reversed(outOf(piece, mover, margin, reversed(best[0])))));
    }
    return best[0];
  }

  /** It need not find one that is no deeper than the best so far. */
  private static @Nullable Penetration outOf(
      Shape convex, Composite fixed, double margin, @Nullable Penetration best) {
    return fixed.encloses(convex.x(), convex.y())
        ? fromInside(convex, fixed)
        : DeepestPiece.of(convex, fixed, margin, best);
  }

  /**
   * An edge has no inside, so for a centre that is in the rings the way out is over the nearest
   * one.
   */
  private static Penetration fromInside(Shape convex, Composite rings) {
    Vec centre = convex.centre();
    Shape edge = requireNonNull(new Distance.NearestPiece(centre, rings, Double.MAX_VALUE).piece);
    Penetration off = Convex.penetration(new Point(centre.x(), centre.y()), edge);
    double graze = Convex.graze(convex, rings);
    if (off.depth() > graze) {
      return Convex.penetration(convex, edge);
    }
    Vec out = off.normal().times(-1);
    if (off.depth() > -graze && edge instanceof Capsule line && line.size() > 0) {
      Vec side = new Vec(line.y1() - line.y2(), line.x2() - line.x1(), 0).unit();
      Vec beside = centre.plus(side, 4 * graze);
      out = rings.encloses(beside.x(), beside.y()) ? side.times(-1) : side;
    }
    return new Penetration(out, Convex.reach(convex, out.times(-1)) - off.depth());
  }

  /** Returns false, so that a search goes on. */
  private static boolean keep(Penetration[] best, @Nullable Penetration way) {
    if (way != null && (best[0] == null || way.depth() > best[0].depth())) {
      best[0] = way;
    }
    return false;
  }

  private static @Nullable Penetration reversed(@Nullable Penetration way) {
    return way == null ? null : way.reversed();
  }
}
