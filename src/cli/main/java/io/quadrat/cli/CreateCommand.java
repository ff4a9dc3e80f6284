package io.quadrat.cli;

import io.quadrat.client.Quadrat;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Space;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.World;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Creates a world. */
@Command(
    name = "create",
    description = "Creates an empty world.",
    footer = {
      "%nExamples:",
      "  quadrat create fleet --geographic",
      "  quadrat create level --bounds 0,0,500,500 --dimensions 3 --up y --relaxed"
    })
final class CreateCommand extends Remote {
  @Parameters(paramLabel = "WORLD")
  private String name;

  @Option(names = "--geographic", description = "On the globe, in longitude and latitude.")
  private boolean geographic;

  @Option(
      names = "--bounds",
      paramLabel = "MIN_X,MIN_Y,MAX_X,MAX_Y",
      description = "Its extent on the ground. A planar world needs it.")
  private @Nullable String bounds;

  @Option(
      names = "--dimensions",
      paramLabel = "N",
      description = "2 (default) to 16. With 3 it holds solids.")
  private int dimensions;

  @Option(names = "--up", paramLabel = "AXIS", description = "In 3-D: y or z (default).")
  private @Nullable Up up;

  @Option(
      names = "--depth",
      paramLabel = "N",
      description = "A fixed tree of 2^N cells, in place of an adaptive one.")
  private @Nullable Integer depth;

  @Option(
      names = "--capacity",
      paramLabel = "N",
      description = "An adaptive cell with more colliders splits.")
  private @Nullable Integer capacity;

  @Option(names = "--relaxed", description = "Acknowledge writes before they are saved.")
  private boolean relaxed;

  @Option(
      names = "--history",
      paramLabel = "TIME",
      description = "How far back queries can ask, on the game's clock.")
  private double history;

  enum Up {
    Y,
    Z
  }

  @Override
  void run(Quadrat quadrat, Printer printer) {
    if (bounds == null && !geographic) {
      throw new IllegalArgumentException("give --bounds for a planar world, or --geographic");
    }
    World.Builder world =
        World.newBuilder()
            .setName(name)
            .setSpace(geographic ? Space.SPACE_GEOGRAPHIC : Space.SPACE_PLANAR)
            .setDimensions(dimensions)
            .setDurability(relaxed ? Durability.DURABILITY_RELAXED : Durability.DURABILITY_SYNC)
            .setHistory(history);
    if (bounds != null) {
      world.setBounds(rect("--bounds", bounds));
    }
    if (up != null) {
      world.setUpAxis(up == Up.Y ? UpAxis.UP_AXIS_Y : UpAxis.UP_AXIS_Z);
    }
    if (depth != null) {
      world.setDepth(depth);
    }
    if (capacity != null) {
      if (capacity < 1) {
        throw new IllegalArgumentException("--capacity must be above 0");
      }
      world.getAdaptiveBuilder().setCapacity(capacity);
    }
    WorldClient created = quadrat.create(world);
    if (json) {
      printer.json(created.describe().getWorld());
    } else {
      printer.line("Created " + name + ".");
    }
  }
}
