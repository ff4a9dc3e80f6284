package io.quadrat.index.cell;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.geometry.RandomShapes;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.query.Regions;
import io.quadrat.geometry.query.Touch;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import io.quadrat.index.search.Searcher;
import io.quadrat.index.tree.Layout;
import io.quadrat.index.tree.Territory;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CellIndexTest {
  private final CellIndex index = new CellIndex();
  private final Random random = new Random(3);

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 2000})
  void findsWhatBruteForceFindsUnderSkewAndMixedSizes(int batch) {
    Map<Long, Shape> truth = new HashMap<>();
    for (int step = 0; step < (batch > 100 ? 40 : 1500); step++) {
      Colliders put = new Colliders();
      for (int i = 0; i < batch; i++) {
        put.add(new Collider(random.nextInt(4000), skewed()));
        truth.put(put.id(i), put.shape(i));
      }
      index.putAll(put);
      long gone = random.nextInt(4000);
      index.remove(gone);
      truth.remove(gone);
      Shape query = skewed();
      assertThat(ask(Query.intersect(query)).ids())
          .containsExactly(
              truth.keySet().stream()
                  .filter(id -> Touch.test(truth.get(id), query))
                  .mapToLong(id -> id)
                  .sorted()
                  .toArray());
      if (step % 10 == 0) {
        assertThat(ask(Query.nearest(query, 5)).ids())
            .containsExactly(
                truth.keySet().stream()
                    .sorted(
                        Comparator.comparingDouble(
                                (Long id) -> Regions.distance(query, truth.get(id)))
                            .thenComparing(id -> id))
                    .limit(5)
                    .mapToLong(id -> id)
                    .toArray());
        index.validate();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.0, -0.0})
  void aPointOnAnEdgeAtZeroIsFoundWhateverTheSigns(double edge) {
    Colliders put = new Colliders();
    for (int id = 0; id < 2000; id++) {
      double at = id < 2 ? (id == 0 ? 0.0 : -0.0) : 5 + id;
      put.add(new Collider(id, new Point(at, at)));
    }
    index.putAll(put);

    assertThat(ask(Query.intersect(new Rect(edge, edge, 1, 1))).ids()).containsExactly(0, 1);
    assertThat(ask(Query.intersect(new Rect(-1, -1, edge, edge))).ids()).containsExactly(0, 1);
    assertThat(index.rebuilds()).isEqualTo(1);
  }

  @Test
  void aLoneWriteBetweenQueriesCostsNoRebuild() {
    index.putAll(
        Colliders.of(
            LongStream.range(0, 50_000)
                .mapToObj(
                    id -> new Collider(id, new Point(random.nextDouble(), random.nextDouble())))
                .toList()));
    for (long id = 0; id < 500; id++) {
      index.putAll(Colliders.of(List.of(new Collider(id, new Point(2, (double) id)))));
      assertThat(ask(Query.intersect(new Point(2, (double) id))).ids()).containsExactly(id);
    }
    assertThat(index.rebuilds()).isEqualTo(1);
  }

  @Test
  void aLimitStopsEarlyButLooksPastCandidatesThatFail() {
    index.putAll(
        Colliders.of(
            LongStream.range(0, 10_000)
                .mapToObj(
                    id -> new Collider(id, new Point((double) (id % 100), Math.floor(id / 100.0))))
                .toList()));
    Filter onlyLast =
        new Filter(null, Filter.ALL_KINDS, List.of(), LongStream.range(0, 9999).toArray());
    assertThat(
            ask(new Query(
                    Query.Mode.EXACT,
                    new Rect(0, 0, 99, 99),
                    0,
                    1,
                    false,
                    Query.Detail.IDS,
                    onlyLast))
                .ids())
        .containsExactly(9999);
  }

  @Test
  void aPointOnASplitLineIsInOneCellThatEveryShapeOverItReaches() {
    Layout layout = new Layout(new Rect(-8, -8, 8, 8), false, new int[] {2, 12, 26, 27, 7});
    for (int i = 0; i < 2000; i++) {
      double x = i % 50 == 0 ? -0.0 : random.nextInt(-10, 11);
      double y = random.nextInt(-10, 11);
      int[] holders =
          IntStream.range(0, layout.size())
              .filter(cell -> layout.territoryOf(layout.path(cell)).holds(x, y))
              .toArray();
      IntArrayList reached = new IntArrayList();
      layout.cellsOf(new Rect(x - 1, y - 1, x, y), reached);
      assertThat(holders).containsExactly(layout.cellAt(x, y));
      assertThat(reached.toIntArray()).contains(holders);
    }
  }

  private Hits ask(Query query) {
    return new Searcher(index, Territory.EVERYWHERE).answer(query).finish(query, false);
  }

  private Shape skewed() {
    int span = new int[] {3, 30, 30, 100_000}[random.nextInt(4)];
    return RandomShapes.onLattice(random, span, random.nextInt(50) == 0 ? 5000 : 1);
  }
}
