package io.quadrat.geometry;

import java.util.List;

/** A span of longitudes and latitudes, from west eastward to east. */
public record GeoRect(List<Rect> boxes) implements GeoRegion {
  /** Wraps the longitudes and clamps the latitudes. */
  public static GeoRect of(double west, double south, double east, double north) {
    return new GeoRect(Sphere.boxes(west, south, east, north));
  }

  @Override
  public double x() {
    Rect first = boxes.get(0);
    if (boxes.size() == 1 || first.maxX() < 180) {
      return first.x();
    }
    return Sphere.wrap(first.x() + boxes.get(1).width() / 2);
  }

  @Override
  public double y() {
    return boxes.get(0).y();
  }

  @Override
  public boolean holds(double x, double y) {
    return boxes.get(0).holds(x, y) || (boxes.size() > 1 && boxes.get(1).holds(x, y));
  }

  @Override
  public Cover cover(Rect box) {
    Rect last = boxes.get(boxes.size() - 1);
    return Cover.of(
        boxes.get(0).overlaps(box) || last.overlaps(box),
        boxes.get(0).covers(box) || last.covers(box));
  }
}
