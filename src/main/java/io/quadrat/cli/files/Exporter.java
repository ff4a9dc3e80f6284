package io.quadrat.cli.files;

import com.typesafe.config.ConfigFactory;
import io.quadrat.cli.files.json.NativeFormat;
import io.quadrat.cli.files.maps.KmlWriter;
import io.quadrat.cli.files.table.CsvWriter;
import io.quadrat.client.WorldClient;
import io.quadrat.geometry.plane.Polygon;
import io.quadrat.grid.codec.RegionCodec;
import io.quadrat.grid.core.Limits;
import io.quadrat.server.convert.Drawing;
import io.quadrat.server.convert.GeoJson;
import io.quadrat.server.convert.Json;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Selection;
import io.quadrat.v1.ShapeKind;
import io.quadrat.v1.Space;
import io.quadrat.v1.World;
import java.io.PrintWriter;
import java.util.EnumSet;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** Writes a world's colliders as they stream in. */
public record Exporter(WorldClient world, Selection selection, PrintWriter out) {
  /** What a node has taken is not checked again. */
  private static final Limits UNLIMITED =
      Limits.from(
          ConfigFactory.parseString(
                  "quadrat.limits { collider-vertices = 1e9, hull-points = 1e9, compound-parts = 1e9, coordinate = 1e308 }")
              .withFallback(Loader.SETTINGS));

  /** Makes GeoJSON features of a world's colliders. */
  public static Function<Collider, Map<String, Object>> features(World settings) {
    ShapeReader shapes = Loader.readerFor(settings, UNLIMITED);
    return collider ->
        GeoJson.feature(collider, Drawing.of(shapes.shape(collider.getShape()), false));
  }

  /** GeoJSON is taken for longitude and latitude, so a planar world says what it is. */
  public void geoJson() {
    World settings = world.describe().getWorld();
    GeoJson.write(
        out,
        settings.getSpace() == Space.SPACE_GEOGRAPHIC ? null : settings,
        world.scan(selection).map(features(settings)));
  }

  /** A circle becomes a polygon. */
  public void kml() {
    ShapeReader shapes = Loader.readerFor(world.describe().getWorld(), UNLIMITED);
    if (!shapes.geographic()) {
      throw new IllegalArgumentException(
          "KML needs a geographic world, and " + world.name() + " is planar");
    }
    KmlWriter kml = new KmlWriter(out);
    kml.begin();
    world
        .scan(selection)
        .forEach(
            collider -> kml.write(collider, Drawing.of(shapes.shape(collider.getShape()), true)));
    kml.end();
  }

  public void csv() {
    World settings = world.describe().getWorld();
    CsvWriter csv = new CsvWriter(settings, Loader.readerFor(settings, UNLIMITED), out);
    world.scan(selection).forEach(csv::survey);
    csv.header();
    world.scan(selection).forEach(csv::write);
  }

  /** A line with the format's version and the world's settings, then a line for each collider. */
  public void exact() {
    World settings = world.describe().getWorld();
    boolean first = fitsFirstVersion(settings);
    out.println(
        "{\"quadrat\":"
            + (first ? 1 : NativeFormat.VERSION)
            + ",\"world\":"
            + Json.print(first ? settings.toBuilder().clearUpAxis() : settings)
            + "}");
    world
        .scan(selection)
        .forEach(collider -> out.println(Json.print(collider.toBuilder().clearPlacement())));
  }

  /** The release before can then load it. */
  private boolean fitsFirstVersion(World settings) {
    ShapeReader shapes = Loader.readerFor(settings, UNLIMITED);
    Selection.Builder doubtful = selection.toBuilder();
    EnumSet.complementOf(
            EnumSet.of(
                ShapeKind.SHAPE_KIND_UNSPECIFIED,
                ShapeKind.SHAPE_KIND_POINT,
                ShapeKind.UNRECOGNIZED))
        .forEach(doubtful.getFilterBuilder()::addKinds);
    try (Stream<Collider> all = world.scan(doubtful.build())) {
      return !shapes.axes().yUp()
          && settings.getHistory() == 0
          && all.map(collider -> shapes.shape(collider.getShape()))
              .allMatch(shape -> shape instanceof Polygon || RegionCodec.isInFirstFormat(shape));
    }
  }
}
