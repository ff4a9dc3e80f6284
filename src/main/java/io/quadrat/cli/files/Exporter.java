package io.quadrat.cli.files;

import io.quadrat.cli.Printer;
import io.quadrat.client.WorldClient;
import io.quadrat.index.Fields;
import io.quadrat.server.convert.GeoJson;
import io.quadrat.server.convert.Json;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Space;
import io.quadrat.v1.World;
import java.io.PrintWriter;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;

/** Writes a world's colliders as they stream in. */
public record Exporter(WorldClient world, Selection selection, PrintWriter out) {
  /** What a spreadsheet would take for a formula. */
  private static final Pattern FORMULA = Pattern.compile("(?s)([\\t\\r]|\\s*[=+@-]).*");

  public void geoJson() {
    GeoJson.write(out, world.scan(selection).map(GeoJson::feature));
  }

  /** A line with the format's version and the world's settings, then a line for each collider. */
  public void exact() {
    out.println(
        "{\"quadrat\":"
            + JsonFormats.NATIVE
            + ",\"world\":"
            + Json.print(world.describe().getWorld())
            + "}");
    world.scan(selection).forEach(collider -> out.println(Json.print(collider)));
  }

  /** Each shape's centre. A first pass finds the columns. */
  public void csv() {
    World settings = world.describe().getWorld();
    List<String> fixed =
        settings.getSpace() == Space.SPACE_GEOGRAPHIC
            ? List.of("id", "longitude", "latitude")
            : List.of("id", "x", "y");
    Set<String> names = new LinkedHashSet<>();
    world
        .scan(selection)
        .forEach(collider -> names.addAll(collider.getProperties().getFieldsMap().keySet()));
    row(
        Stream.concat(
            fixed.stream(),
            names.stream()
                .map(name -> harmless(fixed.contains(name) ? "property " + name : name))));
    ShapeReader shapes = new ShapeReader(false, settings.getDimensions(), Loader.LIMITS);
    world
        .scan(selection)
        .forEach(
            collider -> {
              io.quadrat.geometry.Shape shape = shapes.shape(collider.getShape());
              Stream<String> properties =
                  names.stream()
                      .map(collider.getProperties().getFieldsMap()::get)
                      .map(
                          value ->
                              value == null || value.hasNullValue()
                                  ? ""
                                  : value.hasNumberValue()
                                      ? Printer.text(value)
                                      : harmless(Printer.text(value)));
              row(
                  Stream.concat(
                      Stream.of(
                          harmless(Printer.name(collider)),
                          Fields.text(shape.x()),
                          Fields.text(shape.y())),
                      properties));
            });
  }

  private void row(Stream<String> cells) {
    out.println(CSVFormat.DEFAULT.format(cells.toArray()));
  }

  private static String harmless(String text) {
    return FORMULA.matcher(text).matches() ? "'" + text : text;
  }
}
