package io.quadrat.e2e;

import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Oracle;
import io.quadrat.v1.DbscanRequest;
import io.quadrat.v1.DbscanResponse;
import io.quadrat.v1.Vectors;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntUnaryOperator;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DbscanTest {
  private final Random random = new Random(11);

  @ParameterizedTest
  @CsvSource({"1, 0, 2, 3", "1, 8, 2, 1", "3, 6, 2, 1.5", "3, 6, 2, 30", "3, 5, 5, 6"})
  void matchesTheTextbookOnALatticeFullOfTies(int nodes, int depth, int dimensions, double eps) {
    double[][] at =
        Stream.generate(
                () ->
                    random
                        .ints(dimensions, 0, 1000)
                        .mapToDouble(n -> dimensions > 2 ? 45 + n % 14 : 30 + n % 45)
                        .toArray())
            .limit(700)
            .toArray(double[][]::new);
    WorldClient world =
        Nodes.of(nodes).create(Nodes.square().setDepth(depth).setDimensions(dimensions));
    world.put(
        IntStream.range(0, at.length)
            .mapToObj(
                id ->
                    collider(
                            id,
                            point(at[id][0], at[id][1], Arrays.copyOfRange(at[id], 2, dimensions)))
                        .setWeight(id % 3)
                        .build())
            .toList());
    for (boolean weighted : new boolean[] {false, true}) {
      int least = eps > 10 ? 500 : eps > 2 ? 9 : 3;
      DbscanResponse found =
          run(
              Nodes.of(nodes),
              DbscanRequest.newBuilder()
                  .setWorld(world.name())
                  .setEps(eps)
                  .setMinPoints(least)
                  .setWeighted(weighted)
                  .setSummaries(true));
      assertThat(labels(found))
          .isEqualTo(
              textbook(
                  at.length,
                  (a, b) ->
                      Math.sqrt(
                          IntStream.range(0, dimensions)
                              .mapToDouble(i -> Math.pow(at[a][i] - at[b][i], 2))
                              .sum()),
                  eps,
                  least,
                  id -> weighted ? id % 3 : 1));
      int[] first =
          IntStream.range(0, at.length).filter(id -> found.getClusters(id) == 0).toArray();
      assertThat(found.getSummaries(0).getCount()).isEqualTo(first.length);
      assertThat(found.getSummaries(0).getCentroid(1))
          .isCloseTo(
              Arrays.stream(first).mapToDouble(id -> at[id][1] * (id % 3)).sum()
                  / found.getSummaries(0).getWeight(),
              within(1e-9));
    }
  }

  @Test
  void isRightOverTheAntimeridianAndAtThePoles() {
    double[] xy =
        IntStream.range(0, 600)
            .boxed()
            .flatMapToDouble(
                id ->
                    id % 2 == 0
                        ? DoubleStream.of(
                            Math.IEEEremainder(random.nextDouble(178, 182), 360),
                            random.nextDouble(-2, 2))
                        : DoubleStream.of(random.nextDouble(-180, 180), random.nextDouble(87, 90)))
            .toArray();
    WorldClient world = Nodes.three(0).create(Nodes.globe().setDepth(7));
    world.put(Nodes.points(xy));
    DbscanResponse found =
        run(
            Nodes.three(1),
            DbscanRequest.newBuilder().setWorld(world.name()).setEps(30_000).setMinPoints(5));
    assertThat(labels(found))
        .isEqualTo(
            textbook(
                600,
                (a, b) -> Oracle.metres(xy[2 * a], xy[2 * a + 1], xy[2 * b], xy[2 * b + 1]),
                30_000,
                5,
                id -> 1));
    world.clear();
    world.put(Nodes.points(0, 89.999, 180, 89.999));
    assertThat(
            labels(
                run(
                    Nodes.three(1),
                    DbscanRequest.newBuilder()
                        .setWorld(world.name())
                        .setEps(1000)
                        .setMinPoints(2))))
        .containsExactly("0 CORE", "0 CORE");
  }

  @Test
  void bareVectorsFollowTheSameRules() {
    assertThat(vectors(2, 5, 3, 1, 1, 0, 1, 1, 0)).containsExactly("0 CORE", "0 CORE", "0 CORE");
    assertThat(vectors(1, 1, 3, 2, 0, 1)).containsExactly("0 EDGE", "0 EDGE", "0 CORE");
    assertThat(vectors(1, 2, 4, 0, 0, 1, 2, 4, 6, 7, 8, 8, 50))
        .containsExactly(
            "0 CORE",
            "0 CORE",
            "0 CORE",
            "0 CORE",
            "0 EDGE",
            "1 CORE",
            "1 CORE",
            "1 CORE",
            "1 CORE",
            "-1 NOISE");
    assertThat(vectors(2, 1, 5, new double[200_000])).hasSize(100_000).containsOnly("0 CORE");
    assertThat(vectors(2, 1, 5)).isEmpty();
    Checks.invalid("eps: must be above 0", () -> vectors(1, 0, 1, 1));
    Checks.invalid("min_points", () -> vectors(1, 1, 0, 1));
    Checks.invalid("vectors.coordinates", () -> vectors(2, 1, 1, 1));
  }

  @ParameterizedTest
  @CsvSource({"1, 0.02", "2, 0.3", "3, 0.8", "16, 6"})
  void crowdsAndLonePointsMatchTheTextbook(int dimensions, double eps) {
    double[] at =
        IntStream.range(0, 900 * dimensions)
            .mapToDouble(
                i ->
                    i / dimensions % 3 * 5
                        + random.nextGaussian() * Math.pow(0.2, i / dimensions % 3 - 1))
            .toArray();
    assertThat(vectors(dimensions, eps, 6, at))
        .isEqualTo(
            textbook(
                900,
                (a, b) ->
                    Math.sqrt(
                        IntStream.range(0, dimensions)
                            .mapToDouble(
                                i -> Math.pow(at[a * dimensions + i] - at[b * dimensions + i], 2))
                            .sum()),
                eps,
                6,
                id -> 1));
  }

  @Test
  void anEpsFarBelowTheExtentStillSeparates() {
    assertThat(vectors(1, 1e-9, 2, 0, 1e-9, 3e-9, 1e15))
        .containsExactly("0 CORE", "0 CORE", "-1 NOISE", "-1 NOISE");
  }

  private static List<String> vectors(
      int dimensions, double eps, int least, double... coordinates) {
    return labels(
        run(
            Nodes.one(),
            DbscanRequest.newBuilder()
                .setEps(eps)
                .setMinPoints(least)
                .setVectors(
                    Vectors.newBuilder()
                        .setDimensions(dimensions)
                        .addAllCoordinates(DoubleArrayList.wrap(coordinates)))));
  }

  static DbscanResponse run(Quadrat quadrat, DbscanRequest.Builder request) {
    DbscanResponse.Builder all = DbscanResponse.newBuilder();
    quadrat.stream(Rpcs.DBSCAN, request.build()).forEach(all::mergeFrom);
    return all.build();
  }

  private static List<String> labels(DbscanResponse found) {
    return IntStream.range(0, found.getIdsCount())
        .mapToObj(i -> found.getClusters(i) + " " + found.getRoles(i).name().substring(5))
        .toList();
  }

  static List<String> textbook(
      int count,
      ToDoubleBiFunction<Integer, Integer> distance,
      double eps,
      int least,
      IntUnaryOperator weight) {
    List<int[]> near =
        IntStream.range(0, count)
            .mapToObj(
                a ->
                    IntStream.range(0, count)
                        .filter(b -> distance.applyAsDouble(a, b) <= eps)
                        .toArray())
            .toList();
    Set<Integer> cores =
        IntStream.range(0, count)
            .filter(a -> Arrays.stream(near.get(a)).map(weight).sum() >= least)
            .boxed()
            .collect(Collectors.toCollection(TreeSet::new));
    Map<Integer, Integer> clusters = new HashMap<>();
    int number = 0;
    for (int seed : cores) {
      if (!clusters.containsKey(seed)) {
        for (Deque<Integer> open = new ArrayDeque<>(List.of(seed)); !open.isEmpty(); ) {
          int next = open.pop();
          if (cores.contains(next) && clusters.putIfAbsent(next, number) == null) {
            Arrays.stream(near.get(next)).forEach(open::push);
          }
        }
        number++;
      }
    }
    return IntStream.range(0, count)
        .mapToObj(
            a ->
                cores.contains(a)
                    ? clusters.get(a) + " CORE"
                    : Arrays.stream(near.get(a))
                        .boxed()
                        .filter(cores::contains)
                        .min(
                            Comparator.comparingDouble((Integer b) -> distance.applyAsDouble(a, b))
                                .thenComparing(b -> b))
                        .map(b -> clusters.get(b) + " EDGE")
                        .orElse("-1 NOISE"))
        .toList();
  }
}
