package io.quadrat.e2e;

import static io.quadrat.client.Shapes.bounds;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.properties;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.grpc.Status;
import io.quadrat.client.Rpcs;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.GetMapClusterRequest;
import io.quadrat.v1.GetMapClusterResponse;
import io.quadrat.v1.GetMapClustersRequest;
import io.quadrat.v1.MapCluster;
import io.quadrat.v1.MapClusterMethod;
import io.quadrat.v1.MapClusterOptions;
import io.quadrat.v1.Point;
import io.quadrat.v1.Rect;
import java.util.Collections;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The grid method, whose squares lie across cells and across the viewport's edge. */
class GridClusterTest {
  private static final int MIN_ZOOM = 1;
  private static final int MAX_ZOOM = 6;
  private static final Rect ACROSS_THE_ANTIMERIDIAN = bounds(177, -2, -179, 1);

  private final Random random = new Random(14);
  private final List<Collider> points =
      IntStream.range(0, 400)
          .mapToObj(
              id ->
                  collider(id, point(Math.IEEEremainder(180 + spread(), 360), spread()))
                      .setWeight(random.nextDouble(2))
                      .setProperties(properties(Map.of("size", random.nextDouble())))
                      .build())
          .toList();
  private final MapClusterOptions.Builder options =
      MapClusterOptions.newBuilder()
          .setMethod(MapClusterMethod.MAP_CLUSTER_METHOD_GRID)
          .setMinZoom(MIN_ZOOM)
          .setMaxZoom(MAX_ZOOM)
          .setMinPoints(3)
          .setMinWeight(3)
          .addAggregate("size");

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aViewportShowsWhatAPlainLoopFindsWhateverTheLayout(boolean atHeaviest) {
    options.setAtHeaviest(atHeaviest);
    WorldClient whole = Nodes.one().create(Nodes.globe().setDepth(0));
    WorldClient cut = Nodes.three(0).create(Nodes.globe().setDepth(7));
    whole.put(points);
    cut.put(points);
    for (int zoom = 0; zoom <= MAX_ZOOM + 2; zoom++) {
      GetMapClustersRequest.Builder request =
          GetMapClustersRequest.newBuilder().setOptions(options).setZoom(zoom);
      List<MapCluster> all =
          Nodes.one()
              .call(Rpcs.GET_MAP_CLUSTERS, request.setWorld(whole.name()).build())
              .getClustersList();
      int shown = Math.max(MIN_ZOOM, Math.min(MAX_ZOOM + 1, zoom));
      List<List<Collider>> expected =
          points.stream().map(each -> groupOf(each, shown)).distinct().toList();
      assertThat(all).hasSameSizeAs(expected);
      IntStream.range(0, all.size()).forEach(i -> check(all.get(i), expected.get(i), atHeaviest));
      assertThat(
              Nodes.three(1)
                  .call(
                      Rpcs.GET_MAP_CLUSTERS,
                      request.setWorld(cut.name()).setBounds(ACROSS_THE_ANTIMERIDIAN).build())
                  .getClustersList())
          .isEqualTo(
              all.stream()
                  .filter(
                      each ->
                          (each.getX() >= 177 || each.getX() <= -179)
                              && each.getY() >= -2
                              && each.getY() <= 1)
                  .toList());
    }
  }

  @Test
  void aClusterOpensUntilItsLeavesChange() {
    WorldClient world = Nodes.three(0).create(Nodes.globe().setDepth(7));
    world.put(points);
    List<Collider> leaves = groupOf(points.get(0), 2);
    MapCluster cluster =
        Nodes.three(0)
            .call(
                Rpcs.GET_MAP_CLUSTERS,
                GetMapClustersRequest.newBuilder()
                    .setWorld(world.name())
                    .setOptions(options)
                    .setZoom(2)
                    .build())
            .getClusters(0);
    GetMapClusterRequest.Builder request =
        GetMapClusterRequest.newBuilder()
            .setWorld(world.name())
            .setOptions(options)
            .setId(cluster.getId())
            .setLeafOffset(1)
            .setLeafLimit(2);
    GetMapClusterResponse opened = Nodes.three(2).call(Rpcs.GET_MAP_CLUSTER, request.build());
    assertThat(opened.getCluster()).isEqualTo(cluster);
    assertThat(opened.getLeavesList()).isEqualTo(leaves.subList(1, 3));
    List<List<Collider>> children =
        leaves.stream().map(each -> groupOf(each, cluster.getExpansionZoom())).distinct().toList();
    assertThat(opened.getChildrenList()).hasSameSizeAs(children);
    IntStream.range(0, children.size())
        .forEach(i -> check(opened.getChildren(i), children.get(i), false));

    world.remove(leaves.get(2).getId());
    for (String id : List.of(cluster.getId(), "c99-0-1", "c2-ffff-1", "")) {
      request.setId(id);
      Checks.refused(
          Status.Code.NOT_FOUND,
          "map cluster",
          () -> Nodes.three(2).call(Rpcs.GET_MAP_CLUSTER, request.build()));
    }
  }

  private void check(MapCluster found, List<Collider> leaves, boolean atHeaviest) {
    IntSummaryStatistics zooms =
        IntStream.rangeClosed(MIN_ZOOM, MAX_ZOOM + 1)
            .filter(zoom -> groupOf(leaves.get(0), zoom).equals(leaves))
            .summaryStatistics();
    double weight = leaves.stream().mapToDouble(Collider::getWeight).sum();
    double x =
        atHeaviest
            ? Collections.max(leaves, Comparator.comparingDouble(Collider::getWeight))
                .getShape()
                .getPoint()
                .getX()
            : leaves.stream()
                    .mapToDouble(each -> each.getWeight() * each.getShape().getPoint().getX())
                    .sum()
                / weight;
    assertThat(found.getCount()).isEqualTo(leaves.size());
    assertThat(found.getMinZoom()).isEqualTo(zooms.getMin());
    assertThat(found.getMaxZoom()).isEqualTo(leaves.size() == 1 ? 0 : zooms.getMax());
    assertThat(found.getWeight()).isCloseTo(weight, within(1e-9));
    assertThat(found.getX()).isCloseTo(x, within(1e-9));
    assertThat(found.getAggregatesOrThrow("size").getMax())
        .isEqualTo(
            leaves.stream()
                .mapToDouble(each -> each.getProperties().getFieldsOrThrow("size").getNumberValue())
                .max()
                .orElseThrow());
  }

  private List<Collider> groupOf(Collider one, int zoom) {
    List<Double> square = square(one, zoom);
    List<Collider> group =
        points.stream().filter(other -> square(other, zoom).equals(square)).toList();
    return zoom <= MAX_ZOOM
            && group.size() >= 3
            && group.stream().mapToDouble(Collider::getWeight).sum() >= 3
        ? group
        : List.of(one);
  }

  private static List<Double> square(Collider one, int zoom) {
    Point at = one.getShape().getPoint();
    double across = (512 << zoom) / 40.0;
    double north = Math.log(Math.tan(Math.toRadians(45 + at.getY() / 2))) / Math.PI;
    return List.of(
        Math.floor((at.getX() + 180) / 360 * across), Math.floor((1 - north) / 2 * across));
  }

  private double spread() {
    return 12 * Math.pow(random.nextDouble(-1, 1), 3);
  }
}
