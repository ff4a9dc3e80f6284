package io.quadrat.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Durability;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.QueryResponse;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Space;
import io.quadrat.v1.World;
import io.quadrat.v1.WriteRequest;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The fleet tick: move 100,000 points in a 10 km square, then ask 10,000 radius queries with about
 * 32 hits each. When crowded, 90% of the points are in 1% of the area, and the radii give the same
 * number of hits.
 */
final class Fleet {
  static final int POINTS = 100_000;
  private static final int QUERIES = 10_000;
  private static final int PARTS = 4;
  private static final int FRAMES = 5;
  private static final double SIDE = 10_000 / Sphere.METRES_PER_DEGREE;

  private final String name;
  private final boolean crowded;
  private final SplittableRandom random = new SplittableRandom(1);
  private final List<Frame> frames = new ArrayList<>();

  /** One tick's positions and requests. */
  record Frame(double[] xy, List<byte[]> writes, List<byte[]> queries, byte[] pipeline) {}

  Fleet(String name, boolean crowded) {
    this.name = name;
    this.crowded = crowded;
    double[] home = new double[2 * POINTS];
    Arrays.setAll(
        home,
        i ->
            SIDE
                * (isInCrowd(i / 2)
                    ? random.nextDouble(0.3, 0.4)
                    : random.nextDouble(0.001, 0.999)));
    for (int frame = 0; frame < FRAMES; frame++) {
      frames.add(
          encode(
              Arrays.stream(home)
                  .map(at -> at + random.nextDouble(-5, 5) / Sphere.METRES_PER_DEGREE)
                  .toArray()));
    }
  }

  Frame frame(int tick) {
    return frames.get(tick % FRAMES);
  }

  void create(Quadrat quadrat) {
    double[] xy = frame(0).xy;
    quadrat
        .create(
            World.newBuilder()
                .setName(name)
                .setSpace(Space.SPACE_GEOGRAPHIC)
                .setBounds(Shapes.bounds(0, 0, SIDE, SIDE))
                .setDurability(Durability.DURABILITY_RELAXED))
        .put(
            IntStream.range(0, POINTS)
                .mapToObj(
                    id -> Shapes.collider(id, Shapes.point(xy[2 * id], xy[2 * id + 1])).build())
                .toList());
  }

  List<byte[]> tick(RawCalls calls, int tick) {
    calls.together(Rpcs.WRITE, frame(tick).writes);
    return calls.together(Rpcs.QUERY, frame(tick).queries);
  }

  long tick(Redis redis, int tick) {
    return redis.exchange(frame(tick).pipeline, POINTS / 1000 + QUERIES);
  }

  /** Compares some answers with brute force, and returns the number of hits. */
  long check(int tick, List<byte[]> replies) throws IOException {
    List<QueryResult> results = new ArrayList<>();
    for (byte[] reply : replies) {
      results.addAll(QueryResponse.parseFrom(reply).getResultsList());
    }
    for (int query : random.ints(3, 0, QUERIES).toArray()) {
      check(frame(tick).xy, query, results.get(query));
    }
    return results.stream().mapToLong(QueryResult::getIdsCount).sum();
  }

  void check(double[] xy, int query, QueryResult result) {
    List<Long> expected =
        LongStream.range(0, POINTS)
            .filter(
                id ->
                    Sphere.distance(
                            xy[2 * query],
                            xy[2 * query + 1],
                            xy[2 * (int) id],
                            xy[2 * (int) id + 1])
                        <= radius(query))
            .boxed()
            .toList();
    if (!expected.equals(result.getIdsList().stream().sorted().toList())) {
      throw new IllegalStateException("query " + query + " has the wrong hits");
    }
  }

  WriteRequest.Builder move(double[] xy, int from, int to) {
    return WriteRequest.newBuilder()
        .setWorld(name)
        .setChanges(
            Changes.newBuilder()
                .setMove(
                    Shapes.moves(
                        LongStream.range(from, to).toArray(),
                        Arrays.copyOfRange(xy, 2 * from, 2 * to))));
  }

  QueryRequest.Builder around(double[] xy, int from, int to) {
    QueryRequest.Builder request = QueryRequest.newBuilder().setWorld(name);
    IntStream.range(from, to)
        .forEach(
            id ->
                request.addQueries(
                    Shapes.intersect(Shapes.circle(xy[2 * id], xy[2 * id + 1], radius(id)))
                        .setUnordered(true)));
    return request;
  }

  void move(StringBuilder pipeline, double[] xy, int from, int to) {
    List<String> words = new ArrayList<>(List.of("GEOADD", name));
    IntStream.range(from, to)
        .forEach(
            id -> words.addAll(List.of(decimal(xy[2 * id]), decimal(xy[2 * id + 1]), "" + id)));
    Redis.command(pipeline, words);
  }

  void around(StringBuilder pipeline, double[] xy, int id) {
    Redis.command(
        pipeline,
        List.of(
            "GEOSEARCH",
            name,
            "FROMLONLAT",
            decimal(xy[2 * id]),
            decimal(xy[2 * id + 1]),
            "BYRADIUS",
            "" + radius(id),
            "m"));
  }

  private Frame encode(double[] xy) {
    StringBuilder pipeline = new StringBuilder();
    IntStream.range(0, POINTS / 1000)
        .forEach(part -> move(pipeline, xy, part * 1000, (part + 1) * 1000));
    IntStream.range(0, QUERIES).forEach(id -> around(pipeline, xy, id));
    return new Frame(
        xy,
        IntStream.range(0, PARTS)
            .mapToObj(
                part ->
                    RawCalls.encode(move(xy, part * POINTS / PARTS, (part + 1) * POINTS / PARTS)))
            .toList(),
        IntStream.range(0, PARTS)
            .mapToObj(
                part ->
                    RawCalls.encode(
                        around(xy, part * QUERIES / PARTS, (part + 1) * QUERIES / PARTS)))
            .toList(),
        pipeline.toString().getBytes(UTF_8));
  }

  private boolean isInCrowd(int id) {
    return crowded && id % 10 != 0;
  }

  /**
   * Outside the crowd it stays at 100 m, which may reach into it; inside, it makes up the total.
   */
  private double radius(int id) {
    return isInCrowd(id) ? 10.4 : 100;
  }

  private static String decimal(double value) {
    return BigDecimal.valueOf(Math.round(value * 1e8), 8).toPlainString();
  }
}
