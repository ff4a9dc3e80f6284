package io.quadrat.client;

import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.rect;
import static io.quadrat.client.Shapes.vector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.grpc.Status;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Filter;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Slide;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.Walked;
import io.quadrat.v1.WriteReport;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Walks, sight, patches and queries that fail alone. */
class GameCallsTest {
  private final WorldClient world = Nodes.one().create(Nodes.square().setHistory(10)).withKeys();

  @Test
  void eachTicksWalksStartWhereTheLastEnded() {
    world.put(
        collider("floor", rect(0, 0, 100, 10)).build(),
        collider("a", rect(0, 90, 2, 92)).build(),
        collider("b", rect(0, 90, 2, 92)).build());
    double[] at = {10, 12, 15, 11.01};
    try (Stepper stepper = world.stepper()) {
      for (int tick = 0; tick < 3; tick++) {
        Walked walked =
            stepper
                .step(
                    StepRequest.newBuilder()
                        .addWalks(
                            Shapes.walks(List.of("a", "b"), at, new double[] {2, -2, 0, -2})
                                .setSettings(Slide.newBuilder().setUp(vector(0, 1, 0)))))
                .getWalked(0);
        assertThat(walked.getGroundKeysList()).containsExactly("floor", "floor");
        at = Shapes.ends(walked);
      }
    }
    assertThat(at).containsExactly(new double[] {13, 11, 15, 11}, within(0.03));
    assertThat(world.intersectKeys(point(13, 11))).containsExactly("a");
  }

  @Test
  void onlyWhatIsInSightIsFound() {
    world.put(Nodes.points(56, 50, 60, 58, 43, 50));
    world.put(collider("wall", rect(54, 49, 55, 51)).setLayers(2).build());
    Query.Builder around =
        Shapes.intersect(circle(50, 50, 20)).setFilter(Filter.newBuilder().setLayers(1));

    assertThat(world.query(around.setSight(Shapes.sight(2))).getIdsList()).containsExactly(1L, 2L);
    assertThat(world.query(around.setSight(Shapes.sight(2, vector(1, 0, 0), 1))).getIdsList())
        .containsExactly(1L);
  }

  @Test
  void aQueryWithoutAnAnswerFailsNoOther() {
    world.at(50).put(Nodes.points(1, 1));
    Query.Builder query = Shapes.intersect(point(1, 1));

    List<QueryResult> results =
        world.at(2).tryQuery(List.of(query.build(), query.setAt(50).build()));

    assertThat(results.get(0).getError().getCode()).isEqualTo(Status.Code.OUT_OF_RANGE.value());
    assertThat(results.get(1).getIdsList()).containsExactly(0L);
  }

  @Test
  void aWriteInPiecesKeepsItsPatchesAndHasOneReport() {
    Changes.Builder changes = Changes.newBuilder();
    for (int i = 0; i < 300; i++) {
      changes
          .addPut(
              collider("k" + i, point(1, 1))
                  .setProperties(Shapes.properties(Map.of("free", i % 299 > 0))))
          .addPatch(
              Shapes.patch("k" + i, Map.of("text", "x".repeat(10_000)))
                  .setExpect(Shapes.properties(Map.of("free", true)))
                  .setLayers(2));
    }
    assertThat(changes.build().getSerializedSize()).isGreaterThan(Batches.BYTES);

    WriteReport report = world.write(changes);

    assertThat(report.getUnmatchedKeysList()).containsExactlyInAnyOrder("k0", "k299");
    assertThat(report.getUnmatchedIdsList())
        .isEqualTo(report.getUnmatchedKeysList().stream().map(Shapes::idOf).toList());
    Query.Builder patched =
        Shapes.intersect(point(1, 1)).setFilter(Filter.newBuilder().setLayers(2));
    assertThat(world.query(patched).getIdsCount()).isEqualTo(298);
  }
}
