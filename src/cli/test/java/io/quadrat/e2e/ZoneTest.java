package io.quadrat.e2e;

import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.compound;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.path;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.polygon;
import static io.quadrat.client.Shapes.rect;
import static io.quadrat.client.Shapes.vector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.common.primitives.Doubles;
import io.quadrat.client.Stepper;
import io.quadrat.client.Watcher;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.AnyShapes;
import io.quadrat.testing.Brute;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Oracle;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Filter;
import io.quadrat.v1.Hit;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Pairs;
import io.quadrat.v1.Shape;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.WatchRequest;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Shapes on the globe. */
class ZoneTest {
  private static final int SAMPLES = 400;

  @ParameterizedTest
  @CsvSource({"1, 0, 10, 45", "1, 8, 180, -20", "3, 4, -179, 80"})
  void zonesHoldWhatJtsSaysAndAreAsFarAsTheirEdges(
      int nodes, int depth, double longitude, double latitude) {
    AnyShapes shapes = new AnyShapes(new Random(depth), 2, 0, 1);
    WorldClient world = Nodes.of(nodes).create(Nodes.globe().setDepth(depth));
    List<double[]> rings =
        Stream.generate(() -> shapes.star(shapes.near(vector(longitude, latitude, 0), 6), 3, 9))
            .limit(20)
            .toList();
    world.put(
        IntStream.range(0, rings.size())
            .mapToObj(id -> collider(id, polygon(rings.get(id))).build())
            .toList());
    for (int round = 0; round < 25; round++) {
      var at = shapes.near(vector(longitude, latitude, 0), 9);
      double x = Math.IEEEremainder(at.getX(), 360);
      double[] metres =
          rings.stream()
              .mapToDouble(
                  ring ->
                      Brute.of(polygon(ring), 2).touches(Brute.of(shapes.point(at), 2))
                          ? 0
                          : toEdges(ring, x, at.getY()))
              .toArray();
      assertThat(world.intersect(point(x, at.getY())))
          .containsExactly(
              LongStream.range(0, metres.length).filter(id -> metres[(int) id] == 0).toArray());
      assertThat(world.intersect(circle(x, at.getY(), 150_000)))
          .containsExactly(
              LongStream.range(0, metres.length)
                  .filter(id -> metres[(int) id] <= 150_000)
                  .toArray());
      assertThat(world.nearest(x, at.getY(), 5).stream().mapToDouble(Hit::getDistance).toArray())
          .containsExactly(DoubleStream.of(metres).sorted().limit(5).toArray(), within(0.1));
      Shape other = polygon(shapes.star(at, 1, 6));
      assertThat(world.intersect(other))
          .containsExactly(
              LongStream.range(0, metres.length)
                  .filter(
                      id -> Brute.of(polygon(rings.get((int) id)), 2).touches(Brute.of(other, 2)))
                  .toArray());
    }
  }

