package io.quadrat.cli;

import io.grpc.StatusRuntimeException;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.Cell;
import io.quadrat.v1.DescribeTreeResponse;
import io.quadrat.v1.ListWorldsRequest;
import io.quadrat.v1.ListWorldsResponse;
import io.quadrat.v1.World;
import io.quadrat.v1.WorldUsage;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Lists and manages worlds. */
@Command(
    name = "worlds",
    description = "Lists the worlds, or the cells of one.",
    footer = {
      "%nExamples:",
      "  quadrat worlds",
      "  quadrat worlds --prefix match-",
      "  quadrat worlds airports",
      "  quadrat worlds airports --delete"
    })
final class WorldsCommand extends Remote {
  static final int PAGE = 200;

  @Parameters(paramLabel = "WORLD", arity = "0..1")
  private @Nullable String name;

  @Option(
      names = "--prefix",
      paramLabel = "TEXT",
      description = "List only the worlds whose names begin with this.")
  private String prefix = "";

  @Option(names = "--rebalance", description = "Split and merge the world's cells now.")
  private boolean rebalance;

  @Option(names = "--clear", description = "Remove all its colliders.")
  private boolean clear;

  @Option(names = "--delete", description = "Remove the world and all in it.")
  private boolean delete;

  @Override
  void run(Quadrat quadrat, Printer printer) {
    if (name == null) {
      if (rebalance || clear || delete) {
        throw new IllegalArgumentException("name the world to change");
      }
      list(quadrat, printer);
      return;
    }
    if (!prefix.isEmpty()) {
      throw new IllegalArgumentException("give a world or --prefix, not both");
    }
    WorldClient world = quadrat.world(name);
    if (delete) {
      world.delete();
      printer.line(json ? "{}" : "Deleted " + name + ".");
      return;
    }
    if (clear) {
      world.clear();
    }
    if (rebalance) {
      world.rebalance();
    }
    List<Cell> cells = world.cells();
    if (json) {
      printer.json(DescribeTreeResponse.newBuilder().addAllCells(cells));
    } else {
      printer.table(
          List.of("COLLIDERS", "DEPTH", "NODE", "BOUNDS"),
          cells.stream()
              .map(
                  cell ->
                      List.of(
                          "" + cell.getColliderCount(),
                          "" + cell.getDepth(),
                          cell.getNode(),
                          Printer.rect(cell.getBounds()))));
    }
  }

  private void list(Quadrat quadrat, Printer printer) {
    ListWorldsResponse list = allPages(quadrat);
    if (json) {
      printer.json(list);
      return;
    }
    printer.table(
        List.of(
            "NAME",
            "COLLIDERS",
            "SPACE",
            "TREE",
            "DURABILITY",
            "BOUNDS",
            "MEMORY",
            "CPU",
            "REFUSALS",
            "DIMENSIONS"),
        IntStream.range(0, list.getWorldsCount())
            .mapToObj(i -> row(quadrat, list.getWorlds(i), list.getUsage(i))));
  }

  private ListWorldsResponse allPages(Quadrat quadrat) {
    ListWorldsRequest.Builder request =
        ListWorldsRequest.newBuilder().setUsage(true).setPrefix(prefix).setPageSize(PAGE);
    ListWorldsResponse.Builder all = ListWorldsResponse.newBuilder();
    do {
      ListWorldsResponse page = quadrat.call(Rpcs.LIST_WORLDS, request.build());
      for (int i = 0; i < page.getWorldsCount(); i++) {
        // A node of release 1.1 ignores the prefix, and one of 1.0 reports no usage.
        if (page.getWorlds(i).getName().startsWith(prefix)) {
          all.addWorlds(page.getWorlds(i))
              .addUsage(
                  i < page.getUsageCount() ? page.getUsage(i) : WorldUsage.getDefaultInstance());
        }
      }
      request.setPageToken(page.getNextPageToken());
    } while (!request.getPageToken().isEmpty());
    return all.build();
  }

  /** Matches come and go, also while they are listed. Asking one would keep it from being idle. */
  private static String colliders(Quadrat quadrat, World world) {
    if (world.getIdleSeconds() > 0) {
      return "-";
    }
    try {
      return "" + quadrat.world(world.getName()).describe().getColliderCount();
    } catch (StatusRuntimeException e) {
      return switch (e.getStatus().getCode()) {
        case NOT_FOUND -> "gone";
        case RESOURCE_EXHAUSTED -> "too large to load";
        default -> throw e;
      };
    }
  }

  private static List<String> row(Quadrat quadrat, World world, WorldUsage usage) {
    return List.of(
        world.getName(),
        colliders(quadrat, world),
        Printer.word(world.getSpace()),
        world.hasDepth() ? "depth " + world.getDepth() : "adaptive",
        Printer.word(world.getDurability()),
        Printer.rect(world.getBounds()),
        String.format(Locale.ROOT, "%.1f MiB", usage.getMemoryBytes() / 1048576.0),
        String.format(Locale.ROOT, "%.1f s", usage.getCpuSeconds()),
        "" + usage.getRefusals(),
        "" + Math.max(2, world.getDimensions()));
  }
}
