package io.quadrat.e2e;

import static io.quadrat.client.Shapes.bounds;
import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.properties;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.protobuf.UnknownFieldSet;
import io.grpc.Status;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.GetHeatMapRequest;
import io.quadrat.v1.GetLevelsRequest;
import io.quadrat.v1.GetLevelsResponse;
import io.quadrat.v1.GetMapClusterRequest;
import io.quadrat.v1.GetMapClusterResponse;
import io.quadrat.v1.GetMapClustersRequest;
import io.quadrat.v1.GetTileRequest;
import io.quadrat.v1.MapCluster;
import io.quadrat.v1.MapClusterMethod;
import io.quadrat.v1.MapClusterOptions;
import io.quadrat.v1.PropertyLevel;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class MapClusterTest {
  private static final int POINTS = 300;
  private final double[] xy =
      new Random(12).doubles(2 * POINTS, 0, 100).map(share -> share * share / 100).toArray();

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void eachMethodGroupsAsAPlainReferenceDoes(int nodes) {
    Quadrat quadrat = Nodes.of(nodes);
    WorldClient world = filled(quadrat);
    for (MapClusterMethod method :
        EnumSet.range(
            MapClusterMethod.MAP_CLUSTER_METHOD_GREEDY,
            MapClusterMethod.MAP_CLUSTER_METHOD_PROPERTY)) {
      MapClusterOptions.Builder options =
          MapClusterOptions.newBuilder()
              .setMethod(method)
              .setMaxZoom(4)
              .addAggregate("size")
              .addCountBy("kind");
      if (method == MapClusterMethod.MAP_CLUSTER_METHOD_PROPERTY) {
        options
            .addLevels(PropertyLevel.newBuilder().setProperty("kind"))
            .addLevels(PropertyLevel.newBuilder().setFromZoom(2).setProperty("size"));
      }
      for (int zoom : new int[] {0, 2}) {
        Set<List<Long>> found = new HashSet<>();
        for (MapCluster cluster : clusters(quadrat, world, zoom, options)) {
          if (cluster.hasCollider()) {
            found.add(List.of(cluster.getCollider().getId()));
            continue;
          }
          GetMapClusterResponse opened =
              quadrat.call(
                  Rpcs.GET_MAP_CLUSTER,
                  GetMapClusterRequest.newBuilder()
                      .setWorld(world.name())
                      .setOptions(options)
                      .setId(cluster.getId())
                      .setLeafLimit(POINTS)
                      .build());
          List<Long> leaves = opened.getLeavesList().stream().map(Collider::getId).toList();
          found.add(leaves);
          assertThat(opened.getCluster()).isEqualTo(cluster);
          assertThat(zoom).isBetween(cluster.getMinZoom(), cluster.getMaxZoom());
          assertThat(opened.getChildrenCount()).isGreaterThan(1);
          assertThat(opened.getChildrenList().stream().mapToLong(MapCluster::getCount).sum())
              .isEqualTo(cluster.getCount());
          assertThat(cluster.getAggregatesOrThrow("size").getSum())
              .isEqualTo((double) leaves.stream().mapToLong(id -> id % 7).sum());
          assertThat(cluster.getAggregatesOrThrow("kind").getCountsOrDefault("k0", 0))
              .isEqualTo(leaves.stream().filter(id -> id % 3 == 0).count());
          assertThat(cluster.getY()).isCloseTo(mean(leaves, 1), within(1e-9));
        }
        assertThat(found).as("%s at zoom %d", method, zoom).isEqualTo(reference(method, zoom));
      }
    }
  }

  @Test
  void twoPointsInOnePlaceOpenPastTheLastZoomAndAnOldIdIsNotFound() {
    WorldClient world = Nodes.one().create(Nodes.globe());
    world.put(Nodes.points(120, 31, 120, 31));
    MapClusterOptions.Builder options = MapClusterOptions.newBuilder();
    MapCluster cluster = clusters(Nodes.one(), world, 3, options).get(0);
    assertThat(
            List.of(cluster.getX(), cluster.getY(), cluster.getCount(), cluster.getExpansionZoom()))
        .isEqualTo(List.of(120.0, 31.0, 2L, 17));
    assertThat(clusters(Nodes.one(), world, 17, options))
        .extracting(MapCluster::getMinZoom)
        .containsExactly(17, 17);
    GetMapClusterRequest open =
        GetMapClusterRequest.newBuilder()
            .setWorld(world.name())
            .setId(cluster.getId())
            .setLeafOffset(1)
            .build();
    assertThat(Nodes.one().call(Rpcs.GET_MAP_CLUSTER, open).getLeavesList())
        .extracting(Collider::getId)
        .containsExactly(1L);

    world.put(collider(2, point(120, 31)).build());
    assertThat(
            clusters(Nodes.one(), world, 3, options.clone().setMaxStalenessSeconds(600))
                .get(0)
                .getCount())
        .isEqualTo(2);
    assertThat(clusters(Nodes.one(), world, 3, options).get(0).getCount()).isEqualTo(3);
    Checks.refused(
        Status.Code.NOT_FOUND, "map cluster", () -> Nodes.one().call(Rpcs.GET_MAP_CLUSTER, open));
    Checks.invalid("zoom: is 31", () -> clusters(Nodes.one(), world, 31, options));
  }

  @Test
  void twoPointsOneRadiusApartAreEachCountedOnce() {
    WorldClient world = Nodes.one().create(Nodes.square().setBounds(bounds(0, 0, 1000, 1000)));
    world.put(Nodes.points(1, 500, 79.125, 500));

    assertThat(clusters(Nodes.one(), world, 0, MapClusterOptions.newBuilder()))
        .extracting(MapCluster::getCount)
        .containsExactly(2L);
    assertThat(clusters(Nodes.one(), world, 0, MapClusterOptions.newBuilder().setMinPoints(3)))
        .extracting(MapCluster::getCount)
        .containsExactly(1L, 1L);
  }

  @ParameterizedTest
  @EnumSource(names = {"MAP_CLUSTER_METHOD_GREEDY", "MAP_CLUSTER_METHOD_GRID"})
  void aClusterOnTheEdgeOfTheViewportShowsThere(MapClusterMethod method) {
    WorldClient world = Nodes.one().create(Nodes.square().setBounds(bounds(0, 0, 1000, 1000)));
    for (double x = 1; x <= 100; x += 11) {
      world.put(Nodes.points(x, 500, x, 501, x, 502));
      GetMapClustersRequest request =
          GetMapClustersRequest.newBuilder()
              .setWorld(world.name())
              .setBounds(bounds(x, 0, x, 1000))
              .setOptions(MapClusterOptions.newBuilder().setMethod(method))
              .build();

      assertThat(Nodes.one().call(Rpcs.GET_MAP_CLUSTERS, request).getClustersList())
          .extracting(MapCluster::getX)
          .containsExactly(x);
    }
  }

  @Test
  void aTileHoldsWhatIsInItsBufferAcrossTheAntimeridian() throws IOException {
    WorldClient world = Nodes.one().create(Nodes.globe());
    world.put(Nodes.points(179, 0, 179, 0, 90, 0));
    var tile =
        Nodes.one()
            .call(Rpcs.GET_TILE, GetTileRequest.newBuilder().setWorld(world.name()).setZ(1).build())
            .getTile();
    var layer =
        UnknownFieldSet.parseFrom(
            UnknownFieldSet.parseFrom(tile).getField(3).getLengthDelimitedList().get(0));
    assertThat(layer.getField(3).getLengthDelimitedList())
        .extracting(key -> key.toStringUtf8())
        .contains("cluster", "cluster_id", "point_count", "point_count_abbreviated");
    assertThat(layer.getField(2).getLengthDelimitedList()).hasSize(1);
    var geometry =
        UnknownFieldSet.parseFrom(layer.getField(2).getLengthDelimitedList().get(0))
            .getField(4)
            .getLengthDelimitedList()
            .get(0)
            .newCodedInput();
    assertThat(List.of(geometry.readUInt32(), geometry.readSInt32(), geometry.readSInt32()))
        .containsExactly(9, -23, 4096);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void heatAndLevelsOfDetailMatchPlainLoops(int nodes) {
    WorldClient world = filled(Nodes.of(nodes));
    double[] sums = new double[20];
    IntStream.range(0, POINTS)
        .filter(id -> xy[2 * id] <= 50)
        .forEach(id -> sums[5 * (int) (xy[2 * id + 1] / 25) + (int) (xy[2 * id] / 10)] += id % 7);
    GetHeatMapRequest.Builder heat =
        GetHeatMapRequest.newBuilder()
            .setWorld(world.name())
            .setBounds(bounds(0, 0, 50, 100))
            .setColumns(5)
            .setRows(4)
            .setProperty("size");
    assertThat(Nodes.of(nodes).call(Rpcs.GET_HEAT_MAP, heat.build()).getSumsList())
        .isEqualTo(DoubleArrayList.wrap(sums));
    Checks.invalid(
        "rows",
        () -> Nodes.of(nodes).call(Rpcs.GET_HEAT_MAP, heat.setColumns(2000).setRows(2000).build()));

    List<Long> left = new ArrayList<>(LongStream.range(0, POINTS).boxed().toList());
    List<GetLevelsResponse> levels =
        Nodes.of(nodes).stream(
                Rpcs.GET_LEVELS,
                GetLevelsRequest.newBuilder().setWorld(world.name()).setPixelSize(13).build())
            .toList();
    assertThat(levels).hasSize(4);
    for (GetLevelsResponse level : levels) {
      Set<Object> taken = new HashSet<>();
      List<Long> kept =
          left.stream()
              .filter(id -> taken.add(square(id, 100.0 / (1 << level.getLevel()))))
              .toList();
      assertThat(level.getIdsList()).isEqualTo(kept);
      left.removeAll(kept);
    }
  }

  private Set<List<Long>> reference(MapClusterMethod method, int zoom) {
    List<Long> ids = LongStream.range(0, POINTS).boxed().toList();
    List<String> dense =
        DbscanTest.textbook(
            POINTS, (a, b) -> gap(List.of((long) a), List.of((long) b)), reach(zoom), 2, id -> 1);
    Function<Long, Object> key =
        id ->
            switch (method) {
              case MAP_CLUSTER_METHOD_GRID -> square(id, reach(zoom));
              case MAP_CLUSTER_METHOD_DENSITY ->
                  dense.get(id.intValue()).endsWith("NOISE") ? id : dense.get(id.intValue());
              default -> List.of(id % 3, zoom < 2 ? 0 : id % 7);
            };
    if (method != MapClusterMethod.MAP_CLUSTER_METHOD_GREEDY) {
      return Set.copyOf(ids.stream().collect(Collectors.groupingBy(key)).values());
    }
    List<List<Long>> items = ids.stream().map(List::of).toList();
    for (int level = 4; level >= zoom; level--) {
      List<List<Long>> free = new ArrayList<>(items);
      items = new ArrayList<>();
      for (double reach = reach(level); !free.isEmpty(); ) {
        double limit = reach;
        List<List<Long>> taken =
            free.stream().filter(other -> gap(free.get(0), other) <= limit).toList();
        free.removeAll(taken);
        items.add(taken.stream().flatMap(List::stream).sorted().toList());
      }
    }
    return Set.copyOf(items);
  }

  private static double reach(int zoom) {
    return 100 * 40.0 / 512 / (1 << zoom);
  }

  private Object square(long id, double side) {
    return List.of(
        Math.floor(xy[2 * (int) id] / side), Math.floor((100 - xy[2 * (int) id + 1]) / side));
  }

  private double mean(List<Long> ids, int axis) {
    return ids.stream().mapToDouble(id -> xy[2 * id.intValue() + axis]).average().orElseThrow();
  }

  private double gap(List<Long> a, List<Long> b) {
    return Math.hypot(mean(a, 0) - mean(b, 0), mean(a, 1) - mean(b, 1));
  }

  private WorldClient filled(Quadrat quadrat) {
    WorldClient world = quadrat.create(Nodes.square().setDepth(5));
    world.put(
        IntStream.range(0, POINTS)
            .mapToObj(
                id ->
                    collider(id, circle(xy[2 * id], xy[2 * id + 1], 4.0 * (id % 2)))
                        .setProperties(properties(Map.of("size", id % 7, "kind", "k" + id % 3)))
                        .build())
            .toList());
    return world;
  }

  private static List<MapCluster> clusters(
      Quadrat quadrat, WorldClient world, int zoom, MapClusterOptions.Builder options) {
    return quadrat
        .call(
            Rpcs.GET_MAP_CLUSTERS,
            GetMapClustersRequest.newBuilder()
                .setWorld(world.name())
                .setZoom(zoom)
                .setOptions(options)
                .build())
        .getClustersList();
  }
}
