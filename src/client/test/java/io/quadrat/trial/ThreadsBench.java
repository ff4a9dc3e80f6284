package io.quadrat.trial;

import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Space;
import io.quadrat.v1.World;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import redis.clients.jedis.GeoCoordinate;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.args.GeoUnit;

/**
 * 64 threads, each moving one of 100,000 points and then asking what is within 100 m of it, about
 * 32 hits. Ours share one client; the peer's have a Jedis connection each. Neither waits for a
 * disk.
 */
public final class ThreadsBench {
  private static final int THREADS = 64;
  private static final int POINTS = 100_000;
  private static final double RADIUS = 100;
  private static final double METRES_PER_DEGREE = 6_371_008.8 * Math.PI / 180;
  private static final double JITTER = 5;
  private static final int WARM_UP_SECONDS = 30;
  private static final int ROUNDS = 5;
  private static final int ROUND_SECONDS = 2;

  /** In metres. The square is so near the equator that it is flat to within millimetres. */
  private final double[] home = new SplittableRandom(1).doubles(2 * POINTS, 10, 9990).toArray();

  /** One thread's way to a server, in degrees. */
  private interface Caller extends AutoCloseable {
    void move(int id, double x, double y);

    long[] around(double x, double y);

    @Override
    default void close() {}
  }

  private record Ours(WorldClient world) implements Caller {
    @Override
    public void move(int id, double x, double y) {
      world.move(id, x, y);
    }

    @Override
    public long[] around(double x, double y) {
      return world.intersect(Shapes.circle(x, y, RADIUS));
    }
  }

  private record Theirs(Jedis jedis) implements Caller {
    @Override
    public void move(int id, double x, double y) {
      jedis.geoadd("fleet", x, y, Integer.toString(id));
    }

    @Override
    public long[] around(double x, double y) {
      var found = jedis.geosearch("fleet", new GeoCoordinate(x, y), RADIUS, GeoUnit.M);
      long[] ids = new long[found.size()];
      Arrays.setAll(ids, i -> Long.parseLong(found.get(i).getMemberByString()));
      return ids;
    }

    @Override
    public void close() {
      jedis.close();
    }
  }

  private ThreadsBench() {}

  /** Takes the launcher and an empty folder. */
  public static void main(String[] args) throws IOException {
    try (Servers servers = new Servers(Path.of(args[1]));
        Quadrat quadrat = Quadrat.connect(servers.quadrat(args[0], "5s"))) {
      new ThreadsBench().run(quadrat, servers.redis());
    }
  }

  private void run(Quadrat quadrat, int redisPort) {
    WorldClient world =
        quadrat.create(
            World.newBuilder()
                .setName("fleet")
                .setSpace(Space.SPACE_GEOGRAPHIC)
                .setDurability(Durability.DURABILITY_RELAXED));
    world.put(
        IntStream.range(0, POINTS)
            .mapToObj(
                id ->
                    Shapes.collider(id, Shapes.point(degrees(2 * id), degrees(2 * id + 1))).build())
            .toList());
    try (Jedis jedis = new Jedis("127.0.0.1", redisPort)) {
      jedis.geoadd(
          "fleet",
          IntStream.range(0, POINTS)
              .boxed()
              .collect(
                  Collectors.toMap(
                      String::valueOf,
                      id -> new GeoCoordinate(degrees(2 * id), degrees(2 * id + 1)))));
    }
    Supplier<Caller> ours = () -> new Ours(world);
    Supplier<Caller> theirs = () -> new Theirs(new Jedis("127.0.0.1", redisPort));
    callsPerSecond(theirs, 5);
    callsPerSecond(ours, WARM_UP_SECONDS);
    double[] our = new double[ROUNDS];
    double[] their = new double[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      our[round] = callsPerSecond(ours, ROUND_SECONDS);
      their[round] = callsPerSecond(theirs, ROUND_SECONDS);
      System.out.printf(
          Locale.ROOT, "Round %d: %,.0f against %,.0f%n", round + 1, our[round], their[round]);
    }
    System.out.printf(
        Locale.ROOT,
        "64 threads of single moves and queries: %,.0f calls a second; Jedis: %,.0f; %.2f times its speed%n",
        median(our),
        median(their),
        median(our) / median(their));
  }

  private double callsPerSecond(Supplier<Caller> callers, int seconds) {
    long start = System.nanoTime();
    long end = start + seconds * 1_000_000_000L;
    List<CompletableFuture<Turns>> threads =
        IntStream.range(0, THREADS)
            .mapToObj(
                thread ->
                    CompletableFuture.supplyAsync(
                        () -> play(callers, thread, end), task -> new Thread(task).start()))
            .toList();
    long calls = threads.stream().mapToLong(thread -> 2L * thread.join().count).sum();
    double rate = calls * 1e9 / (System.nanoTime() - start);
    threads.forEach(thread -> check(thread.join()));
    return rate;
  }

  /** How many turns a thread had, and its last query with the answer. */
  private record Turns(int count, double x, double y, Set<Long> hits) {}

  private Turns play(Supplier<Caller> callers, int thread, long end) {
    SplittableRandom random = new SplittableRandom();
    try (Caller caller = callers.get()) {
      for (int count = 1; ; count++) {
        int id = random.nextInt(POINTS / THREADS) * THREADS + thread;
        double x = home[2 * id] + random.nextDouble(-JITTER, JITTER);
        double y = home[2 * id + 1] + random.nextDouble(-JITTER, JITTER);
        caller.move(id, x / METRES_PER_DEGREE, y / METRES_PER_DEGREE);
        long[] hits = caller.around(x / METRES_PER_DEGREE, y / METRES_PER_DEGREE);
        if (Arrays.stream(hits).noneMatch(hit -> hit == id)) {
          throw new IllegalStateException("a query missed the point that had just moved there");
        }
        if (System.nanoTime() - end > 0) {
          return new Turns(count, x, y, Arrays.stream(hits).boxed().collect(Collectors.toSet()));
        }
      }
    }
  }

  /** By brute force. Points that other threads may have moved over the edge can go either way. */
  private void check(Turns last) {
    for (int id = 0; id < POINTS; id++) {
      double dx = home[2 * id] - last.x;
      double dy = home[2 * id + 1] - last.y;
      double beyond = Math.sqrt(dx * dx + dy * dy) - RADIUS;
      if (Math.abs(beyond) > 2 * JITTER && last.hits.contains((long) id) != (beyond < 0)) {
        throw new IllegalStateException("a query is wrong about point " + id);
      }
    }
  }

  private double degrees(int place) {
    return home[place] / METRES_PER_DEGREE;
  }

  private static double median(double[] figures) {
    return Arrays.stream(figures).sorted().toArray()[figures.length / 2];
  }
}
