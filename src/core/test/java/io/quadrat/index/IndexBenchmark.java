package io.quadrat.index;

import static org.assertj.core.api.Assertions.assertThat;

import ch.ethz.globis.phtree.PhTreeF;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.Point;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.search.Query;
import io.quadrat.index.search.Searcher;
import io.quadrat.index.tree.Territory;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.dyn4j.collision.broadphase.AABBProducer;
import org.dyn4j.collision.broadphase.DynamicAABBTree;
import org.dyn4j.collision.broadphase.StaticValueAABBExpansionMethod;
import org.dyn4j.geometry.AABB;
import org.junit.jupiter.api.Test;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.index.SpatialIndex;
import org.locationtech.jts.index.hprtree.HPRtree;
import org.locationtech.jts.index.strtree.STRtree;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/**
 * Moves 100,000 points, then finds those within 100 of each of 10,000. Every tick's count is
 * checked.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
public class IndexBenchmark {
  private static final int POINTS = 100_000;
  private static final int QUERIES = 10_000;
  private static final double RADIUS = 100;

  @Param({"quadrat", "jts-hprtree", "jts-strtree", "ph-tree", "dyn4j"})
  public String index;

  private final Colliders[] frames = {new Colliders(), new Colliders()};
  private final long[] expected = new long[2];
  private final CellIndex cell = new CellIndex();
  private final PhTreeF<Integer> phTree = PhTreeF.create(2);
  private DynamicAABBTree<Integer> aabbTree;
  private Colliders now;
  private int turn;
  private long hits;

  @Test
  void run() throws Exception {
    assertThat(
            new Runner(
                    new OptionsBuilder()
                        .include(getClass().getName())
                        .shouldFailOnError(true)
                        .build())
                .run())
        .hasSize(5);
  }

  @Setup
  public void prepare() {
    Random random = new Random(1);
    for (int id = 0; id < POINTS; id++) {
      Point at = new Point(random.nextDouble(10_000), random.nextDouble(10_000));
      frames[0].add(new Collider(id, at));
      frames[1].add(
          new Collider(
              id,
              at.movedTo(at.x() + random.nextDouble(-5, 5), at.y() + random.nextDouble(-5, 5))));
    }
    for (int frame = 0; frame < 2; frame++) {
      now = frames[frame];
      hits = 0;
      rebuilt(new STRtree());
      expected[frame] = hits;
    }
    // dyn4j is given the margin that spares it most of its updates.
    aabbTree =
        new DynamicAABBTree<>(
            (a, b) -> true,
            new AABBProducer<>() {
              @Override
              public AABB compute(Integer id) {
                return new AABB(now.x(id), now.y(id), now.x(id), now.y(id));
              }

              @Override
              public void compute(Integer id, AABB into) {
                into.set(compute(id));
              }
            },
            new StaticValueAABBExpansionMethod<>(10));
    aabbTree.setUpdateTrackingEnabled(false);
    for (int id = 0; id < POINTS; id++) {
      aabbTree.add(id);
      phTree.put(new double[] {now.x(id), now.y(id)}, id);
    }
  }

  @Benchmark
  public long tick() {
    Colliders before = now;
    now = frames[turn];
    hits = 0;
    switch (index) {
      case "quadrat" -> ours();
      case "jts-hprtree" -> rebuilt(new HPRtree());
      case "jts-strtree" -> rebuilt(new STRtree());
      case "ph-tree" -> phTree(before);
      default -> dyn4j();
    }
    assertThat(hits).isEqualTo(expected[turn]);
    turn ^= 1;
    return hits;
  }

  private void ours() {
    cell.putAll(now);
    Searcher searcher = new Searcher(cell, Territory.EVERYWHERE);
    for (int query = 0; query < QUERIES; query++) {
      hits +=
          searcher
              .answer(
                  new Query(
                      Query.Mode.EXACT,
                      new Circle(now.x(query), now.y(query), RADIUS),
                      0,
                      Query.NO_LIMIT,
                      false,
                      Query.Detail.IDS,
                      Filter.NONE))
              .ids()
              .length;
    }
  }

  private void rebuilt(SpatialIndex tree) {
    IntStream.range(0, POINTS)
        .forEach(id -> tree.insert(new Envelope(now.x(id), now.x(id), now.y(id), now.y(id)), id));
    IntStream.range(0, QUERIES)
        .forEach(
            q ->
                tree.query(
                    new Envelope(
                        now.x(q) - RADIUS, now.x(q) + RADIUS, now.y(q) - RADIUS, now.y(q) + RADIUS),
                    id -> test(q, (Integer) id)));
  }

  private void phTree(Colliders before) {
    IntStream.range(0, POINTS)
        .forEach(
            id ->
                phTree.update(
                    new double[] {before.x(id), before.y(id)},
                    new double[] {now.x(id), now.y(id)}));
    IntStream.range(0, QUERIES)
        .forEach(
            q ->
                phTree
                    .query(
                        new double[] {now.x(q) - RADIUS, now.y(q) - RADIUS},
                        new double[] {now.x(q) + RADIUS, now.y(q) + RADIUS})
                    .forEachRemaining(id -> test(q, id)));
  }

  private void dyn4j() {
    aabbTree.update();
    IntStream.range(0, QUERIES)
        .forEach(
            q ->
                aabbTree
                    .detectIterator(
                        new AABB(
                            now.x(q) - RADIUS,
                            now.y(q) - RADIUS,
                            now.x(q) + RADIUS,
                            now.y(q) + RADIUS))
                    .forEachRemaining(id -> test(q, id)));
  }

  private void test(int query, int id) {
    double dx = now.x(id) - now.x(query);
    double dy = now.y(id) - now.y(query);
    hits += dx * dx + dy * dy <= RADIUS * RADIUS ? 1 : 0;
  }
}
