package io.quadrat.bench;

import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Duplex;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.client.Stepper;
import io.quadrat.client.Watcher;
import io.quadrat.client.WorldClient;
import io.quadrat.formats.Words;
import io.quadrat.v1.Changes;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Durability;
import io.quadrat.v1.GetMapClustersRequest;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.World;
import io.quadrat.work.Deadline;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Many small worlds: stepped together, or made and dropped for a long time. */
final class WorldsBench {
  private static final int WORLDS = 1000;
  private static final int BODIES = 100;
  private static final Duration ROUND = Duration.ofMillis(200);
  private static final int WARM_UP = 100;
  private static final int ROUNDS = 75;

  private WorldsBench() {}

  /** A round is one step in each world, on a stream of its own. */
  static void many(Bench bench) throws IOException, InterruptedException {
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "1g");
        Quadrat quadrat = Quadrat.connect(node.address())) {
      List<Duplex<StepRequest, StepResponse>> streams =
          IntStream.range(0, WORLDS)
              .mapToObj(
                  world -> {
                    create(quadrat, "w" + world);
                    return quadrat.open(Rpcs.STEP);
                  })
              .toList();
      Timings timings = new Timings();
      for (int round = 0; round < WARM_UP + ROUNDS; round++) {
        StepRequest.Builder step = step(round);
        int began = round % 2 == 0 ? 1 : 0;
        Deadline next = Deadline.after(ROUND);
        boolean right =
            (round < WARM_UP ? new Timings() : timings)
                .time(
                    () -> {
                      IntStream.range(0, WORLDS)
                          .forEach(
                              world -> streams.get(world).send(step.setWorld("w" + world).build()));
                      return streams.stream()
                          .allMatch(stream -> stream.next().getBegan().getACount() == began);
                    });
        if (!right) {
          throw new IllegalStateException("a step has the wrong contacts");
        }
        TimeUnit.NANOSECONDS.sleep(next.left().toNanos());
      }
      bench.report(
          "1,000 worlds, a round of 200 ms (" + (node.liveBytes() >> 20) + " MiB of heap)",
          timings,
          "",
          null);
    }
  }

  static void soak(Bench bench, Duration time) throws IOException, InterruptedException {
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "1g");
        Quadrat quadrat = Quadrat.connect(node.address())) {
      Deque<WorldClient> alive = new ArrayDeque<>();
      int made = 0;
      for (int quarter = 1; quarter <= 4; quarter++) {
        for (Deadline end = Deadline.after(time.dividedBy(4)); !end.hasPassed(); made++) {
          Deadline next = Deadline.after(Duration.ofMillis(500));
          alive.add(create(quadrat, "w" + made));
          use(quadrat, alive.getLast());
          if (alive.size() > 20) {
            alive.removeFirst().delete();
          }
          TimeUnit.NANOSECONDS.sleep(next.left().toNanos());
        }
        io.quadrat.v1.Node load = quadrat.status().getNodes(0);
        Map<String, Object> figures =
            new TreeMap<>(
                Map.of(
                    "heap_kib",
                    node.liveBytes() >> 10,
                    "actors",
                    load.getCellCount() + load.getRegistryCount(),
                    "disk_kib",
                    bench.diskBytes() >> 10));
        bench.report("After " + Words.count(made, "world"), figures.toString(), figures);
      }
    }
  }

  private static void use(Quadrat quadrat, WorldClient world) {
    try (Watcher watcher =
            world.watch(WatchRequest.newBuilder().setRegion(Shapes.rect(0, 0, 100, 100)));
        Stepper stepper = world.stepper()) {
      boolean right = watcher.next().getEnteredCount() == BODIES;
      IntStream.range(0, 5).forEach(round -> stepper.step(step(round)));
      right &= watcher.next().getMovedCount() > 0 && world.nearest(0, 0, 3).size() == 3;
      if (!right
          || quadrat
                  .call(
                      Rpcs.GET_MAP_CLUSTERS,
                      GetMapClustersRequest.newBuilder().setWorld(world.name()).build())
                  .getClustersCount()
              == 0) {
        throw new IllegalStateException("a world gave a wrong answer");
      }
    }
  }

  private static WorldClient create(Quadrat quadrat, String name) {
    WorldClient world =
        quadrat.create(
            World.newBuilder()
                .setName(name)
                .setBounds(Shapes.bounds(0, 0, 100, 100))
                .setDurability(Durability.DURABILITY_RELAXED));
    world.put(
        IntStream.range(0, BODIES)
            .mapToObj(id -> Shapes.collider(id, Shapes.circle(id, id, 2)).build())
            .toList());
    return world;
  }

  /** All bodies sway on a lattice, and in every other round the first touches the second. */
  private static StepRequest.Builder step(int round) {
    double[] xy =
        IntStream.range(0, BODIES)
            .boxed()
            .flatMapToDouble(
                id -> DoubleStream.of(id % 10 * 10 + Math.abs(Math.sin(round + id)), id - id % 10))
            .toArray();
    xy[0] = round % 2 == 0 ? 8 : 0;
    return StepRequest.newBuilder()
        .setChanges(
            Changes.newBuilder().setMove(Shapes.moves(LongStream.range(0, BODIES).toArray(), xy)))
        .setContacts(ContactOptions.getDefaultInstance());
  }
}