  @Test
  void shapesReachAcrossTheAntimeridianAndOverThePoles() {
    WorldClient world = Nodes.three(0).create(Nodes.globe().setDepth(4));
    world.put(
        collider(0, circle(0, 89.999, 500)).build(),
        collider(1, rect(179, -1, -179, 1)).build(),
        collider(2, path(1000, 179, 10, -179, 10)).build(),
        collider(3, polygon(-180, -80, 180, -80, 180, -90, -180, -90)).build(),
        collider(4, compound(circle(20, 20, 10), rect(30, 30, 31, 31))).build());
    assertThat(
            Stream.of(
                    point(180, 89.999),
                    point(-179.5, 0),
                    point(0, 0),
                    point(-180, 10.008),
                    point(180, 10.01),
                    point(0, 10),
                    point(77, -90),
                    rect(19, 19, 32, 32))
                .map(place -> world.query(intersect(place)).getIdsList().toString()))
        .containsExactly("[0]", "[1]", "[]", "[2]", "[]", "[]", "[3]", "[4]");
    assertThat(world.query(intersect(rect(170, -5, -170, 10.005)).setWithin(true)).getIdsList())
        .containsExactly(1L);
    assertThat(world.query(intersect(circle(180, 89, 120_000)).setWithin(true)).getIdsList())
        .containsExactly(0L);
    assertThat(world.intersect(path(56_000, 170, 1.5, -170, 1.5))).containsExactly(1);
    assertThat(world.intersect(path(55_000, 170, 1.5, -170, 1.5))).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void stepsAndWatchesSayWhoEnteredLeftAndCrossed(int nodes) {
    WorldClient world = Nodes.of(nodes).create(Nodes.globe().setDepth(3));
    Shape fence = polygon(179, 0, 181, 0, 181, 2, 180, 1, 179, 2);
    world.put(
        collider("port", fence).setLayers(2).setMask(1).build(),
        collider("ship", point(178, 0.5)).setMask(2).build());
    try (Stepper stepper = world.stepper();
        Watcher watcher =
            world.watch(
                WatchRequest.newBuilder()
                    .setRegion(fence)
                    .setFilter(Filter.newBuilder().setLayers(1))
                    .setCrossings(true))) {
      assertThat(watcher.next().getEnteredList()).isEmpty();
      Function<double[], StepResponse> sail =
          xy ->
              stepper.step(
                  StepRequest.newBuilder()
                      .setWithKeys(true)
                      .setContacts(ContactOptions.newBuilder().setSwept(true).setShares(true))
                      .setChanges(
                          Changes.newBuilder()
                              .setMove(
                                  Moves.newBuilder()
                                      .addAllKeys(Collections.nCopies(xy.length / 2, "ship"))
                                      .addAllXy(Doubles.asList(xy)))));
      Pairs passed = sail.apply(new double[] {-178, 0.5}).getPassed();
      assertThat(List.of(passed.getAKeys(0), passed.getBKeys(0)))
          .containsExactlyInAnyOrder("port", "ship");
      assertThat(passed.getShares(0)).isCloseTo(0.25, within(1e-6));
      assertThat(watcher.next().getCrossedList())
          .extracting(Collider::getKey)
          .containsExactly("ship");
      assertThat(sail.apply(new double[] {-179.5, 0.5, -178, 0.5}).getPassed().getACount()).isOne();
      assertThat(watcher.next().getCrossedCount()).isOne();
      StepResponse in = sail.apply(new double[] {-179.5, 0.5});
      assertThat(
              List.of(
                  in.getBegan().getACount(),
                  in.getPassed().getACount(),
                  watcher.next().getEnteredCount()))
          .containsExactly(1, 0, 1);
      assertThat(sail.apply(new double[] {180, 1.5}).getEnded().getAKeysCount()).isOne();
      assertThat(watcher.next().getExitedKeysList()).containsExactly("ship");
      StepResponse put =
          stepper.step(
              StepRequest.newBuilder()
                  .setContacts(ContactOptions.newBuilder().setSwept(true))
                  .setChanges(
                      Changes.newBuilder().addPut(collider("ship", point(180, -1)).setMask(2))));
      assertThat(put.getPassed().getACount()).isZero();
    }
  }

  @Test
  void aLongHopDoesNotJumpOverAThinFence() {
    WorldClient world = Nodes.one().create(Nodes.globe());
    world.put(
        collider(0, point(0, 0)).build(),
        collider(1, compound(circle(1, 3, 100), path(0, 0.7, -1, 0.71, 1))).build(),
        collider(2, path(0.05, 1.3, -1, 1.31, 1)).build(),
        collider(3, circle(1.777, 0, 0.05)).build());
    try (Stepper stepper = world.stepper()) {
      assertThat(
              stepper
                  .step(
                      StepRequest.newBuilder()
                          .setContacts(ContactOptions.newBuilder().setSwept(true))
                          .setChanges(
                              Changes.newBuilder()
                                  .setMove(moves(new long[] {0}, new double[] {2, 0}))))
                  .getPassed()
                  .getBList())
          .containsExactly(1L, 2L, 3L);
    }
  }

  /** Samples each edge, and again around its nearest sample. */
  private static double toEdges(double[] ring, double x, double y) {
    double least = Double.POSITIVE_INFINITY;
    for (int edge = 0; edge < ring.length; edge += 2) {
      int from = edge;
      int to = (edge + 2) % ring.length;
      ToDoubleFunction<Double> metres =
          share ->
              Oracle.metres(
                  x,
                  y,
                  ring[from] + share * (ring[to] - ring[from]),
                  ring[from + 1] + share * (ring[to + 1] - ring[from + 1]));
      double best = 0.5;
      for (double step = 1.0 / SAMPLES; step > 1e-6; step /= SAMPLES / 2.0) {
        double middle = best;
        double size = step;
        best =
            IntStream.rangeClosed(-SAMPLES / 2, SAMPLES / 2)
                .mapToObj(i -> Math.max(0, Math.min(1, middle + i * size)))
                .min(Comparator.comparingDouble(metres))
                .orElseThrow();
      }
      least = Math.min(least, metres.applyAsDouble(best));
    }
    return least;
  }
}
