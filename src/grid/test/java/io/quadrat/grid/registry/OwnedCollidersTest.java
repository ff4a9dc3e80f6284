package io.quadrat.grid.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.parts.Chain;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.query.Figures;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.Report;
import io.quadrat.grid.store.Claim;
import io.quadrat.grid.store.Save;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.collider.Selection;
import io.quadrat.testing.Defaults;
import io.quadrat.testing.LoneEntity;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class OwnedCollidersTest {
  private static final WorldSpec SPEC = LoneEntity.world(1, false);

  private final Claim claim = new Claim(SPEC, 1, new ColliderTable(), 0, 0, Map.of());
  private final DeltaBuilder deltas = new DeltaBuilder(0, claim);
  private final UnsavedChanges unsaved = new UnsavedChanges(SPEC.registry(0), claim);
  private final PlaceIndex places = new PlaceIndex(claim.table());
  private final RecordedEffects effects = new RecordedEffects();
  private final OwnedColliders owned =
      new OwnedColliders(
          claim.table(),
          deltas,
          unsaved,
          new WatchCursors(claim.table(), deltas::bounds, effects),
          places,
          new Feeds(
              0,
              claim,
              places,
              unsaved.trails,
              new Saver(unsaved, effects),
              Defaults.LIMITS,
              effects),
          new KeptHistory(SPEC.settings(), null, effects.account),
          Defaults.METERS);

  @Test
  void aSecondKeyWithTheSameIdIsRefusedWithNothingChanged() {
    put(keyed(7, "first"));
    assertThatThrownBy(() -> put(keyed(8, "other"), keyed(7, "second")))
        .hasMessageContainingAll("first", "second");
    assertThat(owned.size()).isEqualTo(1);
  }

  @Test
  void aColliderThatLeavesAndReturnsWithinARoundStays() {
    put(keyed(1, ""));
    deltas.finish();
    apply(Changes.moving(new long[] {1, 1}, new double[] {9, 1, 2, 1}), 0);
    Map<Address.OfCell, Delta> sent = deltas.finish();
    assertThat(sent.get(SPEC.cell(0)).removed()).isEmpty();
    assertThat(sent.get(SPEC.cell(1)).removed()).containsExactly(1);
  }

  @Test
  void aRecheckGivesWhatEnteredACellAfterItWasRead() {
    put(keyed(1, ""), keyed(2, ""));
    deltas.finish();
    long before = deltas.version();
    apply(Changes.moving(new long[] {1, 2}, new double[] {9, 1, 2, 2}), 0);
    deltas.finish();
    assertThat(deltas.latecomers(new int[] {0, 1}, new long[] {deltas.version(), before}).ids())
        .containsExactly(1);
    assertThat(deltas.latecomers(new int[] {0, 1}, new long[] {before, deltas.version()}).ids())
        .isEmpty();
  }

  @Test
  void replayingTheSavesGivesTheCollidersAndNeverHoldsMuchMore() {
    Random random = new Random(4);
    Map<Long, Collider> stored = new HashMap<>();
    int entries = 0;
    for (int step = 0; step < 300; step++) {
      put(
          random
              .longs(40, 0, 1000)
              .mapToObj(id -> new Collider(id, new Point(random.nextDouble(), 1)))
              .toArray(Collider[]::new));
      apply(Changes.removing(random.longs(20, 0, 1000).toArray()), 0);
      Save save = unsaved.take();
      if (step % 50 == 7) {
        unsaved.failed();
        continue;
      }
      stored
          .keySet()
          .removeIf(id -> save.whole() || Arrays.stream(save.removed()).anyMatch(id::equals));
      save.put().toList().forEach(collider -> stored.put(collider.id(), collider));
      entries = (save.whole() ? 0 : entries) + save.put().size() + save.removed().length;
      assertThat(new HashSet<>(stored.values()))
          .isEqualTo(new HashSet<>(claim.table().rows().toList()));
      assertThat(entries).isLessThan(2 * owned.size() + 300);
    }
  }

  @Test
  void findingByPlaceCostsWhatIsThereAndAgreesWithAPassOverAll() {
    Random random = new Random(5);
    put(
        LongStream.range(0, 100_000)
            .mapToObj(
                id -> new Collider(id, new Point(random.nextDouble(10), random.nextDouble(10))))
            .toArray(Collider[]::new));
    owned.touching(new Point(0, 0));
    long before = owned.steps();

    for (int i = 0; i < 100; i++) {
      Selection where =
          new Selection(
              new Circle(random.nextDouble(10), random.nextDouble(10), 0.05), Filter.NONE);
      long inside =
          IntStream.range(0, owned.size())
              .filter(where.over(claim.table().rows(), deltas.bounds()))
              .count();
      Changes changes =
          new Changes(
              new long[0],
              List.of(where),
              new Colliders(),
              new long[] {i},
              new double[] {i / 10.0, 3},
              new double[0]);

      assertThat(apply(changes, 0).removed()).isEqualTo(inside);
    }

    assertThat(owned.steps() - before).isLessThan(100 * 200);
  }

  @Test
  void expiryLooksOnlyAtWhatIsDueAndKeepsWhatWasRenewed() {
    put(
        LongStream.range(0, 50_000)
            .mapToObj(
                id ->
                    new Collider(
                        id,
                        new Point(1, 1),
                        new Attributes(0, 1, -1, 1, "", Map.of(), id < 10 ? 100 : 60_000, 0)))
            .toArray(Collider[]::new));
    apply(Changes.moving(new long[] {3}, new double[] {2, 2}), 80);
    long before = owned.steps();

    owned.expire(100);
    assertThat(owned.size()).isEqualTo(50_000 - 9);
    owned.expire(180);

    assertThat(owned.size()).isEqualTo(50_000 - 10);
    assertThat(owned.steps() - before).isEqualTo(11);
  }

  private void put(Collider... colliders) {
    apply(Changes.putting(Colliders.of(List.of(colliders))), 0);
  }

  private static Collider keyed(long id, String key) {
    return new Collider(id, new Point(1, 1), new Attributes(0, 1, -1, 1, key, Map.of(), 0, 0));
  }

  @Test
  void aLargeShapeThatMovesIsSavedWithoutItsVertices() {
    Chain line =
        Chain.of(Chain.Form.PATH, new Random(1).doubles(20_000, 0, 10).toArray(), 0, false);
    put(new Collider(1, Figures.shapeOf(new Figure(ShapeKind.PATH, false, List.of(line), null))));
    assertThat(unsaved.take().posed().cardinality()).isZero();
    apply(Changes.moving(new long[] {1}, new double[] {4, 4}), 0);
    Save save = unsaved.take();
    assertThat(save.whole()).isFalse();
    assertThat(save.posed().cardinality()).isOne();
  }

  private Report apply(Changes changes, long now) {
    return owned.apply(changes, owned.removedByPlace(changes), now);
  }
}
