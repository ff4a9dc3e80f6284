package io.quadrat.e2e;

import static io.quadrat.client.Shapes.properties;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.DbscanRequest;
import io.quadrat.v1.DbscanResponse;
import io.quadrat.v1.GetHeatMapRequest;
import io.quadrat.v1.GetMapClustersRequest;
import io.quadrat.v1.MapCluster;
import io.quadrat.v1.MapClusterMethod;
import io.quadrat.v1.MapClusterOptions;
import io.quadrat.v1.PropertyLevel;
import io.quadrat.v1.Shape;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Longitudes are no plain numbers: 179 and -179 are neighbours. */
class AntimeridianTest {
  private static final Shape CUT =
      Shapes.compound(
          Shapes.area(new double[] {176, -1, 180, -1, 180, 1, 176, 1}),
          Shapes.area(new double[] {-180, -1, -178, -1, -178, 1, -180, 1}));

  @ParameterizedTest
  @CsvSource({
    "179, -179, 180, 179, -179",
    "-170, 178, -176, 178, -170",
    "170, -178, 176, 170, -178",
    "180, -180, 180, 180, -180",
    "-80, 90, 5, -80, 90"
  })
  void aGroupStandsAmongItsMembers(
      double first, double second, double x, double west, double east) {
    WorldClient world = Nodes.one().create(Nodes.globe());
    world.put(
        IntStream.range(0, 2)
            .mapToObj(
                id ->
                    Shapes.collider(id, Shapes.point(id == 0 ? first : second, -17))
                        .setProperties(properties(Map.of("land", "Fiji")))
                        .build())
            .toList());
    MapClusterOptions.Builder options =
        MapClusterOptions.newBuilder()
            .setMethod(MapClusterMethod.MAP_CLUSTER_METHOD_PROPERTY)
            .addLevels(PropertyLevel.newBuilder().setProperty("land"));
    MapCluster group =
        Nodes.one()
            .call(
                Rpcs.GET_MAP_CLUSTERS,
                GetMapClustersRequest.newBuilder()
                    .setWorld(world.name())
                    .setZoom(2)
                    .setBounds(Shapes.bounds(x - 1, -20, x + 1, 0))
                    .setOptions(options)
                    .build())
            .getClusters(0);
    assertThat(Math.IEEEremainder(group.getX() - x, 360)).isCloseTo(0, within(1e-9));
    assertThat(group.getBounds()).isEqualTo(Shapes.bounds(west, -17, east, -17));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 4})
  void theBoundsOfADbscanClusterGoTheShortWay(int depth) {
    WorldClient world = Nodes.one().create(Nodes.globe().setDepth(depth));
    world.put(Nodes.points(178, 1, 179.5, 1, -179, 2, -1, 1, 1, 1));
    DbscanResponse found =
        DbscanTest.run(
            Nodes.one(),
            DbscanRequest.newBuilder()
                .setWorld(world.name())
                .setEps(300_000)
                .setMinPoints(2)
                .setSummaries(true));
    assertThat(found.getClustersList()).containsExactly(0, 0, 0, 1, 1);
    assertThat(found.getSummariesList())
        .extracting(summary -> summary.getBounds())
        .containsExactly(Shapes.bounds(178, 1, -179, 2), Shapes.bounds(-1, 1, 1, 1));
  }

  @Test
  void aCutShapeCountsWhereItIs() {
    WorldClient world = Nodes.one().create(Nodes.globe());
    world.put(Shapes.collider(1, CUT).build());
    GetHeatMapRequest heat =
        GetHeatMapRequest.newBuilder().setWorld(world.name()).setColumns(3).setRows(1).build();
    assertThat(Nodes.one().call(Rpcs.GET_HEAT_MAP, heat).getSumsList())
        .containsExactly(0.0, 0.0, 1.0);
    assertThat(
            Nodes.one()
                .call(
                    Rpcs.GET_MAP_CLUSTERS,
                    GetMapClustersRequest.newBuilder().setWorld(world.name()).build())
                .getClustersList())
        .extracting(MapCluster::getX)
        .containsExactly(179.0);
  }
}
