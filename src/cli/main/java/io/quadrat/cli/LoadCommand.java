package io.quadrat.cli;

import io.quadrat.api.Json;
import io.quadrat.cli.files.Loader;
import io.quadrat.cli.files.WorldOptions;
import io.quadrat.client.Quadrat;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Source;
import io.quadrat.formats.Words;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Loads a file. */
@Command(
    name = "load",
    description = "Loads a file, and creates the world if needed.",
    footer = {
      "%nExamples:",
      "  quadrat load cities cities.csv",
      "  quadrat load shops shops.csv --x east --y north --id code",
      "  quadrat load stops stops.csv --crs EPSG:27700",
      "  quadrat load counties us.topojson --layer counties",
      "  quadrat load level level.tmx --layers 1 --mask 6 --one-way-from platform"
    })
final class LoadCommand extends Remote {
  @Parameters(index = "0", paramLabel = "WORLD")
  private String world;

  @Parameters(
      index = "1",
      paramLabel = "FILE",
      description =
          "CSV, TSV, Excel, GeoJSON, TopoJSON, JSON, KML, KMZ, GPX, Shapefile, GeoPackage, GTFS, Tiled, OBJ, glTF or an export, also zipped or gzipped; - is standard input.")
  private String file;

  @Mixin private final LoadOptions options = new LoadOptions();
  @Mixin private final WorldOptions settings = new WorldOptions();

  @Override
  Duration patience() {
    return Duration.ofSeconds(30);
  }

  @Override
  void run(Quadrat quadrat, Printer printer) throws IOException {
    Printer notes = new Printer(spec.commandLine().getErr());
    try (Source source = Source.of(file)) {
      Loader.Result result =
          new Loader(
                  source,
                  options,
                  notes::line,
                  Printer.isTerminal() ? notes::progress : share -> {})
              .into(quadrat, world, settings);
      if (json) {
        printer.json(
            Json.struct(
                new TreeMap<>(
                    Map.of(
                        "loaded",
                        result.colliders(),
                        "skipped",
                        result.skipped(),
                        "repeated",
                        result.repeated(),
                        "outside",
                        result.outside()))));
      } else {
        printer.line(
            "Loaded "
                + Words.count(result.colliders(), "collider")
                + " into "
                + world
                + "."
                + (result.skipped() > 0
                    ? " Skipped " + Words.count(result.skipped(), "row") + "."
                    : ""));
      }
    }
  }
}
