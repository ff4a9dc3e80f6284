package io.quadrat.geometry.solid;

import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.FlatTouch;

/**
 * Touches, distances and ways out for convex solids: closed forms for the common pairs, else GJK.
 */
public final class SolidTouch {
  private SolidTouch() {}

  /** For shapes whose shadows' boxes touch. The other may be flat. */
  public static boolean test(Solid solid, Shape other) {
    if (!(other instanceof Solid second)) {
      return shades(solid, other.bounds());
    }
    if (solid instanceof Ball p && second instanceof Ball q) {
      double reach = p.radius() + q.radius();
      return p.squaredGap(q) <= reach * reach;
    }
    if (solid.minZ() > second.maxZ()
        || second.minZ() > solid.maxZ()
        || (second instanceof Triangle triangle && triangle.isClearOf(solid, Vec.ZERO))) {
      return false;
    }
    double rounding = Solid.rounding(solid, second);
    double reach = solid.radius() + second.radius() + rounding;
    // One order for a pair, so that rounding decides alike from either side.
    boolean ordered = solid.x() + solid.y() + solid.z() <= second.x() + second.y() + second.z();
    return between(ordered ? solid : second, Vec.ZERO, ordered ? second : solid, rounding, reach)
            .length()
        <= reach;
  }

  /** From a point to the nearest part of a solid. */
  public static double distance(Vec point, Solid solid) {
    Ball from = Ball.at(point, 0);
    double rounding = Solid.rounding(from, solid);
    double gap =
        between(from, Vec.ZERO, solid, rounding, Double.MAX_VALUE).length() - solid.radius();
    return gap <= rounding ? 0 : gap;
  }

  public static Penetration penetration(Solid moving, Solid fixed) {
    double rounding = Solid.rounding(moving, fixed);
    double radius = moving.radius() + fixed.radius();
    Vec between = between(moving, Vec.ZERO, fixed, rounding, Double.MAX_VALUE);
    // So short a vector has too few digits left for a direction.
    if (between.length() > 1e6 * rounding) {
      return new Penetration(between.unit().times(-1), radius - between.length());
    }
    Gjk pair = new Gjk(moving, Vec.ZERO, fixed, rounding);
    Vec rest = pair.run(Double.MAX_VALUE);
    Penetration cores = Epa.of(pair);
    return rest.length() > rounding && cores.depth() > rounding - rest.length()
        ? new Penetration(rest.unit().times(-1), radius - rest.length())
        : new Penetration(cores.normal(), radius + cores.depth());
  }

  /**
   * The shortest vector from the first core, moved by an offset, to the second. Beyond enough it
   * may be longer.
   */
  static Vec between(Solid moving, Vec offset, Solid fixed, double rounding, double enough) {
    if (isSegment(moving) && isSegment(fixed)) {
      Vec start = startOf(fixed).minus(startOf(moving)).minus(offset);
      Vec a = spanOf(moving);
      Vec b = spanOf(fixed);
      return ClosestPoints.of(a, start, b).between(a, start, b);
    }
    if (moving instanceof Ball && fixed instanceof Cuboid cuboid) {
      return cuboid.outward(moving.centre().minus(fixed.centre()).plus(offset)).times(-1);
    }
    if (moving instanceof Cuboid cuboid && fixed instanceof Ball) {
      return cuboid.outward(fixed.centre().minus(moving.centre()).minus(offset));
    }
    return new Gjk(moving, offset, fixed, rounding).run(enough);
  }

  private static boolean shades(Solid solid, Rect ground) {
    if (solid instanceof Ball ball) {
      return FlatTouch.test(ball.shadow(), ground);
    }
    return ground.covers(solid)
        || test(
            solid,
            new Block(
                Math.max(ground.minX(), solid.minX()),
                Math.max(ground.minY(), solid.minY()),
                solid.minZ(),
                Math.min(ground.maxX(), solid.maxX()),
                Math.min(ground.maxY(), solid.maxY()),
                solid.maxZ()));
  }

  private static boolean isSegment(Solid solid) {
    return solid instanceof Ball || solid instanceof SolidCapsule;
  }

  private static Vec startOf(Solid segment) {
    return segment instanceof SolidCapsule capsule ? capsule.first() : segment.centre();
  }

  private static Vec spanOf(Solid segment) {
    return segment instanceof SolidCapsule capsule
        ? capsule.second().minus(capsule.first())
        : Vec.ZERO;
  }
}
