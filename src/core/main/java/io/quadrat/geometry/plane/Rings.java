package io.quadrat.geometry.plane;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Vec;
import java.util.Arrays;

/**
 * What a ring of x0, y0, x1, y1, ... is, as people write it: closed or not, with repeats and
 * rounding.
 */
public final class Rings {
  /** How far, in radians, a corner may bend inward and still count as straight. */
  private static final double STRAIGHT = 1e-9;

  private Rings() {}

  /**
   * The mean of the vertices. One that repeats its neighbour, as a closing one does, counts once.
   */
  public static Vec centre(double[] xy) {
    return mean(distinct(xy));
  }

  /** The mean of all the vertices. */
  public static Vec mean(double[] xy) {
    double x = 0;
    double y = 0;
    for (int i = 0; i < xy.length; i += 2) {
      x += xy[i];
      y += xy[i + 1];
    }
    return new Vec(x / (xy.length / 2.0), y / (xy.length / 2.0), 0);
  }

  public static Rect bounds(double[] xy) {
    double minX = xy[0];
    double minY = xy[1];
    double maxX = minX;
    double maxY = minY;
    for (int i = 2; i < xy.length; i += 2) {
      minX = Math.min(minX, xy[i]);
      maxX = Math.max(maxX, xy[i]);
      minY = Math.min(minY, xy[i + 1]);
      maxY = Math.max(maxY, xy[i + 1]);
    }
    return new Rect(minX, minY, maxX, maxY);
  }

  /** Positive if it runs counter-clockwise. */
  public static double area(double[] xy) {
    double twice = 0;
    for (int i = 2; i + 2 < xy.length; i += 2) {
      twice += (xy[i] - xy[0]) * (xy[i + 3] - xy[1]) - (xy[i + 2] - xy[0]) * (xy[i + 1] - xy[1]);
    }
    return twice / 2;
  }

  /** Whether every corner bends the same way, up to rounding, and the ring goes round once. */
  public static boolean isConvex(double[] given) {
    double[] xy = distinct(given);
    double rounding = 2 * Math.ulp(bounds(xy).magnitude());
    boolean left = false;
    boolean right = false;
    double total = 0;
    for (int i = 0; xy.length > 4 && i < xy.length; i += 2) {
      int before = (i + xy.length - 2) % xy.length;
      int after = (i + 2) % xy.length;
      Vec in = new Vec(xy[i] - xy[before], xy[i + 1] - xy[before + 1], 0);
      Vec out = new Vec(xy[after] - xy[i], xy[after + 1] - xy[i + 1], 0);
      double turn = Math.atan2(in.unit().cross(out.unit()).z(), in.unit().dot(out.unit()));
      double doubt = STRAIGHT + rounding / in.length() + rounding / out.length();
      // A flat ring turns right round, which is neither left nor right.
      boolean reverses = Math.abs(turn) > Math.PI - doubt;
      left |= turn > doubt && !reverses;
      right |= turn < -doubt && !reverses;
      total += Math.max(0, Math.abs(turn) - doubt);
    }
    return !(left && right) && total < 2 * Math.PI + 1e-6;
  }

  private static double[] distinct(double[] xy) {
    Rect bounds = bounds(xy);
    double rounding = 4 * Math.ulp(bounds.magnitude()) + 1e-13 * bounds.size();
    double[] kept = xy.clone();
    int size = 2;
    for (int i = 2; i < xy.length; i += 2) {
      if (Math.abs(xy[i] - kept[size - 2]) + Math.abs(xy[i + 1] - kept[size - 1]) > rounding) {
        kept[size++] = xy[i];
        kept[size++] = xy[i + 1];
      }
    }
    while (size > 2
        && Math.abs(xy[0] - kept[size - 2]) + Math.abs(xy[1] - kept[size - 1]) <= rounding) {
      size -= 2;
    }
    return size == xy.length ? xy : Arrays.copyOf(kept, size);
  }
}
