package io.quadrat.geometry;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A convex polygon in either winding. It keeps the vertices that it was made with and derives each
 * pose from them, so that rounding does not deform it over many moves. Callers must not change the
 * arrays.
 */
public final class Polygon implements Shape {
  /** How far, in radians, a corner may bend inward and still count as straight. */
  private static final double STRAIGHT = 1e-9;

  private final double[] original;
  private final double[] xy;
  private final double x;
  private final double y;
  private final double angle;
  private final Rect bounds;

  /** Takes x0, y0, x1, y1, ... */
  public Polygon(double... xy) {
    this(xy, mean(xy, 0), mean(xy, 1), 0);
  }

  /** The original vertices, turned about their mean, which is then put at (x, y). */
  public Polygon(double[] original, double x, double y, double angle) {
    this.original = original;
    this.x = x;
    this.y = y;
    this.angle = angle;
    this.xy = pose(original, x, y, angle);
    this.bounds = boundsOf(xy);
  }

  public double[] xy() {
    return xy;
  }

  public double[] original() {
    return original;
  }

  public double angle() {
    return angle;
  }

  double area() {
    double twice = 0;
    for (int i = 0; i < xy.length; i += 2) {
      int next = (i + 2) % xy.length;
      twice += (xy[i] - x) * (xy[next + 1] - y) - (xy[next] - x) * (xy[i + 1] - y);
    }
    return Math.abs(twice) / 2;
  }

  /** Whether every corner bends the same way, and the outline goes round once. */
  public boolean isConvex() {
    DoubleArrayList headings = new DoubleArrayList();
    for (int i = 0; i < xy.length; i += 2) {
      int next = (i + 2) % xy.length;
      if (xy[next] != xy[i] || xy[next + 1] != xy[i + 1]) {
        headings.add(Math.atan2(xy[next + 1] - xy[i + 1], xy[next] - xy[i]));
      }
    }
    boolean left = false;
    boolean right = false;
    double total = 0;
    for (int i = 0; i < headings.size(); i++) {
      double turn =
          Math.IEEEremainder(
              headings.getDouble((i + 1) % headings.size()) - headings.getDouble(i), 2 * Math.PI);
      // A flat polygon turns right round, which is neither left nor right.
      boolean reverses = Math.abs(turn) > Math.PI - STRAIGHT;
      left |= turn > STRAIGHT && !reverses;
      right |= turn < -STRAIGHT && !reverses;
      total += Math.abs(turn);
    }
    return !(left && right) && total < 2 * Math.PI + 1e-6;
  }

  @Override
  public ShapeKind kind() {
    return ShapeKind.POLYGON;
  }

  @Override
  public double x() {
    return x;
  }

  @Override
  public double y() {
    return y;
  }

  @Override
  public double minX() {
    return bounds.minX();
  }

  @Override
  public double minY() {
    return bounds.minY();
  }

  @Override
  public double maxX() {
    return bounds.maxX();
  }

  @Override
  public double maxY() {
    return bounds.maxY();
  }

  @Override
  public Polygon movedTo(double toX, double toY) {
    return new Polygon(original, toX, toY, angle);
  }

  @Override
  public Polygon turnedTo(double radians) {
    return new Polygon(original, x, y, radians);
  }

  @Override
  public void trace(Outline outline) {
    outline.begin(0);
    for (int i = 0; i < xy.length; i += 2) {
      outline.add(xy[i], xy[i + 1]);
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Polygon polygon && Arrays.equals(xy, polygon.xy);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(xy);
  }

  @Override
  public String toString() {
    return "Polygon" + Arrays.toString(xy);
  }

  private static double[] pose(double[] original, double x, double y, double angle) {
    double fromX = mean(original, 0);
    double fromY = mean(original, 1);
    if (x == fromX && y == fromY && angle == 0) {
      return original;
    }
    double cos = Math.cos(angle);
    double sin = Math.sin(angle);
    double[] xy = new double[original.length];
    for (int i = 0; i < xy.length; i += 2) {
      double dx = original[i] - fromX;
      double dy = original[i + 1] - fromY;
      xy[i] = x + (dx * cos - dy * sin);
      xy[i + 1] = y + (dx * sin + dy * cos);
    }
    return xy;
  }

  private static double mean(double[] xy, int axis) {
    double sum = 0;
    for (int i = axis; i < xy.length; i += 2) {
      sum += xy[i];
    }
    return sum / (xy.length / 2.0);
  }

  static Rect boundsOf(double[] xy) {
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
}
