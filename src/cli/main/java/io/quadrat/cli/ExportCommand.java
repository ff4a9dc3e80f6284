package io.quadrat.cli;

import io.quadrat.cli.files.Exporter;
import io.quadrat.client.Quadrat;
import io.quadrat.client.WorldClient;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Writes a world to standard output. */
@Command(
    name = "export",
    description = "Writes a world, or a region of it, to standard output.",
    footer = {
      "%nExamples:",
      "  quadrat export airports > airports.jsonl",
      "  quadrat export airports --format csv > airports.csv"
    })
final class ExportCommand extends Remote {
  @Parameters(paramLabel = "WORLD")
  private String world;

  @Mixin private final RegionOptions region = new RegionOptions();
  @Mixin private final FilterOptions filter = new FilterOptions();

  @Option(
      names = "--format",
      description = "native (default; it has the world's settings too), geojson, kml or csv.")
  private Kind format = Kind.NATIVE;

  enum Kind {
    NATIVE,
    GEOJSON,
    KML,
    CSV
  }

  @Override
  void run(Quadrat quadrat, Printer printer) throws IOException {
    WorldClient source = quadrat.world(world);
    Exporter exporter =
        new Exporter(source, region.selection(new Lengths(source), filter), printer.out());
    switch (format) {
      case NATIVE -> exporter.exact();
      case GEOJSON -> exporter.geoJson();
      case KML -> exporter.kml();
      case CSV -> exporter.csv();
    }
    if (printer.out().checkError()) {
      throw new IOException("the output could not be written in full");
    }
  }
}
