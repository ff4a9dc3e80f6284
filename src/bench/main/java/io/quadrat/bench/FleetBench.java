package io.quadrat.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.formats.Words;
import io.quadrat.v1.QueryResponse;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The fleet tick on one node: fresh, warm, crowded, and as single calls in turn. */
final class FleetBench {
  /** A fresh node's ticks are timed from the first of these, for so many. */
  private static final int FRESH_FROM = 40;

  private static final int FRESH_TICKS = 25;
  private static final int WARM_UP = 500;
  private static final int TICKS = 200;
  private static final int PEER_TICKS = 8;
  private static final int SINGLES = 20_000;

  private FleetBench() {}

  static void run(Bench bench) throws IOException, InterruptedException {
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "2g");
        Quadrat quadrat = Quadrat.connect(node.address());
        RawCalls calls = new RawCalls(List.of(node.address()));
        Redis redis = Redis.start()) {
      if (redis == null) {
        bench.note("redis-server is not installed, so there is nothing to compare with.");
      }
      for (boolean crowded : new boolean[] {false, true}) {
        Fleet fleet = new Fleet(crowded ? "crowded" : "even", crowded);
        fleet.create(quadrat);
        IntStream.range(0, FRESH_FROM).forEach(tick -> fleet.tick(calls, tick));
        if (!crowded) {
          ticks(bench, "Fleet tick, fresh node", FRESH_TICKS, fleet, calls, redis);
        }
        IntStream.range(FRESH_FROM + (crowded ? 0 : FRESH_TICKS), WARM_UP)
            .forEach(tick -> fleet.tick(calls, tick));
        ticks(bench, crowded ? "Fleet tick, crowded" : "Fleet tick", TICKS, fleet, calls, redis);
        if (!crowded) {
          singles(bench, fleet, calls, redis);
        }
      }
    }
  }

  private static void ticks(
      Bench bench, String title, int count, Fleet fleet, RawCalls calls, @Nullable Redis redis)
      throws IOException {
    Timings ours = new Timings();
    Timings theirs = new Timings();
    long hits = 0;
    for (int i = 0; i < count; i++) {
      int tick = i;
      List<byte[]> replies = ours.time(() -> fleet.tick(calls, tick));
      if (tick % (count / PEER_TICKS) == 0) {
        hits = fleet.check(tick, replies);
        // Redis rounds positions to 0.6 m and has a slightly larger Earth.
        if (redis != null
            && Math.abs(theirs.time(() -> fleet.tick(redis, tick)) - hits) > hits / 50) {
          throw new IllegalStateException("Redis found a different number of hits");
        }
      }
    }
    bench.report(
        title + " (" + Words.count(hits, "hit") + ")",
        ours,
        redis == null ? "" : Redis.version(),
        redis == null ? null : theirs);
  }

  private static void singles(Bench bench, Fleet fleet, RawCalls calls, @Nullable Redis redis)
      throws IOException {
    double[] xy = fleet.frame(0).xy().clone();
    fleet.tick(calls, 0);
    Timings ours = new Timings();
    Timings theirs = new Timings();
    Timings lone = new Timings();
    Timings health = new Timings();
    for (int id = 0; id < 2 * SINGLES; id++) {
      boolean warm = id >= SINGLES;
      System.arraycopy(fleet.frame(1).xy(), 2 * id, xy, 2 * id, 2);
      List<byte[]> write = List.of(RawCalls.encode(fleet.move(xy, id, id + 1)));
      List<byte[]> query = List.of(RawCalls.encode(fleet.around(xy, id, id + 1)));
      byte[] reply =
          (warm ? ours : new Timings())
              .time(
                  () -> {
                    calls.together(Rpcs.WRITE, write);
                    return calls.together(Rpcs.QUERY, query).get(0);
                  });
      (warm ? lone : new Timings()).time(() -> calls.together(Rpcs.QUERY, query));
      (warm ? health : new Timings())
          .time(() -> calls.together(Rpcs.HEALTH_CHECK, List.of(new byte[0])));
      if (id % 2000 == 0) {
        fleet.check(xy, id, QueryResponse.parseFrom(reply).getResults(0));
      }
      if (redis != null && warm) {
        StringBuilder add = new StringBuilder();
        StringBuilder search = new StringBuilder();
        fleet.move(add, xy, id, id + 1);
        fleet.around(search, xy, id);
        theirs.time(
            () ->
                redis.exchange(add.toString().getBytes(UTF_8), 1)
                    + redis.exchange(search.toString().getBytes(UTF_8), 1));
      }
    }
    bench.report(
        "One move, then one query",
        ours,
        redis == null ? "" : Redis.version(),
        redis == null ? null : theirs);
    bench.report("One query", lone, "a health check, through a generated handler", health);
  }
}
