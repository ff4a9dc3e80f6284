package io.quadrat.cli;

import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.clustering.MapRules;
import io.quadrat.formats.Words;
import io.quadrat.v1.GetMapClustersRequest;
import io.quadrat.v1.GetMapClustersResponse;
import io.quadrat.v1.MapCluster;
import io.quadrat.v1.MapClusterMethod;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Lists map clusters. */
@Command(
    name = "clusters",
    description = "Lists the map clusters at a zoom.",
    footer = {
      "%nExamples:",
      "  quadrat clusters airports --zoom 2",
      "  quadrat clusters airports --by state --rect -125,32,-114,49"
    })
final class ClustersCommand extends Remote {
  @Parameters(paramLabel = "WORLD")
  private String world;

  @Mixin private final FilterOptions filter = new FilterOptions();

  @Option(names = "--zoom", paramLabel = "N", description = "The map's zoom (default: 0).")
  private int zoom;

  @Option(
      names = "--rect",
      paramLabel = "MIN_X,MIN_Y,MAX_X,MAX_Y",
      description = "The viewport (default: everything).")
  private @Nullable String rect;

  @Option(names = "--method", description = "greedy (default), grid or density.")
  private MapRules.Method method = MapRules.Method.GREEDY;

  @Option(names = "--by", paramLabel = "PROPERTY", description = "Group by a property instead.")
  private @Nullable String by;

  @Option(
      names = "--radius",
      paramLabel = "PIXELS",
      description = "The size of a cluster (default: 40).")
  private double radius = 40;

  @Override
  void run(Quadrat quadrat, Printer printer) {
    GetMapClustersRequest.Builder request =
        GetMapClustersRequest.newBuilder().setWorld(world).setZoom(zoom);
    request
        .getOptionsBuilder()
        .setRadius(radius)
        .setMethod(
            MapClusterMethod.valueOf(
                "MAP_CLUSTER_METHOD_" + (by == null ? method : MapRules.Method.PROPERTY)));
    request.getOptionsBuilder().getSelectionBuilder().setFilter(filter.filter());
    if (by != null) {
      request.getOptionsBuilder().addLevelsBuilder().setProperty(by);
    }
    GetMapClustersResponse response =
        quadrat.call(
            Rpcs.GET_MAP_CLUSTERS,
            (rect == null ? request : request.setBounds(rect("--rect", rect))).build());
    if (json) {
      printer.json(response);
      return;
    }
    printer.table(
        List.of("POINTS", "AT", "OPENS AT ZOOM", "ID"),
        response.getClustersList().stream()
            .sorted(Comparator.comparingLong(MapCluster::getCount).reversed())
            .map(
                each ->
                    List.of(
                        "" + each.getCount(),
                        String.format(Locale.ROOT, "%.4f,%.4f", each.getX(), each.getY()),
                        each.hasCollider() ? "" : "" + each.getExpansionZoom(),
                        each.hasCollider() ? Words.name(each.getCollider()) : each.getId())));
  }
}
