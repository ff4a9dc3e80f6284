package io.quadrat.cli;

import static java.util.Objects.requireNonNull;

import io.quadrat.api.Json;
import io.quadrat.cli.files.Exporter;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.WorldClient;
import io.quadrat.formats.Words;
import io.quadrat.formats.json.GeoJson;
import io.quadrat.v1.Collider;
import io.quadrat.v1.DbscanRequest;
import io.quadrat.v1.DbscanResponse;
import io.quadrat.v1.DbscanSummary;
import io.quadrat.v1.Role;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs DBSCAN on a world. */
@Command(
    name = "dbscan",
    description = "Finds dense clusters.",
    footer = {
      "%nExamples:",
      "  quadrat dbscan airports --eps 30km --min-points 5",
      "  quadrat dbscan airports --eps 0.5degrees --geojson > clusters.geojson"
    })
final class DbscanCommand extends Remote {
  private static final int SHOWN = 20;

  @Parameters(paramLabel = "WORLD")
  private String world;

  @Mixin private final RegionOptions region = new RegionOptions();
  @Mixin private final FilterOptions filter = new FilterOptions();

  @Option(
      names = "--eps",
      required = true,
      paramLabel = "LENGTH",
      description =
          "How near neighbours are. On the globe: m (default), km, ft, mi, nmi, degrees or radians.")
  private String eps = "";

  @Option(
      names = "--min-points",
      paramLabel = "N",
      description = "The neighbours of a core point, with itself (default: 3).")
  private int minPoints = 3;

  @Option(names = "--weighted", description = "Count each point by its weight.")
  private boolean weighted;

  @Option(
      names = "--geojson",
      description = "Write the colliders as GeoJSON, with the properties cluster and dbscan.")
  private boolean geoJson;

  @Override
  void run(Quadrat quadrat, Printer printer) throws IOException {
    Lengths lengths = new Lengths(quadrat.world(world));
    DbscanRequest request =
        DbscanRequest.newBuilder()
            .setWorld(world)
            .setEps(lengths.read("--eps", eps))
            .setMinPoints(minPoints)
            .setWeighted(weighted)
            .setSummaries(!geoJson)
            .setSelection(region.selection(lengths, filter))
            .build();
    Stream<DbscanResponse> pages = quadrat.stream(Rpcs.DBSCAN, request);
    if (geoJson) {
      Function<Collider, Map<String, Object>> feature = Exporter.features(lengths.world());
      GeoJson.write(
          printer.out(), pages.flatMap(page -> labelled(page, quadrat.world(world))).map(feature));
    } else if (json) {
      pages.forEach(printer::json);
    } else {
      summarise(pages, printer);
    }
  }

  private static Stream<Collider> labelled(DbscanResponse page, WorldClient world) {
    Map<Long, Integer> places =
        IntStream.range(0, page.getIdsCount())
            .boxed()
            .collect(Collectors.toMap(page::getIds, i -> i));
    return world.get(page.getIdsList().stream().mapToLong(Long::longValue).toArray()).stream()
        .map(
            collider -> {
              int i = requireNonNull(places.get(collider.getId()));
              Collider.Builder labelled = collider.toBuilder();
              labelled
                  .getPropertiesBuilder()
                  .putFields(
                      "dbscan",
                      Json.value(
                          page.getRoles(i)
                              .name()
                              .substring("ROLE_".length())
                              .toLowerCase(Locale.ROOT)));
              if (page.getClusters(i) >= 0) {
                labelled
                    .getPropertiesBuilder()
                    .putFields("cluster", Json.value(page.getClusters(i)));
              }
              return labelled.build();
            });
  }

  private static void summarise(Stream<DbscanResponse> pages, Printer printer) {
    List<DbscanSummary> clusters = new ArrayList<>();
    LongAdder noise = new LongAdder();
    pages.forEach(
        page -> {
          clusters.addAll(page.getSummariesList());
          noise.add(Collections.frequency(page.getRolesList(), Role.ROLE_NOISE));
        });
    printer.table(
        List.of("CLUSTER", "POINTS", "CENTROID"),
        clusters.stream()
            .sorted(Comparator.comparingLong(DbscanSummary::getCount).reversed())
            .limit(SHOWN)
            .map(
                each ->
                    List.of(
                        "" + each.getCluster(),
                        "" + each.getCount(),
                        each.getCentroidList().stream()
                            .limit(3)
                            .map(value -> String.format(Locale.ROOT, "%.4f", value))
                            .collect(Collectors.joining(",")))));
    printer.line(
        Words.count(clusters.size(), "cluster")
            + (clusters.size() > SHOWN ? " (the largest are shown)" : "")
            + " and "
            + Words.count(noise.sum(), "noise point"));
  }
}
