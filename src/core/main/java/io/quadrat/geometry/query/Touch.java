package io.quadrat.geometry.query;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.globe.GeoShape;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.parts.PartsTouch;

/** Whether any two shapes of one space touch. It is symmetric and thread-safe. */
public final class Touch {
  private Touch() {}

  public static boolean test(Shape a, Shape b) {
    if (a instanceof GeoShape onGlobe) {
      return onGlobe.touches(b);
    }
    if (b instanceof GeoShape onGlobe) {
      return !Bounds.areApart(a, b) && onGlobe.touches(a);
    }
    return (a instanceof Composite || b instanceof Composite)
        ? PartsTouch.test(a, b)
        : Convex.touches(a, b);
  }
}
