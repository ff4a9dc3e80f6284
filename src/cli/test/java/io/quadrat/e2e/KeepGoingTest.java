package io.quadrat.e2e;

import static io.quadrat.client.Shapes.cast;
import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.compound;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.nearest;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.ref;
import static io.quadrat.client.Shapes.slide;
import static io.quadrat.client.Shapes.sphere;
import static io.quadrat.client.Shapes.vector;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Stepper;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Error;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Shape;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.World;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeepGoingTest {
  private static final Shape BALL = sphere(vector(50, 50, 0), 2);
  private static final Shape TWO = compound(BALL, sphere(vector(60, 50, 0), 2));

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void eachQueryGetsTheAnswerOrTheErrorThatItWouldHaveHadAlone(int nodes) {
    Quadrat quadrat = Nodes.of(nodes);
    WorldClient world = level(quadrat);
    List<Query> kinds = new ArrayList<>(good());
    kinds.addAll(bad());
    Random random = new Random(nodes);
    for (int round = 0; round < 12; round++) {
      List<Query> batch =
          round == 0 ? bad() : random.ints(10, 0, kinds.size()).mapToObj(kinds::get).toList();
      List<QueryResult> alone =
          IntStream.range(0, batch.size()).mapToObj(i -> alone(world, batch.get(i), i)).toList();

      assertThat(ask(quadrat, world.name(), batch)).isEqualTo(alone);
      try (Stepper stepper = world.stepper()) {
        StepRequest.Builder tick = StepRequest.newBuilder().addAllQueries(batch).setKeepGoing(true);
        tick.getChangesBuilder().setMove(moves(new long[] {1}, new double[] {50, 50, 0}));
        assertThat(stepper.step(tick).getResultsList()).isEqualTo(alone);
      }
    }
    assertThat(ask(quadrat, world.name(), good())).noneMatch(QueryResult::hasError);
    assertThat(ask(quadrat, world.name(), bad()))
        .extracting(result -> result.getError().getCode())
        .containsExactly(3, 3, 3, 5, 5, 5, 11, 11, 11, 3, 3, 3);
  }

  @Test
  void aStepsChangesGoOnOnlyIfItKeepsGoing() {
    WorldClient world = level(Nodes.one());
    StepRequest.Builder tick =
        StepRequest.newBuilder()
            .setChanges(Changes.newBuilder().setTime(50).addRemove(1))
            .addQueries(intersect(BALL).setAt(2))
            .addQueries(Query.newBuilder().setIntersectCollider(ref(1)))
            .addQueries(intersect(BALL));
    try (Stepper stepper = world.stepper()) {
      Checks.refused(Status.Code.OUT_OF_RANGE, "queries[0].at", () -> stepper.step(tick));
    }
    assertThat(world.get(1)).hasSize(1);

    try (Stepper stepper = world.stepper()) {
      List<QueryResult> results = stepper.step(tick.setKeepGoing(true)).getResultsList();
      assertThat(results.get(0).getError().getMessage())
          .isEqualTo("queries[0].at: is 2, and the history holds 45 to 50");
      assertThat(results.get(1).getError().getCode()).isEqualTo(Status.Code.NOT_FOUND.value());
      assertThat(results.get(2).getIdsList()).containsExactly(2L);
    }
    assertThat(world.get(1)).isEmpty();
  }

  @Test
  void whatAWorldLacksIsAnErrorOfOneQueryAndAMissingWorldOneOfTheCall() {
    WorldClient globe = Nodes.one().create(Nodes.globe());
    globe.put(Nodes.points(1, 1));
    List<Query> batch =
        List.of(
            cast(point(0, 0), 1, 1).build(), nearest(0, 0).setAt(1).build(), nearest(0, 0).build());

    assertThat(ask(Nodes.one(), globe.name(), batch))
        .extracting(result -> result.getError().getCode())
        .containsExactly(9, 11, 0);
    globe.delete();
    Checks.refused(
        Status.Code.NOT_FOUND, globe.name(), () -> ask(Nodes.one(), globe.name(), batch));
  }

  @Test
  void noErrorComesFromTheSettingsOfAWorldThatWasMadeAnew() {
    World.Builder settings = Nodes.square();
    WorldClient flat = Nodes.three(0).create(settings);
    List<Query> batch = List.of(intersect(BALL).build());
    assertThat(ask(Nodes.three(1), flat.name(), batch).get(0).hasError()).isTrue();
    flat.delete();
    Nodes.three(0).create(settings.setDimensions(3)).put(collider(1, BALL).build());

    assertThat(ask(Nodes.three(1), flat.name(), batch).get(0).getIdsList()).containsExactly(1L);
  }

  private static WorldClient level(Quadrat quadrat) {
    WorldClient world = quadrat.create(Nodes.square().setDimensions(3).setDepth(3).setHistory(5));
    world.write(Changes.newBuilder().setTime(1).addPut(collider(1, BALL)));
    world.write(Changes.newBuilder().setTime(3).addPut(collider(2, TWO)));
    return world;
  }

  private static List<Query> good() {
    return Stream.of(
            intersect(BALL),
            intersect(BALL).setAt(2),
            nearest(1, 1, 1).setDetail(Detail.DETAIL_HITS),
            Query.newBuilder().setIntersectCollider(ref(1)).setDetail(Detail.DETAIL_COUNT),
            Query.newBuilder().setIntersectCollider(ref(2)).setAt(3),
            Query.newBuilder().setSlide(slide(sphere(vector(40, 50, 0), 1), vector(20, 0, 0))))
        .map(Query.Builder::build)
        .toList();
  }

  private static List<Query> bad() {
    return Stream.of(
            Query.newBuilder(),
            intersect(circle(1, 1, 1)),
            nearest(1, Double.NaN, 1).setAt(2),
            Query.newBuilder().setIntersectCollider(ref("x".repeat(900))),
            Query.newBuilder().setSlide(slide(ref(9), vector(1, 0, 0))),
            Query.newBuilder().setIntersectCollider(ref(2)).setAt(2),
            intersect(BALL).setAt(0),
            Query.newBuilder().setIntersectCollider(ref(1)).setAt(4),
            Query.newBuilder().setSlide(slide(BALL, vector(1, 0, 0))).setAt(-1),
            intersect(BALL).setAt(Double.NaN),
            intersect(TWO).setWithin(true),
            Query.newBuilder().setIntersectCollider(ref(2)).setWithin(true))
        .map(Query.Builder::build)
        .toList();
  }

  /** At its place, behind queries that do no harm. */
  private static QueryResult alone(WorldClient world, Query query, int place) {
    List<Query> batch = new ArrayList<>(Collections.nCopies(place, intersect(BALL).build()));
    batch.add(query);
    try {
      return world.query(batch).get(place);
    } catch (StatusRuntimeException e) {
      Status status = e.getStatus();
      return QueryResult.newBuilder()
          .setError(
              Error.newBuilder()
                  .setCode(status.getCode().value())
                  .setMessage(status.getDescription()))
          .build();
    }
  }

  private static List<QueryResult> ask(Quadrat quadrat, String world, List<Query> batch) {
    QueryRequest request =
        QueryRequest.newBuilder().setWorld(world).addAllQueries(batch).setKeepGoing(true).build();
    return quadrat.call(Rpcs.QUERY, request).getResultsList();
  }
}
