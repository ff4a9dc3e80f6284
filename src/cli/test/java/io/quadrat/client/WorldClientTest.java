package io.quadrat.client;

import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.rect;
import static io.quadrat.client.Shapes.vector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.grpc.Status;
import io.quadrat.index.collider.Ids;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ColliderRef;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.DbscanRequest;
import io.quadrat.v1.GetHeatMapRequest;
import io.quadrat.v1.GetLevelsRequest;
import io.quadrat.v1.GetMapClusterRequest;
import io.quadrat.v1.GetMapClustersRequest;
import io.quadrat.v1.GetTileRequest;
import io.quadrat.v1.MapCluster;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Pairs;
import io.quadrat.v1.Query;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.Vector;
import io.quadrat.v1.WatchSpec;
import io.quadrat.v1.WatchUpdate;
import io.quadrat.v1.WriteReport;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WorldClientTest {
  private final WorldClient world = Nodes.one().create(Nodes.square().setHistory(10));

  @Test
  void keysComeBackWhereverIdsDoButOnlyOnRequest() {
    world.put(collider("héro", circle(5, 5, 1)).build(), collider(1, circle(6, 5, 1)).build());
    WorldClient keyed = world.withKeys();
    DbscanRequest.Builder dbscan = DbscanRequest.newBuilder().setEps(2).setMinPoints(2);

    assertThat(Shapes.idOf("héro")).isEqualTo(Ids.ofKey("héro"));
    assertThat(world.query(Shapes.intersect(point(5.5, 5))).getKeysList()).isEmpty();
    assertThat(world.intersectKeys(point(5.5, 5))).containsExactly("", "héro");
    assertThat(world.intersectKeys(point(6.9, 5))).containsExactly("");
    assertThat(keyed.contacts(ContactOptions.newBuilder()).getBKeysList()).containsExactly("héro");
    assertThat(keyed.dbscan(dbscan).getKeysList()).containsExactly("", "héro");
    assertThat(world.dbscan(dbscan).getKeysList()).isEmpty();
    assertThat(
            keyed
                .levels(GetLevelsRequest.newBuilder())
                .flatMap(page -> page.getKeysList().stream()))
        .contains("héro");
  }

  @Test
  void aCharacterSlidesAlongAWallAndAShotIsRewound() {
    world
        .at(1)
        .put(
            collider("wall", rect(10, 0, 11, 99)).build(),
            collider("hero", circle(5, 5, 1)).build());
    world.at(2).move("hero", 5, 25);

    Vector slid = world.slide(Shapes.slide(Shapes.ref("hero"), vector(10, 3, 0))).getMotion();

    assertThat(slid.getX()).isCloseTo(4, within(0.02));
    assertThat(slid.getY()).isCloseTo(3, within(0.02));
    assertThat(world.cast(point(0, 15), vector(9, 0, 0))).isEmpty();
    assertThat(
            world.at(1.5).cast(point(0, 15), vector(9, 0, 0)).orElseThrow().getCollider().getKey())
        .isEqualTo("hero");
  }

  @Test
  void aTimedWriteInPiecesKeepsEachColliderItsWayAndHasOneReport() {
    int count = 60_000;
    world.at(1).put(Nodes.points(new double[2 * count]));
    Moves.Builder moves = Moves.newBuilder();
    for (int leg = 0; leg < 2; leg++) {
      for (int id = count + 9; id >= 0; id--) {
        moves.addIds(id).addXy(80).addXy(80 * leg);
      }
    }
    assertThat(moves.build().getSerializedSize()).isGreaterThan(Batches.BYTES);

    WriteReport report = world.at(2).move(moves);

    assertThat(report.getUnknownIdsList())
        .isEqualTo(LongStream.range(count, count + 10).boxed().toList());
    assertThat(world.at(1.5).intersect(circle(80, 0, 1))).hasSize(count);
    assertThat(world.intersect(circle(80, 80, 1))).hasSize(count);
  }

  @Test
  void mapClustersOpenAndHeatMapsCount() {
    world.put(Nodes.points(1, 1, 2, 2, 90, 90));

    MapCluster pair = world.mapClusters(GetMapClustersRequest.newBuilder()).get(0);

    assertThat(
            world.mapCluster(GetMapClusterRequest.newBuilder().setId(pair.getId())).getLeavesList())
        .extracting(Collider::getId)
        .containsExactly(0L, 1L);
    assertThat(
            world.heatMap(GetHeatMapRequest.newBuilder().setColumns(2).setRows(1)).getCountsList())
        .containsExactly(2L, 1L);
    assertThat(world.tile(GetTileRequest.newBuilder())).asString().contains("clusters");
  }

  @Test
  void aGroupsWatchesGoOnAfterABadOneIsRemovedAndAnIdCanBeUsedAgain() {
    world.put(Nodes.points(5, 5, 50, 50));
    try (WatchGroup group = world.watchMany()) {
      group.set(WatchSpec.newBuilder().setId(7).setRegion(circle(5, 5, 1)));
      assertThat(group.next()).extracting(WatchUpdate::getId).containsExactly(7L);

      group.set(WatchSpec.newBuilder().setId(8).setRegion(circle(5, 5, -1)));
      Checks.invalid("radius", group::next);
      group.remove(8);
      world.move(0, 20, 20);
      assertThat(group.next().get(0).getExitedList()).containsExactly(0L);

      world.move(0, 5, 5);
      group.remove(7);
      group.set(WatchSpec.newBuilder().setId(7).setRegion(circle(50, 50, 1)));
      assertThat(group.next().get(0).getEnteredList())
          .extracting(Collider::getId)
          .containsExactly(1L);
      assertThat(group.inside(7)).containsOnlyKeys(1L);
    }
  }

  @Test
  void aSweptStepOnANewStreamKeepsKeysAndTakesNoEndedContactForAPass() {
    world.put(
        collider("ball", circle(5, 5, 1)).build(),
        collider("start", circle(6, 5, 1)).build(),
        collider("post", circle(50, 5, 1)).build());
    StepRequest.Builder tick =
        StepRequest.newBuilder()
            .setContacts(ContactOptions.newBuilder().setSwept(true).setShares(true));
    try (Stepper stepper = world.withKeys().stepper()) {
      stepper.step(tick);
      Checks.invalid(
          "radius",
          () -> stepper.step(tick.clone().addQueries(Shapes.intersect(circle(0, 0, -1)))));

      StepResponse step =
          stepper.step(
              tick.setChanges(
                  Changes.newBuilder()
                      .setMove(Shapes.moves(List.of("ball"), new double[] {90, 5}))));

      assertThat(keys(step.getEnded())).containsExactlyInAnyOrder("ball", "start");
      assertThat(keys(step.getPassed())).containsExactlyInAnyOrder("ball", "post");
      assertThat(step.getPassed().getSharesList()).hasSize(1);
      assertThat(stepper.wasRepeated()).isFalse();
    }
  }

  static List<String> keys(Pairs pairs) {
    return Stream.concat(pairs.getAKeysList().stream(), pairs.getBKeysList().stream()).toList();
  }

  @Test
  void aMissingColliderIsNamedByItsKey() {
    Checks.refused(
        Status.Code.NOT_FOUND,
        "no collider with the key \"ghost\"",
        () ->
            world.query(
                List.of(
                    Query.newBuilder()
                        .setIntersectCollider(ColliderRef.newBuilder().setKey("ghost"))
                        .build())));
  }

  @Test
  void callsGetPastAnAddressThatAcceptsAndSaysNothing() throws Exception {
    try (ServerSocket frozen = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
        Quadrat quadrat =
            FirstAddress.connect(
                Quadrat.options().timeout(Duration.ofSeconds(6)),
                "127.0.0.1:" + frozen.getLocalPort(),
                Nodes.lone().address())) {
      String name = Nodes.one().create(Nodes.square()).name();
      List<CompletableFuture<Void>> puts =
          IntStream.range(0, 4)
              .mapToObj(
                  id ->
                      CompletableFuture.runAsync(
                          () ->
                              quadrat
                                  .world(name)
                                  .put(Shapes.collider(id, Shapes.point(1, 1)).build()),
                          work -> new Thread(work).start()))
              .toList();
      puts.forEach(CompletableFuture::join);

      assertThat(quadrat.world(name).get(0, 1, 2, 3)).hasSize(4);
    }
  }

  @Test
  void anErrorInALaterPieceNamesItsItemInTheWholeBatch() {
    List<Query> queries =
        new ArrayList<>(Collections.nCopies(70_000, Shapes.intersect(circle(1, 1, 1)).build()));
    queries.set(69_000, Shapes.intersect(circle(1, 1, -1)).build());
    double[] xy = DoubleStream.generate(() -> 1).limit(200_000).toArray();
    xy[2 * 99_000] = Double.NaN;

    assertThatThrownBy(() -> world.query(queries)).hasMessageContaining("queries[69000].intersect");
    assertThat(world.tryQuery(queries).get(69_000).getError().getMessage())
        .startsWith("queries[69000]");
    assertThatThrownBy(() -> world.put(Nodes.points(xy)))
        .hasMessageContaining("changes.put[99000]");
  }
}
