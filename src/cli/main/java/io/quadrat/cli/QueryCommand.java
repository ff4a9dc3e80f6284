package io.quadrat.cli;

import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.formats.Words;
import io.quadrat.v1.Cast;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Shape;
import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Asks one query. */
@Command(
    name = "query",
    description = "Lists what is in a region, nearest to a point, or in the way of a cast.",
    footer = {
      "%nExamples:",
      "  quadrat query airports --circle -122.4,37.8,30km",
      "  quadrat query airports --nearest -74,40.7 --limit 3 --where state=NJ",
      "  quadrat query airports --region route.geojson --buffer 5mi",
      "  quadrat query yard --point 20,30,20 --cast 0,-50,0 --limit 1"
    })
final class QueryCommand extends Remote {
  @Parameters(paramLabel = "WORLD")
  private String world;

  @Mixin private final RegionOptions region = new RegionOptions();
  @Mixin private final FilterOptions filter = new FilterOptions();

  @Option(
      names = "--collider",
      paramLabel = "ID",
      description = "The shape of the collider with this id or key, as the region.")
  private @Nullable String collider;

  @Option(names = "--within", description = "Only what lies wholly within the region.")
  private boolean within;

  @Option(
      names = "--cast",
      paramLabel = "DX,DY",
      description = "Sweep the region so far, in 3-D with DZ. With --point it is a ray.")
  private @Nullable String cast;

  @Option(names = "--blocking", description = "Only what stops the cast.")
  private boolean blocking;

  @Option(
      names = "--sight",
      paramLabel = "BITS",
      description = "Only what can be seen from the centre, past what is on these layers.")
  private @Nullable Long blockers;

  @Option(names = "--max-distance", paramLabel = "LENGTH", description = "How far --nearest looks.")
  private @Nullable String maxDistance;

  @Option(
      names = "--at",
      paramLabel = "TIME",
      description = "Ask a world with history as it was then.")
  private @Nullable Double time;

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
  void run(Quadrat quadrat, Printer printer) throws IOException {
    if (limit < 0) {
      throw new IllegalArgumentException("--limit must not be negative");
    }
    Lengths lengths = new Lengths(quadrat.world(world));
    Query.Builder query =
        query(lengths)
            .setFilter(filter.filter())
            .setWithin(within)
            .setLimit(limit)
            .setDetail(count ? Detail.DETAIL_COUNT : Detail.DETAIL_HITS);
    if (blockers != null) {
      query.setSight(Shapes.sight(FilterOptions.bits("--sight", blockers)));
    }
    QueryResult result = quadrat.world(world).query(time == null ? query : query.setAt(time));
    if (json) {
      printer.json(result);
    } else if (count) {
      printer.line(Long.toString(result.getCount()));
    } else {
      if (cast == null) {
        printer.hits(result.getHitsList());
      } else {
        printer.impacts(result.getHitsList(), lengths.world().getDimensions());
      }
      printer.line(Words.count(result.getHitsCount(), "hit"));
    }
  }

  private Query.Builder query(Lengths lengths) throws IOException {
    Shape shape = region.shape(lengths);
    if (Stream.of(shape, collider, nearest).filter(Objects::nonNull).count() != 1) {
      throw new IllegalArgumentException(
          "give one of --nearest, --collider, " + RegionOptions.NAMES);
    }
    if (maxDistance != null && nearest == null) {
      throw new IllegalArgumentException("--max-distance needs --nearest");
    }
    if (blocking && cast == null) {
      throw new IllegalArgumentException("--blocking needs --cast");
    }
    if (nearest != null) {
      return nearest(nearest, lengths);
    }
    if (cast != null) {
      double[] motion = Arrays.copyOf(numbers("--cast", cast, 2, 3, "DX,DY or DX,DY,DZ"), 3);
      Cast.Builder sweep =
          Cast.newBuilder()
              .setMotion(Shapes.vector(motion[0], motion[1], motion[2]))
              .setBlocking(blocking);
      return Query.newBuilder()
          .setCast(
              collider == null ? sweep.setShape(shape) : sweep.setCollider(reference(collider)));
    }
    return collider == null
        ? Query.newBuilder().setIntersect(shape)
        : Query.newBuilder().setIntersectCollider(reference(collider));
  }

  private Query.Builder nearest(String origin, Lengths lengths) {
    if (cast != null) {
      throw new IllegalArgumentException(
          "--cast starts from a region, such as --point, and not from --nearest");
    }
    double[] at = numbers("--nearest", origin, 2, 16, "X,Y");
    Query.Builder query = Shapes.nearest(at[0], at[1], Arrays.copyOfRange(at, 2, at.length));
    if (maxDistance != null) {
      query.getNearestBuilder().setMaxDistance(lengths.read("--max-distance", maxDistance));
    }
    return query;
  }
}
