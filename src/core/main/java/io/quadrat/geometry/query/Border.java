package io.quadrat.geometry.query;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.Convex;
import it.unimi.dsi.fastutil.doubles.DoubleAVLTreeSet;
import it.unimi.dsi.fastutil.doubles.DoubleSortedSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * A stretch of a flat piece's border: a segment, or with a radius a whole circle around its start.
 * A place on it is a share, from 0 to 1.
 */
record Border(Vec start, Vec along, double radius) {
  /** At least one. They hold the border of a convex shape, and all lie in that shape. */
  static List<Border> of(Shape piece) {
    List<Vec> corners = Convex.corners(piece);
    double radius = Convex.radius(piece);
    List<Border> borders = new ArrayList<>();
    for (int i = 0; i < corners.size(); i++) {
      Vec along = corners.get((i + 1) % corners.size()).minus(corners.get(i));
      if (radius > 0) {
        borders.add(new Border(corners.get(i), Vec.ZERO, radius));
      }
      if (radius > 0 ? along.length() > 0 : i == 0 || corners.size() > 2) {
        borders.add(new Border(corners.get(i).plus(along.cross(Vec.Z).unit(), radius), along, 0));
      }
    }
    return borders;
  }

  Vec point(double share) {
    return radius > 0 ? start.plus(normal(share), radius) : start.plus(along, share);
  }

  Vec normal(double share) {
    return radius > 0
        ? new Vec(Math.cos(2 * Math.PI * share), Math.sin(2 * Math.PI * share), 0)
        : along.cross(Vec.Z).unit();
  }

  /**
   * A place on each stretch that the others leave uncrossed. Cuts that are not needed do no harm.
   */
  DoubleStream middles(List<Border> others) {
    DoubleSortedSet shares = new DoubleAVLTreeSet(new double[] {0, 1});
    for (Border other : others) {
      for (Vec crossing : crossings(other)) {
        double share = shareOf(crossing);
        if (share > 0 && share < 1) {
          shares.add(share);
        }
      }
    }
    double[] middles = shares.toDoubleArray();
    for (int i = 1; i < middles.length; i++) {
      middles[i - 1] = (middles[i - 1] + middles[i]) / 2;
    }
    return Arrays.stream(middles, 0, middles.length - 1);
  }

  private double shareOf(Vec point) {
    Vec from = point.minus(start);
    return radius > 0
        ? (Math.atan2(from.y(), from.x()) / (2 * Math.PI) + 1) % 1
        : from.dot(along) / along.dot(along);
  }

  /** Where their lines or circles cross, and the ends of a segment. Some may be NaN. */
  private List<Vec> crossings(Border other) {
    Vec between = other.start.minus(start);
    if (radius > 0 && other.radius > 0) {
      double toChord =
          (between.dot(between) + radius * radius - other.radius * other.radius)
              / (2 * between.length());
      return new Border(start.plus(between.unit(), toChord), between.cross(Vec.Z), 0)
          .onCircle(this);
    }
    if (radius > 0 || other.radius > 0) {
      return radius > 0 ? other.onCircle(this) : onCircle(other);
    }
    return List.of(
        point(between.cross(other.along).z() / along.cross(other.along).z()),
        other.start,
        other.point(1));
  }

  private List<Vec> onCircle(Border circle) {
    Vec nearest = point(shareOf(circle.start));
    double off = nearest.minus(circle.start).length();
    double half = Math.sqrt(circle.radius * circle.radius - off * off);
    return List.of(nearest.plus(along.unit(), half), nearest.plus(along.unit(), -half));
  }
}
