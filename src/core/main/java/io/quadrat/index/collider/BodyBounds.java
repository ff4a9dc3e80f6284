package io.quadrat.index.collider;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.plane.Circle;

/**
 * The bounding box of a row's body, for inner loops. Most bodies are circles, and a call on a known
 * class costs nothing, while one through {@link Shape} is looked up each time.
 */
public final class BodyBounds {
  private BodyBounds() {}

  public static double minX(Shape body) {
    return body instanceof Circle circle ? circle.minX() : Bounds.minX(body);
  }

  public static double minY(Shape body) {
    return body instanceof Circle circle ? circle.minY() : Bounds.minY(body);
  }

  public static double minZ(Shape body) {
    return body instanceof Circle circle ? circle.minZ() : Bounds.minZ(body);
  }

  public static double maxX(Shape body) {
    return body instanceof Circle circle ? circle.maxX() : Bounds.maxX(body);
  }

  public static double maxY(Shape body) {
    return body instanceof Circle circle ? circle.maxY() : Bounds.maxY(body);
  }

  public static double maxZ(Shape body) {
    return body instanceof Circle circle ? circle.maxZ() : Bounds.maxZ(body);
  }

  public static boolean isSolid(Shape body) {
    return !(body instanceof Circle) && body.isSolid();
  }

  public static Rect of(Shape body) {
    return new Rect(minX(body), minY(body), maxX(body), maxY(body));
  }

  static boolean overlaps(Shape body, Rect box) {
    return box.minX() <= maxX(body)
        && minX(body) <= box.maxX()
        && box.minY() <= maxY(body)
        && minY(body) <= box.maxY();
  }

  static boolean isInside(Shape body, Rect box) {
    return box.minX() < minX(body)
        && maxX(body) < box.maxX()
        && box.minY() < minY(body)
        && maxY(body) < box.maxY();
  }
}
