package io.quadrat.geometry;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.IntToDoubleFunction;

/** A rectangle along the axes. */
public record Rect(double minX, double minY, double maxX, double maxY) implements Shape {
  public static final Rect EVERYWHERE =
      new Rect(-Double.MAX_VALUE, -Double.MAX_VALUE, Double.MAX_VALUE, Double.MAX_VALUE);

  /** The smallest rect around some numbered points. */
  public static Rect around(int[] points, IntToDoubleFunction x, IntToDoubleFunction y) {
    DoubleSummaryStatistics xs = Arrays.stream(points).mapToDouble(x).summaryStatistics();
    DoubleSummaryStatistics ys = Arrays.stream(points).mapToDouble(y).summaryStatistics();
    return new Rect(xs.getMin(), ys.getMin(), xs.getMax(), ys.getMax());
  }

  @Override
  public ShapeKind kind() {
    return ShapeKind.RECT;
  }

  @Override
  public double x() {
    return (minX + maxX) / 2;
  }

  @Override
  public double y() {
    return (minY + maxY) / 2;
  }

  public double width() {
    return maxX - minX;
  }

  public double height() {
    return maxY - minY;
  }

  @Override
  public Rect bounds() {
    return this;
  }

  @Override
  public Rect movedTo(double x, double y, double z) {
    if (x == x() && y == y()) {
      return this;
    }
    double halfWidth = width() / 2;
    double halfHeight = height() / 2;
    return new Rect(x - halfWidth, y - halfHeight, x + halfWidth, y + halfHeight);
  }

  @Override
  public boolean holds(double x, double y) {
    return x >= minX && x <= maxX && y >= minY && y <= maxY;
  }

  /** Whether this touches the bounding box of a shape. */
  public boolean overlaps(Shape other) {
    return minX <= Bounds.maxX(other)
        && Bounds.minX(other) <= maxX
        && minY <= Bounds.maxY(other)
        && Bounds.minY(other) <= maxY;
  }

  /** Whether all of a shape is inside. */
  public boolean covers(Shape other) {
    return minX <= Bounds.minX(other)
        && Bounds.maxX(other) <= maxX
        && minY <= Bounds.minY(other)
        && Bounds.maxY(other) <= maxY;
  }

  /** The smallest rect around this and a shape. */
  public Rect union(Shape other) {
    return new Rect(
        Math.min(minX, Bounds.minX(other)),
        Math.min(minY, Bounds.minY(other)),
        Math.max(maxX, Bounds.maxX(other)),
        Math.max(maxY, Bounds.maxY(other)));
  }

  public Rect grown(double margin) {
    return new Rect(minX - margin, minY - margin, maxX + margin, maxY + margin);
  }

  /** It cannot turn, so for a pose that does, take the same rectangle as an oriented box. */
  @Override
  public Rect posed(Pose pose) {
    checkArgument(!pose.isTurned());
    Vec low = pose.apply(minX, minY, 0);
    Vec high = pose.apply(maxX, maxY, 0);
    return new Rect(low.x(), low.y(), high.x(), high.y());
  }

  @Override
  public Cover cover(Rect box) {
    return Cover.of(overlaps(box), covers(box));
  }
}
