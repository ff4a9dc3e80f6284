package io.quadrat.geometry.solid;

import io.quadrat.geometry.Corridor;
import io.quadrat.geometry.Entry;
import io.quadrat.geometry.Vec;
import org.jspecify.annotations.Nullable;

/**
 * A convex solid that moves toward another. Their distance is convex along the way, so Newton's
 * steps on it never pass the first touch, and reach it exactly where flat faces meet.
 */
public record SolidCast(Solid shape, Vec motion) {
  private static final int MOST_STEPS = 64;

  /** Null unless they touch. It may also be null if that is after a share of the motion. */
  public @Nullable Entry enter(Solid other, double latest) {
    if (shape instanceof Ball && other instanceof Ball) {
      return betweenBalls(other, latest);
    }
    boolean ray = shape instanceof Ball && shape.radius() == 0;
    if (ray && other instanceof Cuboid cuboid) {
      return cuboid.pierce(shape.centre(), motion, Solid.rounding(shape, other));
    }
    if (ray && other instanceof Hull hull && motion.length() > 0) {
      return pierce(hull, latest);
    }
    if (other instanceof Hull hull
        && hull.isBeside(
            new Corridor(shape, motion)
                .lanes(1e3 * Solid.rounding(shape, other) + 1e-12 * motion.length()))) {
      return null;
    }
    if (other instanceof Triangle triangle) {
      return ray
          ? pierce(triangle, latest)
          : triangle.isClearOf(shape, motion) ? null : advance(other, latest);
    }
    return advance(other, latest);
  }

  /** Where they touch. If they overlap, the deepest point of the one that moves. */
  public Vec point(Solid other, Entry entry) {
    Vec offset = motion.times(entry.time());
    Vec normal = entry.normal();
    if (shape instanceof Ball) {
      return shape.centre().plus(offset).plus(normal, -shape.radius());
    }
    // Lifted off a little, the cores have nearest points.
    double depth = entry.time() > 0 ? 0 : Math.max(0, SolidTouch.penetration(shape, other).depth());
    double rounding = Solid.rounding(shape, other);
    Gjk pair = new Gjk(shape, offset.plus(normal, depth + 1e4 * rounding), other, rounding);
    pair.run(Double.MAX_VALUE);
    return pair.witness().plus(normal, other.radius() - depth);
  }

  /**
   * From the point where they come closest, which keeps the digits of a long way to a small ball.
   */
  private @Nullable Entry betweenBalls(Solid other, double latest) {
    Vec apart = other.centre().minus(shape.centre());
    double radius = shape.radius() + other.radius();
    double squared = motion.dot(motion);
    double closest = apart.dot(motion) / squared;
    Vec aside = apart.plus(motion, -closest);
    double inside = radius * radius - aside.dot(aside);
    double doubt = 1e-9 * (radius + shape.magnitude() + other.magnitude());
    if (inside < -doubt * (2 * radius + doubt)) {
      return null;
    }
    double before = Math.sqrt(inside / squared);
    double time = closest - before;
    // Where rounding could decide, it does so as for all other solids.
    return inside > doubt * radius
            && time * motion.length() > doubt
            && Math.abs(1 - time) * motion.length() > doubt
        ? (time < 1
            ? new Entry(time, aside.plus(motion, before).unit().times(-1).plus(Vec.ZERO))
            : null)
        : advance(other, latest);
  }

  private @Nullable Entry advance(Solid other, double latest) {
    double rounding = Solid.rounding(shape, other);
    double radius = shape.radius() + other.radius();
    double time = 0;
    Vec normal = Vec.ZERO;
    for (int step = 0; step < MOST_STEPS; step++) {
      Vec between =
          SolidTouch.between(shape, motion.times(time), other, rounding, Double.MAX_VALUE);
      double distance = between.length();
      if (distance - radius <= rounding * (step == 0 ? 1 : 4)) {
        return step == 0
            ? Entry.AT_START
            : new Entry(time, distance > 1e6 * rounding ? between.times(-1 / distance) : normal);
      }
      double closing = motion.dot(between) / distance;
      if (closing <= 0 || distance - radius - rounding > closing * (latest - time)) {
        return null;
      }
      time = Math.min(latest, time + (distance - radius) / closing);
      normal = step == 0 || distance > 1e6 * rounding ? between.times(-1 / distance) : normal;
    }
    return new Entry(time, normal);
  }

  private @Nullable Entry pierce(Hull hull, double latest) {
    HullShadow shadow =
        new HullShadow(hull, shape.centre(), motion.unit(), Solid.rounding(shape, hull));
    if (shadow.isMissed()) {
      return null;
    }
    Triangle entrance = shadow.entrance();
    return entrance == null ? advance(hull, latest) : pierce(entrance, latest);
  }

  /**
   * A ray passes inside all three edges. Each gives way by its rounding, so none slips between
   * triangles.
   */
  private @Nullable Entry pierce(Triangle triangle, double latest) {
    Vec from = shape.centre();
    Vec a = triangle.a.minus(from);
    Vec ab = triangle.b.minus(triangle.a);
    Vec ac = triangle.c.minus(triangle.a);
    Vec normal = ab.cross(ac);
    Vec side = a.cross(motion);
    double whole = normal.dot(motion);
    double u = ac.dot(side) * Math.signum(whole);
    double v = -ab.dot(side) * Math.signum(whole);
    double rounding = 1e-15 * (from.sum() + a.sum() + ab.sum() + ac.sum());
    double doubt = rounding * motion.sum() * (ab.sum() + ac.sum());
    if (Math.abs(whole) <= 1e6 * doubt) {
      // It runs along the triangle, or that has no area.
      return advance(triangle, latest);
    }
    if (u < -doubt || v < -doubt || u + v > Math.abs(whole) + doubt) {
      return null;
    }
    double time = normal.dot(a) / whole;
    double slack = rounding * normal.sum() / Math.abs(whole);
    if (time < -slack || time > latest + slack) {
      return null;
    }
    return time <= slack
        ? Entry.AT_START
        : new Entry(Math.min(time, 1), normal.unit().times(-Math.signum(whole)));
  }
}
