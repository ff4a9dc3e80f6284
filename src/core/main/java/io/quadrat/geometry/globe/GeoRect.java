package io.quadrat.geometry.globe;

import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.parts.Chain;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A span of longitudes and latitudes, from west eastward to east. */
public final class GeoRect extends GeoShape {
  private final List<Rect> boxes;

  /** Takes what {@link Sphere#boxes} gives. */
  public GeoRect(List<Rect> boxes) {
    this.boxes = boxes;
  }

  /** Wraps the longitudes and clamps the latitudes. */
  public static GeoRect of(double west, double south, double east, double north) {
    return new GeoRect(Sphere.boxes(west, south, east, north));
  }

  public double west() {
    return boxes.get(0).minX();
  }

  /** Below the west side if it crosses the antimeridian. */
  public double east() {
    return crosses() ? boxes.get(1).maxX() : boxes.get(0).maxX();
  }

  @Override
  public List<Rect> boxes() {
    return boxes;
  }

  @Override
  public ShapeKind kind() {
    return ShapeKind.RECT;
  }

  @Override
  public double x() {
    return crosses() ? Sphere.wrap(boxes.get(0).x() + boxes.get(1).width() / 2) : boxes.get(0).x();
  }

  @Override
  public double y() {
    return boxes.get(0).y();
  }

  /** It stops at a pole. */
  @Override
  public GeoRect movedTo(double x, double y, double z) {
    double halfWidth = (east() - west() + (crosses() ? 360 : 0)) / 2;
    double halfHeight = boxes.get(0).height() / 2;
    double middle = Math.max(halfHeight - 90, Math.min(90 - halfHeight, y));
    return x == x() && y == y()
        ? this
        : of(x - halfWidth, middle - halfHeight, x + halfWidth, middle + halfHeight);
  }

  @Override
  public boolean holds(double x, double y) {
    return boxes.get(0).holds(x, y) || (boxes.size() > 1 && boxes.get(1).holds(x, y));
  }

  @Override
  public Cover cover(Rect box) {
    return Cover.of(
        overlaps(box), boxes.get(0).covers(box) || boxes.get(boxes.size() - 1).covers(box));
  }

  @Override
  public double metresFrom(double longitude, double latitude, double bound) {
    return Math.min(
        Sphere.distance(longitude, latitude, boxes.get(0)),
        Sphere.distance(longitude, latitude, boxes.get(boxes.size() - 1)));
  }

  /** As a part of a compound. */
  public Chain ring() {
    double east = east() + (crosses() ? 360 : 0);
    return Chain.of(
        Chain.Form.RECT,
        new double[] {west(), minY(), east, minY(), east, maxY(), west(), maxY()},
        0,
        true);
  }

  @Override
  public Zone zone() {
    return Zone.of(ShapeKind.RECT, ring());
  }

  @Override
  boolean touchesSpan(Rect span) {
    return true;
  }

  private boolean crosses() {
    return boxes.size() > 1 && boxes.get(1).width() > 0;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof GeoRect rect && boxes.equals(rect.boxes);
  }

  @Override
  public int hashCode() {
    return boxes.hashCode();
  }

  @Override
  public String toString() {
    return "GeoRect" + boxes;
  }
}
