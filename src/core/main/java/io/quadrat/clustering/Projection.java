package io.quadrat.clustering;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.plane.Point;
import io.quadrat.index.collider.Colliders;

/**
 * Maps a world onto the unit square, from its top left: by Web Mercator, or a planar world by its
 * bounds.
 */
public record Projection(boolean geographic, Rect bounds) {

  public Point onMap(Point position) {
    return new Point(x(position.x()), y(position.y()));
  }

  public Rect onMap(Rect box) {
    return new Rect(x(box.minX()), y(box.maxY()), x(box.maxX()), y(box.minY()));
  }

  Points onMap(Colliders all) {
    Points points = new Points(all.ids(), 2, new double[2 * all.size()], new double[all.size()]);
    for (int row = 0; row < all.size(); row++) {
      points.coordinates()[2 * row] = x(all.x(row));
      points.coordinates()[2 * row + 1] = y(all.y(row));
      points.weights()[row] = all.attributes(row).weight();
    }
    return points;
  }

  /** Where a cluster's centroid lies. Rounding must not take it out of its members' bounds. */
  Point inWorld(Point centroid, Rect members) {
    double x = worldX(centroid.x());
    Rect side =
        members.width() >= 0
            ? members
            : x > members.x()
                ? new Rect(members.minX(), members.minY(), 180, members.maxY())
                : new Rect(-180, members.minY(), members.maxX(), members.maxY());
    return Point.nearestIn(side, x, worldY(centroid.y()));
  }

  /** The map's top and bottom edges stand for all that is nearer to the poles. */
  public Rect inWorld(Rect box) {
    return new Rect(
        worldX(box.minX()),
        geographic && box.maxY() >= 1 ? -90 : worldY(box.maxY()),
        worldX(box.maxX()),
        geographic && box.minY() <= 0 ? 90 : worldY(box.minY()));
  }

  private double x(double x) {
    return geographic ? x / 360 + 0.5 : (x - bounds.minX()) / side();
  }

  private double y(double y) {
    if (!geographic) {
      return (bounds.maxY() - y) / side();
    }
    double sin = Math.sin(Math.toRadians(y));
    return Math.max(0, Math.min(1, 0.5 - Math.log((1 + sin) / (1 - sin)) / (4 * Math.PI)));
  }

  private double worldX(double x) {
    return geographic ? (x - 0.5) * 360 : bounds.minX() + x * side();
  }

  private double worldY(double y) {
    return geographic
        ? Math.toDegrees(Math.atan(Math.sinh(Math.PI * (1 - 2 * y))))
        : bounds.maxY() - y * side();
  }

  private double side() {
    return Math.max(bounds.width(), bounds.height());
  }
}
