package io.quadrat.geometry.globe;

import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Ellipse;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.parts.Chain;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A circle on the sphere. Two flat estimates bracket the haversine, so that only a point very near
 * the rim costs any trigonometry.
 */
public final class Cap extends GeoShape {
  /** Covers the rounding in the estimates. */
  private static final double MARGIN = 1e-9;

  private final double x;
  private final double y;
  private final double radius;
  private final List<Rect> boxes;
  private final double mostSqueeze;
  private final double leastSqueeze;
  private final double surelyIn;
  private final double surelyOut;

  public Cap(double x, double y, double radius) {
    this.x = x;
    this.y = y;
    this.radius = radius;
    double angle = Math.min(Math.PI, radius / Sphere.RADIUS);
    // A point needs no estimates, and most questions among zones are points.
    double cos = radius == 0 ? 0 : Sphere.cos(y);
    double north = Math.toDegrees(angle) * (1 + MARGIN) + 1e-12;
    double east = Math.abs(y) + north >= 90 ? 180 : radius == 0 ? north : halfSpan(angle, cos);
    boxes =
        east >= 180
            ? Sphere.boxes(-180, y - north, 180, y + north)
            : Sphere.boxes(x - east, y - north, x + east, y + north);

    // The cosine of the latitude changes no faster than the latitude itself.
    mostSqueeze = cos * Math.max(0, cos - angle);
    leastSqueeze = cos * Math.min(1, cos + angle);
    double chord = radius == 0 ? 0 : Math.toDegrees(2 * Math.sin(angle / 2));
    surelyIn = chord * chord * (1 - MARGIN);
    // Within the boxes, sin(t)^2 >= t^2 (1 - t^2 / 3) for each half angle t.
    double widest = Math.toRadians(Math.max(east, north)) / 2;
    surelyOut =
        widest > 1
            ? Double.POSITIVE_INFINITY
            : chord * chord * (1 + MARGIN) / (1 - widest * widest / 3);
  }

  /** At least the degrees of longitude from the centre to the cap's side. */
  private static double halfSpan(double angle, double cos) {
    double sine = angle / cos;
    double radians =
        sine < 0.1
            ? sine * (1 + sine * sine)
            : Math.asin(Math.min(1, Math.sin(angle) / cos * (1 + MARGIN)));
    return Math.toDegrees(radians) * (1 + MARGIN) + 1e-12;
  }

  @Override
  public double x() {
    return x;
  }

  @Override
  public double y() {
    return y;
  }

  public double radius() {
    return radius;
  }

  @Override
  public List<Rect> boxes() {
    return boxes;
  }

  @Override
  public boolean holds(double longitude, double latitude) {
    double east = Sphere.wrap(longitude - x);
    double north = latitude - y;
    return north * north + leastSqueeze * east * east < surelyIn
        || (north * north + mostSqueeze * east * east <= surelyOut
            && Sphere.distance(x, y, longitude, latitude) <= radius);
  }

  @Override
  public @Nullable Ellipse ellipse() {
    return boxes.size() > 1
            || boxes.get(0).width() >= 180
            || !(mostSqueeze > 0)
            || surelyOut == Double.POSITIVE_INFINITY
        ? null
        : new Ellipse(x, y, mostSqueeze, surelyIn * mostSqueeze / leastSqueeze, surelyOut);
  }

  @Override
  public Cover cover(Rect box) {
    if (!overlaps(box)) {
      return Cover.NONE;
    }
    if (leastDistance(box) > radius) {
      return Cover.NONE;
    }
    // What is farthest from the centre is nearest to the opposite point.
    double opposite =
        Sphere.leastDistance(
            x > 0 ? x - 180 : x + 180, -y, box.minX(), box.minY(), box.maxX(), box.maxY());
    return Cover.of(true, Math.PI * Sphere.RADIUS - opposite + 1 < radius);
  }

  @Override
  public String toString() {
    return "Cap[" + x + ", " + y + ", " + radius + "]";
  }

  @Override
  public ShapeKind kind() {
    return ShapeKind.CIRCLE;
  }

  @Override
  public Cap movedTo(double toX, double toY, double z) {
    return new Cap(toX, Math.max(-90, Math.min(90, toY)), radius);
  }

  @Override
  public double metresFrom(double longitude, double latitude, double bound) {
    return Math.max(0, Sphere.distance(x, y, longitude, latitude) - radius);
  }

  @Override
  boolean isWithin(Cap other) {
    return Sphere.distance(x, y, other.x, other.y) <= radius + other.radius;
  }

  @Override
  public Zone zone() {
    return Zone.of(
        ShapeKind.CIRCLE, Chain.of(Chain.Form.CIRCLE, new double[] {x, y}, radius, true));
  }

  @Override
  boolean touchesSpan(Rect span) {
    return Sphere.distance(x, y, span) <= radius;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Cap cap && x == cap.x && y == cap.y && radius == cap.radius;
  }

  @Override
  public int hashCode() {
    return Objects.hash(x, y, radius);
  }
}
