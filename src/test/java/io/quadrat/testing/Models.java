package io.quadrat.testing;

import com.typesafe.config.ConfigFactory;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.quadrat.grid.core.Accounts;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Meters;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.v1.Shape;

/** The API's shapes as the model's, for tests below the API. */
public final class Models {
  public static final Limits LIMITS = Limits.from(ConfigFactory.load("quadrat.conf"));

  public static final Accounts ACCOUNTS =
      new Accounts(LIMITS, new Meters(new SimpleMeterRegistry()));

  private Models() {}

  /** The default limits, but for some lines of settings. */
  public static Limits limits(String changed) {
    return Limits.from(
        ConfigFactory.parseString(changed)
            .atPath("quadrat.limits")
            .withFallback(ConfigFactory.load("quadrat.conf")));
  }

  public static io.quadrat.geometry.Shape of(Shape shape) {
    return of(shape, 2);
  }

  public static io.quadrat.geometry.Shape of(Shape shape, int dimensions) {
    return new ShapeReader(false, dimensions, LIMITS).shape(shape);
  }
}
