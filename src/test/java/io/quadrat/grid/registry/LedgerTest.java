package io.quadrat.grid.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quadrat.geometry.Point;
import io.quadrat.geometry.Rect;
import io.quadrat.grid.cell.CellProtocol.Delta;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.registry.RegistryProtocol.Recheck;
import io.quadrat.grid.store.Claim;
import io.quadrat.grid.store.Save;
import io.quadrat.index.Attributes;
import io.quadrat.index.Collider;
import io.quadrat.index.ColliderTable;
import io.quadrat.index.Colliders;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LedgerTest {
  private static final WorldSpec SPEC =
      new WorldSpec(
          new WorldSettings(
              "w", false, 2, new Rect(0, 0, 10, 10), 1, 0, WorldSettings.Axis.X, false),
          1,
          1,
          1,
          1,
          new int[] {2, 3});

  private final Claim claim = new Claim(SPEC, 1, new ColliderTable(), 0, 0);
  private final Feed feed = new Feed(0, claim);
  private final Journal journal = new Journal(SPEC.registry(0), claim);
  private final Ledger ledger =
      new Ledger(claim.table(), feed, journal, new Taps(claim.table(), feed::bounds));

  @Test
  void aSecondKeyWithTheSameIdIsRefusedWithNothingChanged() {
    put(keyed(7, "first"));
    assertThatThrownBy(() -> put(keyed(8, "other"), keyed(7, "second")))
        .hasMessageContainingAll("first", "second");
    assertThat(ledger.size()).isEqualTo(1);
  }

  @Test
  void aColliderThatLeavesAndReturnsWithinARoundStays() {
    put(keyed(1, ""));
    feed.finish();
    ledger.apply(Changes.moving(new long[] {1, 1}, new double[] {9, 1, 2, 1}), 0);
    Map<Integer, Delta> deltas = feed.finish();
    assertThat(deltas.get(0).removed()).isEmpty();
    assertThat(deltas.get(1).removed()).containsExactly(1);
  }

  @Test
  void aRecheckGivesWhatEnteredACellAfterItWasRead() {
    put(keyed(1, ""), keyed(2, ""));
    feed.finish();
    long before = feed.version();
    ledger.apply(Changes.moving(new long[] {1, 2}, new double[] {9, 1, 2, 2}), 0);
    feed.finish();
    assertThat(
            feed.latecomers(new Recheck(1, new int[] {0, 1}, new long[] {feed.version(), before}))
                .ids())
        .containsExactly(1);
    assertThat(
            feed.latecomers(new Recheck(1, new int[] {0, 1}, new long[] {before, feed.version()}))
                .ids())
        .isEmpty();
  }

  @Test
  void replayingTheSavesGivesTheLedgerAndNeverHoldsMuchMore() {
    Random random = new Random(4);
    Map<Long, Collider> stored = new HashMap<>();
    int entries = 0;
    for (int step = 0; step < 300; step++) {
      put(
          random
              .longs(40, 0, 1000)
              .mapToObj(id -> new Collider(id, new Point(random.nextDouble(), 1)))
              .toArray(Collider[]::new));
      ledger.apply(Changes.removing(random.longs(20, 0, 1000).toArray()), 0);
      Save save = journal.take();
      if (step % 50 == 7) {
        journal.failed();
        continue;
      }
      stored
          .keySet()
          .removeIf(id -> save.whole() || Arrays.stream(save.removed()).anyMatch(id::equals));
      save.put().toList().forEach(collider -> stored.put(collider.id(), collider));
      entries = (save.whole() ? 0 : entries) + save.put().size() + save.removed().length;
      assertThat(new HashSet<>(stored.values()))
          .isEqualTo(new HashSet<>(claim.table().rows().toList()));
      assertThat(entries).isLessThan(2 * ledger.size() + 300);
    }
  }

  private void put(Collider... colliders) {
    ledger.apply(Changes.putting(Colliders.of(List.of(colliders))), 0);
  }

  private static Collider keyed(long id, String key) {
    return new Collider(id, new Point(1, 1), new Attributes(0, 1, -1, 1, key, Map.of(), 0, 0));
  }
}
