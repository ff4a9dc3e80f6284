package io.quadrat.cli;

import io.quadrat.client.Quadrat;
import io.quadrat.client.Watcher;
import io.quadrat.formats.Words;
import io.quadrat.v1.Shape;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.WatchResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints the events of a watch. */
@Command(
    name = "watch",
    description = "Prints what is in a region, then what enters, moves and exits.",
    footer = {
      "%nExamples:",
      "  quadrat watch arena --circle 500,300,20 --geofence",
      "  quadrat watch fleet --circle 0,0,2km --follow bus-12"
    })
final class WatchCommand extends Remote {
  @Parameters(paramLabel = "WORLD")
  private String world;

  @Mixin private final RegionOptions region = new RegionOptions();
  @Mixin private final FilterOptions filter = new FilterOptions();

  @Option(
      names = "--follow",
      paramLabel = "ID",
      description = "Keep the region centred on this id or key.")
  private @Nullable String follow;

  @Option(names = "--geofence", description = "Only enters and exits.")
  private boolean geofence;

  @Option(names = "--max-rate", paramLabel = "N", description = "The most updates a second.")
  private double maxRate;

  @Option(names = "--updates", paramLabel = "N", description = "Stop after so many updates.")
  private long updates = Long.MAX_VALUE;

  @Override
  Duration patience() {
    return Duration.ofSeconds(30);
  }

  @Override
  void run(Quadrat quadrat, Printer printer) throws IOException {
    Shape shape = region.shape(new Lengths(quadrat.world(world)));
    if (shape == null) {
      throw new IllegalArgumentException("give one of " + RegionOptions.NAMES);
    }
    WatchRequest.Builder request =
        WatchRequest.newBuilder()
            .setRegion(shape)
            .setFilter(filter.filter())
            .setGeofence(geofence)
            .setMaxRate(maxRate);
    if (follow != null) {
      request.setFollow(reference(follow));
    }
    Map<Long, String> names = new HashMap<>();
    try (Watcher watcher = quadrat.world(world).watch(request)) {
      for (long count = 0; count < updates && !printer.out().checkError(); count++) {
        WatchResponse update = watcher.next();
        if (json) {
          printer.json(update);
          continue;
        }
        update.getExitedList().forEach(id -> printer.line("exited  " + names.remove(id)));
        update
            .getEnteredList()
            .forEach(collider -> names.put(collider.getId(), Words.name(collider)));
        update
            .getEnteredList()
            .forEach(
                collider ->
                    printer.line(
                        "entered " + Words.name(collider) + " " + Printer.shape(collider)));
        update
            .getMovedList()
            .forEach(
                collider ->
                    printer.line(
                        "moved   " + Words.name(collider) + " " + Printer.shape(collider)));
      }
    }
  }
}
