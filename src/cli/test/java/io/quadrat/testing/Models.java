package io.quadrat.testing;

import io.quadrat.server.convert.ShapeReader;
import io.quadrat.v1.Shape;

/** The API's shapes as the model's, for tests below the API. */
public final class Models {
  private Models() {}

  public static io.quadrat.geometry.Shape of(Shape shape) {
    return of(shape, 2);
  }

  public static io.quadrat.geometry.Shape of(Shape shape, int dimensions) {
    return new ShapeReader(false, dimensions, Defaults.LIMITS).shape(shape);
  }
}
