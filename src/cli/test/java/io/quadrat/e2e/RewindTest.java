package io.quadrat.e2e;

import static io.quadrat.client.Shapes.box;
import static io.quadrat.client.Shapes.cast;
import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.nearest;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.sphere;
import static io.quadrat.client.Shapes.vector;
import static io.quadrat.testing.Checks.invalid;
import static io.quadrat.testing.Checks.refused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.common.primitives.Doubles;
import io.grpc.Status;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.AnyShapes;
import io.quadrat.testing.Brute;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Adaptive;
import io.quadrat.v1.Changes;
import io.quadrat.v1.ColliderRef;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Slide;
import io.quadrat.v1.TimeSpan;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.Vector;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RewindTest {
  private static final int TICKS = 30;
  private static final int HISTORY = 20;

  /** A ball at one tick. A put makes a new life, which no move leads to. */
  private record Ball(Vector at, double radius, int life) {}

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"1, 2", "1, 3", "3, 2", "3, 3"})
  void thePastIsExactThroughRemovalsAndLayouts(int nodes, int dimensions) {
    Random random = new Random(nodes + dimensions);
    AnyShapes shapes = new AnyShapes(random, dimensions, 5, 95);
    WorldClient world =
        Nodes.of(nodes)
            .create(Nodes.square().setDimensions(dimensions).setDepth(3).setHistory(HISTORY));
    List<Map<Long, Ball>> ticks = new ArrayList<>();
    for (int tick = 0; tick < TICKS; tick++) {
      Map<Long, Ball> now = new TreeMap<>(tick == 0 ? Map.of() : ticks.get(tick - 1));
      Changes.Builder changes = Changes.newBuilder().setTime(tick);
      for (long id = 0; id < 150; id++) {
        int choice = tick == 0 ? 1 : id < 30 ? 9 : random.nextInt(12);
        Ball old = now.get(id);
        if (choice == 0) {
          changes.addRemove(id);
          now.remove(id);
        } else if (choice == 1) {
          now.put(id, new Ball(shapes.place(), random.nextDouble(3), tick));
          changes.addPut(collider(id, ball(now.get(id).at, now.get(id).radius, dimensions)));
        } else if (choice < 8 && old != null) {
          now.put(id, new Ball(shapes.place(), old.radius, old.life));
          changes
              .getMoveBuilder()
              .addIds(id)
              .addAllXy(Doubles.asList(shapes.coordinates(now.get(id).at)));
        }
      }
      world.write(changes);
      ticks.add(now);
      if (tick % 7 == 6) {
        world.update(
            tick == 13
                ? UpdateWorldRequest.newBuilder().setAdaptive(Adaptive.newBuilder().setCapacity(20))
                : UpdateWorldRequest.newBuilder().setDepth(tick % 6));
      }
      List<Query> queries = new ArrayList<>();
      List<List<Long>> expected = new ArrayList<>();
      for (int i = 0; i < 10; i++) {
        double time =
            Math.max(
                0, tick - (i % 3 == 0 ? random.nextInt(HISTORY + 1) : random.nextDouble(HISTORY)));
        Shape region = ball(shapes.place(), 15, dimensions);
        Map<Long, Shape> then = at(ticks, time, dimensions);
        queries.add(intersect(region).setAt(time).build());
        expected.add(
            then.keySet().stream()
                .filter(
                    id -> Brute.of(then.get(id), dimensions).touches(Brute.of(region, dimensions)))
                .toList());
      }
      assertThat(world.query(queries).stream().map(QueryResult::getIdsList))
          .containsExactlyElementsOf(expected);
    }
    assertThat(world.describe().getHistory())
        .isEqualTo(TimeSpan.newBuilder().setFrom(TICKS - 1 - HISTORY).setTo(TICKS - 1).build());
  }

  @Test
  void aLargeBatchOfFirstHitsInAWorldOfSeveralRegistriesFindsWhatItDidThen() {
    AnyShapes shapes = new AnyShapes(new Random(6), 2, 0, 100);
    WorldClient world = Nodes.three(0).create(Nodes.square().setHistory(5));
    world.put(
        LongStream.range(0, 10_000)
            .mapToObj(id -> collider(id, ball(shapes.place(), 0.1, 2)).build())
            .toList());
    world.write(Changes.newBuilder().setTime(0));
    world.rebalance();
    List<Query.Builder> queries =
        IntStream.range(0, 400)
            .mapToObj(
                i ->
                    i % 2 == 0
                        ? cast(shapes.point(shapes.place()), shapes.motion(30)).setLimit(i % 3)
                        : nearest(i / 4.0, 50).setLimit(3))
            .toList();
    List<QueryResult> then = world.query(queries.stream().map(Query.Builder::build).toList());
    world.write(
        Changes.newBuilder()
            .setTime(1)
            .setMove(
                moves(
                    LongStream.range(0, 9000).toArray(),
                    shapes.random().doubles(18_000, 0, 100).toArray())));
    assertThat(world.query(queries.stream().map(query -> query.setAt(0).build()).toList()))
        .isEqualTo(then);
    world.delete();
  }

  @Test
  void everyKindOfQuerySeesMovesAndTurnsBetweenTicks() {
    WorldClient world = Nodes.three(0).create(Nodes.square().setDepth(4).setHistory(5));
    world.write(
        Changes.newBuilder()
            .setTime(0)
            .addPut(collider(1, box(10, 50, 5, 1, 0)))
            .addPut(collider(2, circle(50, 10, 1))));
    world.write(
        Changes.newBuilder()
            .setTime(2)
            .setMove(moves(new long[] {1}, new double[] {90, 50}).addRotations(Math.PI * 0.999)));
    world.write(Changes.newBuilder().setTime(3).addRemove(1));
    assertThat(
            world.query(cast(point(50, 99), 0, -99).setAt(1).setLimit(1)).getHits(0).getDistance())
        .isCloseTo(44, within(0.01));
    assertThat(
            world
                .query(nearest(60, 50).setAt(1).setDetail(Detail.DETAIL_HITS))
                .getHits(0)
                .getDistance())
        .isCloseTo(9, within(0.01));
    Slide.Builder walk =
        Slide.newBuilder()
            .setCollider(ColliderRef.newBuilder().setId(2))
            .setMotion(vector(0, 80, 0));
    assertThat(world.query(Query.newBuilder().setSlide(walk).setAt(0)).getMotion().getY())
        .isEqualTo(80);
    assertThat(world.query(Query.newBuilder().setSlide(walk).setAt(1)).getIdsList())
        .containsExactly(1L);
    assertThat(world.query(intersect(point(90, 50)).setAt(2.9)).getIdsList()).containsExactly(1L);
    assertThat(world.query(intersect(point(90, 50)).setAt(3)).getIdsList()).isEmpty();

    WorldClient globe = Nodes.one().create(Nodes.globe().setHistory(5));
    globe.write(Changes.newBuilder().setTime(0).addAllPut(Nodes.points(179, 0)));
    globe.write(
        Changes.newBuilder().setTime(4).setMove(moves(new long[] {0}, new double[] {-177, 0})));
    assertThat(globe.query(intersect(circle(-179, 0, 1)).setAt(2)).getIdsList())
        .containsExactly(0L);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void aBadTimeIsRefusedWithTheSpan(int nodes) {
    WorldClient world = Nodes.of(nodes).create(Nodes.square().setDepth(4));
    Function<Double, Runnable> ask = time -> () -> world.query(intersect(point(1, 1)).setAt(time));
    assertThatThrownBy(ask.apply(0.0)::run).hasMessageContaining("history");
    world.update(UpdateWorldRequest.newBuilder().setHistory(2));
    for (int time = 1; time <= 5; time++) {
      world.write(Changes.newBuilder().setTime(time).addAllPut(Nodes.points(time, time)));
    }
    refused(Status.Code.OUT_OF_RANGE, "3 to 5", ask.apply(2.9));
    refused(Status.Code.OUT_OF_RANGE, "3 to 5", ask.apply(5.1));
    invalid("3 to 5", ask.apply(Double.NaN));
    invalid("3 to 5", () -> world.write(Changes.newBuilder().setTime(Double.POSITIVE_INFINITY)));
    assertThatThrownBy(() -> world.write(Changes.newBuilder().setTime(4).addRemove(0)))
        .hasMessageContaining("3 to 5");
    assertThat(world.get(0)).hasSize(1);
    world.update(UpdateWorldRequest.newBuilder().setHistory(1));
    refused(Status.Code.OUT_OF_RANGE, "4 to 5", ask.apply(3.5));
  }

  @Test
  void historySurvivesACleanStopAndAWorldThatCannotAffordItIsTold() {
    Map<String, String> settings = Map.of("data", folder.toString(), "limits.kept-bytes", "1MiB");
    long[] ids = LongStream.range(0, 1000).toArray();
    IntFunction<Changes.Builder> tick =
        time ->
            Changes.newBuilder()
                .setTime(time)
                .setMove(moves(ids, DoubleStream.generate(() -> time % 100).limit(2000).toArray()));
    try (EmbeddedNode node = EmbeddedNode.start(settings)) {
      WorldClient world = node.client().create(Nodes.square().setName("w").setHistory(1000));
      world.put(Nodes.points(new double[2000]));
      IntStream.range(0, 3).forEach(time -> world.write(tick.apply(time)));
    }
    try (EmbeddedNode node = EmbeddedNode.start(settings)) {
      WorldClient world = node.client().world("w");
      assertThat(world.query(intersect(point(0.5, 0.5)).setAt(0.5)).getIdsList()).hasSize(1000);
      refused(
          Status.Code.RESOURCE_EXHAUSTED,
          "limits.kept-bytes",
          () -> IntStream.range(3, 200).forEach(time -> world.write(tick.apply(time))));
      world.update(UpdateWorldRequest.newBuilder().setHistory(2));
      world.write(tick.apply(250));
      assertThat(world.intersect(point(50, 50))).hasSize(1000);
    }
  }

  private static Map<Long, Shape> at(List<Map<Long, Ball>> ticks, double time, int dimensions) {
    Map<Long, Shape> then = new TreeMap<>();
    double share = time % 1;
    ticks
        .get((int) time)
        .forEach(
            (id, from) -> {
              Ball next = ticks.get((int) Math.ceil(time)).get(id);
              Vector to = next != null && next.life == from.life ? next.at : from.at;
              then.put(
                  id,
                  ball(
                      vector(
                          from.at.getX() + share * (to.getX() - from.at.getX()),
                          from.at.getY() + share * (to.getY() - from.at.getY()),
                          from.at.getZ() + share * (to.getZ() - from.at.getZ())),
                      from.radius,
                      dimensions));
            });
    return then;
  }

  private static Shape ball(Vector at, double radius, int dimensions) {
    return dimensions == 2 ? circle(at.getX(), at.getY(), radius) : sphere(at, radius);
  }
}
