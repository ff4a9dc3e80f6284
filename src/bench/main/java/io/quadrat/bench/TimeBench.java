package io.quadrat.bench;

import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.index.contact.Contact;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.UpdateWorldRequest;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.locationtech.jts.geom.Coordinate;

/** What history and swept contacts cost, with 100,000 circles and 60 ticks of history. */
final class TimeBench {
  private static final int CIRCLES = 100_000;
  private static final int HISTORY = 60;
  private static final double SIDE = 10_000;
  private static final int RAYS = 10_000;

  private final Bench bench;
  private final Quadrat quadrat;
  private final SplittableRandom random = new SplittableRandom(1);
  private final double[] homes = random.doubles(2 * CIRCLES, 500, SIDE - 500).toArray();

  private TimeBench(Bench bench, Quadrat quadrat) {
    this.bench = bench;
    this.quadrat = quadrat;
  }

  static void run(Bench bench) throws IOException {
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "3g");
        Quadrat quadrat = Quadrat.connect(node.address());
        RawCalls calls = new RawCalls(List.of(node.address()))) {
      TimeBench time = new TimeBench(bench, quadrat);
      time.history(node, calls);
      time.swept("A swept step", false);
      time.swept("A swept step with a bullet that crosses the world", true);
    }
  }

  private void history(NodeProcess node, RawCalls calls) throws IOException {
    try (Herd kept = herd("kept", HISTORY, xy -> xy);
        Herd plain = herd("plain", 0, xy -> xy)) {
      kept.settings.getChangesBuilder().setTime(0);
      Contest.run(bench, "A step with history", kept, "without", plain);
      Contest.check(kept.contacts().equals(plain.contacts()), "the contacts");
      List<Query> rays =
          Stream.generate(
                  () ->
                      Shapes.cast(
                              Shapes.point(random.nextDouble(SIDE), random.nextDouble(SIDE)),
                              random.nextDouble(-2000, 2000),
                              random.nextDouble(-2000, 2000))
                          .clearDetail()
                          .setLimit(1)
                          .build())
              .limit(RAYS)
              .toList();
      List<QueryResult> then = quadrat.world("kept").query(rays);
      int time = kept.ticks();
      for (int tick = 0; tick < HISTORY; tick++) {
        kept.prepare();
        kept.run();
      }
      long full = node.liveBytes();
      Contest.Queries past =
          new Contest.Queries(
              calls,
              "kept",
              IntStream.range(0, RAYS)
                  .mapToObj(i -> rays.get(i).toBuilder().setAt(time + i % 100 * 0.6).build())
                  .toList());
      Contest.run(
          bench,
          "10,000 rays at 100 past times",
          past,
          "now",
          new Contest.Queries(calls, "kept", rays));
      List<QueryResult> results = past.results();
      Contest.check(
          IntStream.range(0, RAYS / 100)
              .allMatch(i -> results.get(100 * i).equals(then.get(100 * i))),
          "the rays at the oldest time");
      long asked = node.liveBytes();
      quadrat.world("kept").update(UpdateWorldRequest.newBuilder().setHistory(0));
      long none = node.liveBytes();
      double moves = (double) CIRCLES * HISTORY;
      bench.report(
          "Heap of a kept move",
          String.format(
              Locale.ROOT,
              "%.0f bytes; %.0f while all its times are asked",
              (full - none) / moves,
              (asked - none) / moves),
          Map.of("bytes_each", (full - none) / moves, "bytes_each_asked", (asked - none) / moves));
    }
    quadrat.world("kept").delete();
    quadrat.world("plain").delete();
  }

  private void swept(String what, boolean bullet) {
    try (Herd swept = herd("swept", 0, bullet ? shooting() : xy -> xy);
        Herd plain = herd("plain", 0, bullet ? shooting() : xy -> xy)) {
      swept.settings.getContactsBuilder().setSwept(true);
      Contest.run(bench, what, swept, "a plain one", plain);
      Contest.check(swept.contacts().equals(plain.contacts()), "the contacts");
      double[] before = swept.xy.clone();
      swept.prepare();
      swept.run();
      List<Contact> passed = Herd.list(swept.passed());
      Contest.check(
          !passed.isEmpty()
              && passed.stream()
                  .allMatch(pair -> (bullet && pair.a() == 0) || passes(pair, before, swept.xy))
              && (!bullet || passed.get(0).a() == 0),
          "the pairs that passed");
    }
    quadrat.world("swept").delete();
    quadrat.world("plain").delete();
  }

  private static boolean passes(Contact pair, double[] before, double[] after) {
    Function<double[], Coordinate> between =
        xy ->
            new Coordinate(
                xy[2 * (int) pair.a()] - xy[2 * (int) pair.b()],
                xy[2 * (int) pair.a() + 1] - xy[2 * (int) pair.b() + 1]);
    Coordinate origin = new Coordinate(0, 0);
    return between.apply(before).distance(origin) > 10
        && between.apply(after).distance(origin) > 10
        && org.locationtech.jts.algorithm.Distance.pointToSegment(
                origin, between.apply(before), between.apply(after))
            <= 10;
  }

  /** Sends the first circle from one corner to the other and back. */
  private static UnaryOperator<double[]> shooting() {
    AtomicInteger shots = new AtomicInteger();
    return xy -> {
      double[] places = xy.clone();
      Arrays.fill(places, 0, 2, shots.incrementAndGet() % 2 * SIDE);
      return places;
    };
  }

  private Herd herd(String name, double history, UnaryOperator<double[]> placing) {
    return new Herd(
        quadrat,
        quadrat.create(Herd.square(name, SIDE).setHistory(history)),
        Shapes.collider(0, Shapes.circle(0, 0, 5)),
        homes,
        2,
        placing);
  }
}
