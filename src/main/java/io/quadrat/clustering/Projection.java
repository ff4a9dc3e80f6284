package io.quadrat.clustering;

import io.quadrat.geometry.Rect;

/**
 * Maps a world onto the unit square, from its top left: by Web Mercator, or a planar world by its
 * bounds.
 */
public record Projection(boolean geographic, Rect bounds) {
  public double x(double x) {
    return geographic ? x / 360 + 0.5 : (x - bounds.minX()) / side();
  }

  public double y(double y) {
    if (!geographic) {
      return (bounds.maxY() - y) / side();
    }
    double sin = Math.sin(Math.toRadians(y));
    return Math.max(0, Math.min(1, 0.5 - Math.log((1 + sin) / (1 - sin)) / (4 * Math.PI)));
  }

  double worldX(double x) {
    return geographic ? (x - 0.5) * 360 : bounds.minX() + x * side();
  }

  double worldY(double y) {
    return geographic
        ? Math.toDegrees(Math.atan(Math.sinh(Math.PI * (1 - 2 * y))))
        : bounds.maxY() - y * side();
  }

  private double side() {
    return Math.max(bounds.width(), bounds.height());
  }
}
