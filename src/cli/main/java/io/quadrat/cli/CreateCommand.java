package io.quadrat.cli;

import io.quadrat.cli.files.WorldOptions;
import io.quadrat.client.Quadrat;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.Space;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.World;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Creates a world. */
@Command(
    name = "create",
    description = "Creates an empty world, or a copy of another.",
    footer = {
      "%nExamples:",
      "  quadrat create fleet --geographic",
      "  quadrat create level --bounds 0,0,500,500 --dimensions 3 --up y --relaxed",
      "  quadrat create match-1 --copy-of level --memory --idle 60"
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

  @Mixin private final WorldOptions settings = new WorldOptions();

  enum Up {
    Y,
    Z
  }

  @Override
  void run(Quadrat quadrat, Printer printer) {
    if (bounds == null && !geographic && settings.copyOf == null) {
      throw new IllegalArgumentException(
          "give --bounds for a planar world, --geographic, or --copy-of");
    }
    World.Builder world = World.newBuilder().setName(name).setDimensions(dimensions);
    if (geographic) {
      world.setSpace(Space.SPACE_GEOGRAPHIC);
    }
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
    WorldClient created = settings.create(quadrat, world);
    if (json) {
      printer.json(created.describe().getWorld());
    } else {
      printer.line("Created " + name + ".");
    }
  }
}
