package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A world of many points, some of which move in each tick. A tick checks what it wrote. */
final class Crowd implements AutoCloseable {
  private static final int BATCH = 20_000;

  private final Quadrat quadrat;
  private final WorldClient world;
  private final int size;
  private final long[] movers;
  private final Random random = new Random(3);
  private final LongAccumulator longest = new LongAccumulator(Math::max, 0);
  private final AtomicInteger ticks = new AtomicInteger();

  Crowd(Rig rig, int size, int moving, int... nodes) {
    this.size = size;
    movers = LongStream.range(0, moving).toArray();
    quadrat = Quadrat.connect(IntStream.of(nodes).mapToObj(rig::address).toArray(String[]::new));
    world = quadrat.create(Nodes.square());
    Lists.partition(Nodes.points(random.doubles(2L * size, 0, 100).toArray()), BATCH)
        .forEach(world::put);
    world.rebalance();
  }

  /** Needs every registry and every cell. */
  void tick() {
    long start = System.nanoTime();
    double[] xy = random.doubles(2L * movers.length, 0, 100).toArray();
    world.move(movers, xy);
    List<Query> queries = new ArrayList<>();
    for (int id = 0; id < movers.length / 10; id++) {
      queries.add(Shapes.intersect(Shapes.circle(xy[2 * id], xy[2 * id + 1], 0.2)).build());
    }
    queries.add(Shapes.intersect(Workload.ALL).setDetail(Detail.DETAIL_COUNT).build());
    List<QueryResult> results = world.query(queries);
    longest.accumulate(System.nanoTime() - start);
    for (int id = 0; id < movers.length / 10; id++) {
      assertThat(results.get(id).getIdsList()).contains((long) id);
    }
    assertThat(results.get(results.size() - 1).getCount()).isEqualTo(size);
    ticks.incrementAndGet();
  }

  void awaitTicks(int more) {
    int target = ticks.get() + more;
    Waits.await("the crowd ticks", () -> ticks.get() >= target);
  }

  int ticks() {
    return ticks.get();
  }

  /** In seconds, since this was last called. */
  double longestTick() {
    return longest.getThenReset() / 1e9;
  }

  @Override
  public void close() {
    quadrat.close();
  }
}
