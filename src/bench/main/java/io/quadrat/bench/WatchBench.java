package io.quadrat.bench;

import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Duplex;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.formats.Words;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Moves;
import io.quadrat.v1.WatchManyRequest;
import io.quadrat.v1.WatchManyResponse;
import io.quadrat.v1.World;
import io.quadrat.work.Deadline;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.index.strtree.STRtree;

/**
 * 10,000 watches of about 30 points each, over 100,000 points of which a tenth move, ten times a
 * second. A tick's time runs from sending its write to reading its last event.
 */
final class WatchBench {
  private static final int POINTS = 100_000;
  private static final int WATCHES = 10_000;
  private static final double SIDE = 10_000;
  private static final double RADIUS = 98;
  private static final Duration TICK = Duration.ofMillis(100);
  private static final int WARM_UP = 150;
  private static final int TICKS = 150;

  private WatchBench() {}

  static void run(Bench bench) throws IOException, InterruptedException {
    SplittableRandom random = new SplittableRandom(1);
    double[] xy = random.doubles(2 * POINTS, 100, SIDE - 100).toArray();
    double[] centres = random.doubles(2 * WATCHES, 0, SIDE).toArray();
    STRtree watches = new STRtree();
    WatchManyRequest.Builder request = WatchManyRequest.newBuilder().setWorld("watched");
    for (int id = 0; id < WATCHES; id++) {
      request
          .addSetBuilder()
          .setId(id)
          .setRegion(Shapes.circle(centres[2 * id], centres[2 * id + 1], RADIUS));
      watches.insert(
          new Envelope(
              centres[2 * id] - RADIUS,
              centres[2 * id] + RADIUS,
              centres[2 * id + 1] - RADIUS,
              centres[2 * id + 1] + RADIUS),
          id);
    }
    IntFunction<Set<Integer>> holders =
        point -> {
          Set<Integer> found = new HashSet<>();
          watches.query(
              new Envelope(xy[2 * point], xy[2 * point], xy[2 * point + 1], xy[2 * point + 1]),
              item -> found.add((Integer) item));
          found.removeIf(
              id ->
                  Math.hypot(
                          centres[2 * id] - xy[2 * point], centres[2 * id + 1] - xy[2 * point + 1])
                      > RADIUS);
          return found;
        };
    List<Collider> points =
        IntStream.range(0, POINTS)
            .mapToObj(id -> Shapes.collider(id, Shapes.point(xy[2 * id], xy[2 * id + 1])).build())
            .toList();
    long atStart = IntStream.range(0, POINTS).mapToLong(id -> holders.apply(id).size()).sum();
    // Two rounds of ten ticks: each tenth of the points moves away, and then back.
    List<Tick> ticks = new ArrayList<>();
    double[] steps = random.doubles(2 * POINTS, -5, 5).toArray();
    for (int tick = 0; tick < 20; tick++) {
      int from = tick % 10 * POINTS / 10;
      long events = 0;
      for (int id = from; id < from + POINTS / 10; id++) {
        Set<Integer> concerned = holders.apply(id);
        xy[2 * id] += tick < 10 ? steps[2 * id] : -steps[2 * id];
        xy[2 * id + 1] += tick < 10 ? steps[2 * id + 1] : -steps[2 * id + 1];
        concerned.addAll(holders.apply(id));
        events += concerned.size();
      }
      ticks.add(
          new Tick(
              Shapes.moves(
                      LongStream.range(from, from + POINTS / 10).toArray(),
                      Arrays.copyOfRange(xy, 2 * from, 2 * (from + POINTS / 10)))
                  .build(),
              events));
    }
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "2g");
        Quadrat quadrat = Quadrat.connect(node.address());
        var stream = quadrat.open(Rpcs.WATCH_MANY)) {
      WorldClient world =
          quadrat.create(
              World.newBuilder()
                  .setName("watched")
                  .setBounds(Shapes.bounds(0, 0, SIDE, SIDE))
                  .setDurability(Durability.DURABILITY_RELAXED));
      world.put(points);
      world.rebalance();
      stream.send(request.build());
      read(stream, atStart);
      play(bench, world, stream, ticks);
    }
  }

  private record Tick(Moves moves, long events) {}

  private static void play(
      Bench bench,
      WorldClient world,
      Duplex<WatchManyRequest, WatchManyResponse> stream,
      List<Tick> ticks)
      throws InterruptedException {
    Timings timings = new Timings();
    for (int i = 0; i < WARM_UP + TICKS; i++) {
      Tick tick = ticks.get(i % ticks.size());
      Deadline next = Deadline.after(TICK);
      (i < WARM_UP ? new Timings() : timings)
          .time(
              () -> {
                world.write(Changes.newBuilder().setMove(tick.moves));
                return read(stream, tick.events);
              });
      TimeUnit.NANOSECONDS.sleep(i < WARM_UP ? 0 : next.left().toNanos());
    }
    bench.report(
        "Watches, a tick of 100 ms (" + Words.count(ticks.get(0).events, "event") + ")",
        timings,
        "",
        null);
  }

  private static long read(Duplex<WatchManyRequest, WatchManyResponse> stream, long expected) {
    long events = 0;
    while (events < expected) {
      events +=
          stream.next().getUpdatesList().stream()
              .mapToLong(
                  update ->
                      (long) update.getEnteredCount()
                          + update.getMovedCount()
                          + update.getExitedCount())
              .sum();
    }
    if (events != expected) {
      throw new IllegalStateException(
          "the watches gave " + events + " events, and not " + expected);
    }
    return events;
  }
}
