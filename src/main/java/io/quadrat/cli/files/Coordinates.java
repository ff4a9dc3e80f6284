package io.quadrat.cli.files;

import io.quadrat.cli.files.crs.Crs;
import io.quadrat.client.Shapes;
import io.quadrat.grid.core.Refusal;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.v1.Shape;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Brings features from a file's coordinates into a world's. */
final class Coordinates {
  private static final String METRES =
      "--crs names their projection, such as EPSG:3857, and --crs none makes a planar world";

  private final LoadOptions options;
  private final ShapeReader world;
  private final Consumer<String> notes;
  private final Map<String, Crs> projections = new HashMap<>();

  Coordinates(LoadOptions options, ShapeReader world, Consumer<String> notes) {
    this.options = options;
    this.world = world;
    this.notes = notes;
    if (options.projection() != null && !world.geographic()) {
      throw Refusal.invalid("--crs converts to longitude and latitude, and the world is planar");
    }
  }

  /** Whether a new world for this file is geographic. */
  static boolean belongOnGlobe(Format format, LoadOptions options, Consumer<String> notes)
      throws IOException {
    if (options.crs != null || options.geographic || format.units() != Format.Units.UNKNOWN) {
      return options.crs != null
          ? options.projection() != null
          : options.geographic || format.units() == Format.Units.DEGREES;
    }
    long[] lead = {0};
    format.read(
        (where, reader) -> {
          try {
            Feature feature = reader.get();
            lead[0] +=
                feature.shape == null
                    ? 0
                    : feature.crs == null && areNoDegrees(feature.shape) ? -1 : 1;
          } catch (IllegalArgumentException e) {
            // The check names it.
          }
        });
    if (lead[0] < 0) {
      notes.accept(
          "The coordinates are not degrees and name no projection, so the world is planar; --crs converts them.");
    }
    return lead[0] >= 0;
  }

  /** Also those from 0 to 360 are degrees. */
  static boolean areNoDegrees(Shape shape) {
    return Vertices.reach(shape) > 360;
  }

  /** Why a geographic world may have refused a shape, or nothing. */
  static String hint(Shape shape) {

    double x = Math.abs(shape.getPoint().getX());
    double y = Math.abs(shape.getPoint().getY());
    if (y > 90 && y <= 180 && x <= 90) {
      return " (latitude and longitude look swapped; --swap exchanges them)";
    }
    return Vertices.reach(shape) > 180 || y > 90
        ? " (if the coordinates are not degrees, " + METRES + ")"
        : "";
  }

  Shape of(Feature feature, Shape given) {
    Shape shape = options.swap ? Vertices.changed(given, Coordinates::swapped) : given;
    String declared = options.crs == null ? feature.crs : options.projection();
    if (!world.geographic()) {
      if (declared != null) {
        notes.accept("The world is planar, so the coordinates are not converted.");
      }
      return world.dimensions() == 3 && shape.hasPoint() ? lifted(shape, feature) : shape;
    }
    if (declared != null) {
      shape = converted(shape, projections.computeIfAbsent(declared, this::projection));
    }
    Shape unwrapped = Vertices.unwrapped(shape);
    if (!unwrapped.equals(shape)) {
      notes.accept(
          "An outline whose longitudes jump by more than 180 degrees is read as crossing the antimeridian.");
    }
    return unwrapped;
  }

  private Shape converted(Shape shape, Crs crs) {
    if (crs.isPlain()) {
      return shape;
    }
    if (!crs.isAngular() && Vertices.reach(shape) <= 180) {
      notes.accept(
          "Some coordinates are as small as degrees. If they are degrees, load them with --crs EPSG:4326.");
    }
    return Vertices.changed(shape, crs::toDegrees);
  }

  private Crs projection(String declared) {
    Crs crs = Crs.of(declared);
    if (!crs.isPlain()) {
      notes.accept(crs.describe());
    }
    return crs;
  }

  private static Shape lifted(Shape point, Feature feature) {
    for (String name : List.of("z", "Z", "altitude")) {
      if (feature.properties.get(name) instanceof Number z) {
        feature.properties.remove(name);
        return Shapes.point(point.getPoint().getX(), point.getPoint().getY(), z.doubleValue());
      }
    }
    return point;
  }

  private static double[] swapped(double[] xy) {
    return IntStream.range(0, xy.length).mapToDouble(i -> xy[i ^ 1]).toArray();
  }
}
