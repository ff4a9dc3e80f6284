package io.quadrat.grid.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quadrat.geometry.Point;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.store.Claim;
import io.quadrat.grid.store.Save;
import io.quadrat.index.Attributes;
import io.quadrat.index.Collider;
import io.quadrat.index.ColliderTable;
import io.quadrat.index.Colliders;
import io.quadrat.testing.LoneEntity;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class OwnedCollidersTest {
  private static final WorldSpec SPEC = LoneEntity.world(1, false);

  private final Claim claim = new Claim(SPEC, 1, new ColliderTable(), 0, 0);
  private final DeltaBuilder deltas = new DeltaBuilder(0, claim);
  private final UnsavedChanges unsaved = new UnsavedChanges(SPEC.registry(0), claim);
  private final OwnedColliders owned =
      new OwnedColliders(
          claim.table(),
          deltas,
          unsaved,
          new WatchCursors(claim.table(), deltas::bounds, new RecordedEffects()));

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
    owned.apply(Changes.moving(new long[] {1, 1}, new double[] {9, 1, 2, 1}), 0);
    Map<Address.OfCell, Delta> sent = deltas.finish();
    assertThat(sent.get(SPEC.cell(0)).removed()).isEmpty();
    assertThat(sent.get(SPEC.cell(1)).removed()).containsExactly(1);
  }

  @Test
  void aRecheckGivesWhatEnteredACellAfterItWasRead() {
    put(keyed(1, ""), keyed(2, ""));
    deltas.finish();
    long before = deltas.version();
    owned.apply(Changes.moving(new long[] {1, 2}, new double[] {9, 1, 2, 2}), 0);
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
      owned.apply(Changes.removing(random.longs(20, 0, 1000).toArray()), 0);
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

  private void put(Collider... colliders) {
    owned.apply(Changes.putting(Colliders.of(List.of(colliders))), 0);
  }

  private static Collider keyed(long id, String key) {
    return new Collider(id, new Point(1, 1), new Attributes(0, 1, -1, 1, key, Map.of(), 0, 0));
  }
}
