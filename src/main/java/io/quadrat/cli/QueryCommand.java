package io.quadrat.cli;

import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Shape;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Asks one query. */
@Command(
    name = "query",
    description = "Lists what is in a region, or nearest to a point.",
    footer = {
      "%nExamples:",
      "  quadrat query airports --circle -122.4,37.8,30000",
      "  quadrat query airports --nearest -74,40.7 --limit 3"
    })
final class QueryCommand extends Remote {
  @Parameters(paramLabel = "WORLD")
  private String world;

  @Mixin private final RegionOptions region = new RegionOptions();

  @Option(
      names = "--nearest",
      paramLabel = "X,Y",
      description = "The colliders nearest to a point.")
  private @Nullable String nearest;

  @Option(
      names = "--limit",
      paramLabel = "N",
      description = "Only the first so many (default: all, or 1 for --nearest).")
  private int limit;

  @Option(names = "--count", description = "Print only the number of hits.")
  private boolean count;

  @Override
  void run(Quadrat quadrat, Printer printer) {
    if (limit < 0) {
      throw new IllegalArgumentException("--limit must not be negative");
    }
    QueryResult result =
        quadrat
            .world(world)
            .query(
                query()
                    .setLimit(limit)
                    .setDetail(count ? Detail.DETAIL_COUNT : Detail.DETAIL_HITS));
    if (json) {
      printer.json(result);
    } else if (count) {
      printer.line(Long.toString(result.getCount()));
    } else {
      printer.hits(result.getHitsList());
      printer.line(Printer.count(result.getHitsCount(), "hit"));
    }
  }

  private Query.Builder query() {
    Shape shape = region.shape();
    if (shape != null && nearest == null) {
      return Shapes.intersect(shape);
    }
    if (shape != null || nearest == null) {
      throw new IllegalArgumentException("give one of --circle, --rect, --box and --nearest");
    }
    double[] at = numbers("--nearest", nearest, 2, 16, "X,Y");
    return Shapes.nearest(at[0], at[1], Arrays.copyOfRange(at, 2, at.length));
  }
}
