package io.quadrat.geometry.plane;

import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A convex polygon in either winding. It keeps the vertices that it was made with and derives each
 * pose from them, so that rounding does not deform it over many moves. Callers must not change the
 * arrays.
 */
public final class Polygon implements Flat {
  /** One with more vertices is a shape of many parts, even if it is convex. */
  public static final int MOST_VERTICES = 256;

  private final double[] original;
  private final double[] xy;
  private final double x;
  private final double y;
  private final double angle;
  private final Rect bounds;
  private final Vec pivot;
  private final boolean onPlainMean;

  /** Takes x0, y0, x1, y1, ... */
  public Polygon(double... xy) {
    this(xy, Rings.centre(xy));
  }

  private Polygon(double[] xy, Vec centre) {
    this(xy, centre, centre.equals(Rings.mean(xy)), centre.x(), centre.y(), 0);
  }

  private Polygon(
      double[] original, Vec pivot, boolean onPlainMean, double x, double y, double angle) {
    this.original = original;
    this.pivot = pivot;
    this.onPlainMean = onPlainMean;
    this.x = x;
    this.y = y;
    this.angle = angle;
    xy = pose();
    bounds = Rings.bounds(xy);
  }

  /**
   * The original vertices, turned about their centre, which is then put at (x, y).
   *
   * @param onPlainMean whether repeated vertices count toward that centre, as in storage format 1.
   *     Such a polygon lies as it was stored until it next moves.
   */
  public static Polygon posed(
      double[] original, boolean onPlainMean, double x, double y, double angle) {
    return new Polygon(
        original,
        onPlainMean ? Rings.mean(original) : Rings.centre(original),
        onPlainMean,
        x,
        y,
        angle);
  }

  /** The convex hull of some points. It may have no area. */
  public static Polygon around(List<Vec> points) {
    Outline all = new Outline();
    all.begin(0);
    points.forEach(point -> all.add(point.x(), point.y()));
    return new Polygon(
        MinkowskiDifference.hull(all, 1).stream().flatMapToDouble(Arrays::stream).toArray());
  }

  @Override
  public Polygon posed(Pose pose) {
    return new Polygon(pose.apply(xy, 2));
  }

  public double[] xy() {
    return xy;
  }

  public double[] original() {
    return original;
  }

  public boolean isOnPlainMean() {
    return onPlainMean;
  }

  @Override
  public double angle() {
    return angle;
  }

  public double area() {
    return Math.abs(Rings.area(xy));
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
  public Polygon movedTo(double toX, double toY, double toZ) {
    Vec centre = onPlainMean ? Rings.centre(original) : pivot;
    return new Polygon(original, centre, onPlainMean && centre.equals(pivot), toX, toY, angle);
  }

  @Override
  public Polygon shifted(Vec by) {
    return new Polygon(original, pivot, onPlainMean, x + by.x(), y + by.y(), angle);
  }

  @Override
  public Polygon turnedTo(double radians) {
    return new Polygon(original, pivot, onPlainMean, x, y, radians);
  }

  void trace(Outline outline) {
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

  private double[] pose() {
    if (x == pivot.x() && y == pivot.y() && angle == 0) {
      return original;
    }
    double cos = Math.cos(angle);
    double sin = Math.sin(angle);
    double[] posed = new double[original.length];
    for (int i = 0; i < posed.length; i += 2) {
      double dx = original[i] - pivot.x();
      double dy = original[i + 1] - pivot.y();
      posed[i] = x + (dx * cos - dy * sin);
      posed[i + 1] = y + (dx * sin + dy * cos);
    }
    return posed;
  }
}
