package io.quadrat.geometry.query;

import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.globe.Zone;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Figure;
import org.jspecify.annotations.Nullable;

/** Between a figure and its shape, which is a composite, or on the globe a zone around one. */
public final class Figures {
  private Figures() {}

  /** As it was put. */
  public static Shape shapeOf(Figure figure) {
    return shapeOf(figure, Pose.of(figure.pivot()));
  }

  public static Shape shapeOf(Figure figure, Pose pose) {
    Composite composite = new Composite(figure, pose);
    return figure.isOnGlobe() ? new Zone(composite) : composite;
  }

  /** Null unless the shape is made of pieces. Only such a shape may miss its own centre. */
  public static @Nullable Composite compositeOf(@Nullable Shape shape) {
    return shape instanceof Composite composite
        ? composite
        : shape instanceof Zone zone ? zone.composite() : null;
  }
}
