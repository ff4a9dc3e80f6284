package io.quadrat.testing;

import com.typesafe.config.ConfigFactory;
import io.quadrat.grid.core.Limits;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.v1.Shape;

/** The API's shapes as the model's, for tests below the API. */
public final class Models {
  public static final Limits LIMITS = Limits.from(ConfigFactory.load("quadrat.conf"));

  private Models() {}

  public static io.quadrat.geometry.Shape of(Shape shape) {
    return new ShapeReader(false, 2, LIMITS).shape(shape);
  }
}
