package io.quadrat.cli.files;

import com.typesafe.config.ConfigFactory;
import io.quadrat.api.Json;
import io.quadrat.client.WorldClient;
import io.quadrat.formats.json.GeoJson;
import io.quadrat.formats.maps.KmlWriter;
import io.quadrat.formats.table.CsvWriter;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.draw.Drawing;
import io.quadrat.geometry.plane.Polygon;
import io.quadrat.grid.codec.RegionCodec;
import io.quadrat.grid.core.Limits;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Space;
import io.quadrat.v1.World;
import java.io.PrintWriter;
import java.util.Iterator;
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
    CsvWriter csv = new CsvWriter(settings, Loader.readerFor(settings, UNLIMITED)::shape, out);
    world.scan(selection).forEach(csv::survey);
    csv.header();
    world.scan(selection).forEach(csv::write);
  }

  /** A line with the format's version and the world's settings, then a line for each collider. */
  public void exact() {
    World settings = world.describe().getWorld();
    int version = version(settings);
    out.println(
        "{\"quadrat\":"
            + version
            + ",\"world\":"
            + Json.print(version == 1 ? settings.toBuilder().clearUpAxis() : settings)
            + "}");
    world
        .scan(selection)
        .forEach(collider -> out.println(Json.print(collider.toBuilder().clearPlacement())));
  }

  /** The lowest that can hold the world, so that an earlier release loads what it can. */
  private int version(World settings) {
    if (settings.getDurability() == Durability.DURABILITY_MEMORY
        || settings.getIdleSeconds() != 0) {
      return 3;
    }
    ShapeReader shapes = Loader.readerFor(settings, UNLIMITED);
    int version = shapes.axes().yUp() || settings.getHistory() != 0 ? 2 : 1;
    try (Stream<Collider> all = world.scan(selection)) {
      for (Iterator<Collider> rest = all.iterator(); rest.hasNext(); ) {
        Collider collider = rest.next();
        if (collider.hasOneWay() || collider.getGroup() != 0) {
          return 3;
        }
        if (version == 1 && !fitsFirstVersion(shapes.shape(collider.getShape()))) {
          version = 2;
        }
      }
    }
    return version;
  }

  private static boolean fitsFirstVersion(Shape shape) {
    return shape instanceof Polygon || RegionCodec.isInFirstFormat(shape);
  }
}
