package io.quadrat.cli.files;

import io.quadrat.api.PlaneShapes;
import io.quadrat.formats.BadFile;
import io.quadrat.formats.Feature;
import io.quadrat.formats.Format;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Source;
import io.quadrat.formats.Vertices;
import io.quadrat.formats.crs.Crs;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Space;
import java.io.IOException;
import java.util.ArrayList;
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
      throw new BadFile("--crs converts to longitude and latitude, and the world is planar");
    }
    if (options.swap) {
      notes.accept("The two coordinates of every place are exchanged, as --swap asks.");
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
    boolean[] guessed = {false};
    format.read(
        (where, reader) -> {
          try {
            Feature feature = reader.get();
            guessed[0] |= feature.shape != null && feature.crs == null;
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
    } else if (guessed[0]) {
      notes.accept(
          "No projection is named, so the coordinates are taken as degrees; --crs none makes a planar world.");
    }
    return lead[0] >= 0;
  }

  /**
   * For a geographic world that exists. A table's x and y may well be degrees, but a level's never
   * are.
   */
  static void checkForGlobe(
      Source source, Format format, LoadOptions options, Consumer<String> notes)
      throws IOException {
    if (options.geographic || options.projection() != null) {
      return;
    }
    if (format.plane().hasBounds() || format.plane().getDimensions() == 3) {
      throw new IOException(source.name() + " is a planar level, and the world is geographic");
    }
    if (format.units() == Format.Units.PLANAR
        || format.world().filter(world -> world.getSpace() != Space.SPACE_GEOGRAPHIC).isPresent()) {
      notes.accept(
          "The world is geographic, so the file's planar coordinates are taken as degrees; if they are not, --crs names their projection.");
    }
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
      return " (latitude and longitude look swapped; if they are so in all rows, use --swap)";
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
    List<String> names = new ArrayList<>(List.of("z", "Z", "altitude"));
    feature.properties.keySet().stream()
        .filter(
            name -> name.matches("(?i)(pos|position|loc|location|coord)[_. ]?z|z[_. ]?(pos|coord)"))
        .forEach(names::add);
    for (String name : names) {
      if (feature.properties.get(name) instanceof Number z) {
        feature.properties.remove(name);
        return PlaneShapes.point(point.getPoint().getX(), point.getPoint().getY(), z.doubleValue());
      }
    }
    return point;
  }

  private static double[] swapped(double[] xy) {
    return IntStream.range(0, xy.length).mapToDouble(i -> xy[i ^ 1]).toArray();
  }
}
