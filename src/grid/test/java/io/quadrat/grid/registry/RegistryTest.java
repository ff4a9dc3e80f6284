package io.quadrat.grid.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Maps;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Point;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Versions;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.grid.protocol.CellProtocol.Applied;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.RegistryProtocol.Covered;
import io.quadrat.grid.protocol.RegistryProtocol.ExpiryDue;
import io.quadrat.grid.protocol.RegistryProtocol.PollCursor;
import io.quadrat.grid.protocol.RegistryProtocol.SaveDue;
import io.quadrat.grid.protocol.RegistryProtocol.SetCoverage;
import io.quadrat.grid.protocol.RegistryProtocol.WatchDelta;
import io.quadrat.grid.protocol.RegistryProtocol.Write;
import io.quadrat.grid.protocol.RegistryProtocol.Written;
import io.quadrat.grid.store.Claim;
import io.quadrat.grid.store.Save;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Patch;
import io.quadrat.testing.Defaults;
import io.quadrat.testing.FutureReply;
import io.quadrat.testing.LoneEntity;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** A registry's logic, with no actor, clock or database. */
class RegistryTest {
  private static final Applied APPLIED = new Applied(false, false);
  private static final Save.Outcome COMMITTED = new Save.Outcome(false, 1);

  private final RecordedEffects effects = new RecordedEffects();

  @Test
  void aSyncWriteIsAcknowledgedOnlyOnceEveryCellHasItAndItIsCommitted() {
    Registry registry = registry(false);
    FutureReply<Written> written = put(registry, at(1, 1), at(2, 9));
    registry.send(0);
    WorldSpec spec = registry.spec();

    assertThat(registry.delivered(Map.of(spec.cell(0), APPLIED), Set.of()))
        .isEqualTo(Registry.Progress.WAITING);
    assertThat(registry.delivered(Map.of(spec.cell(1), APPLIED), Set.of()))
        .isEqualTo(Registry.Progress.SETTLED);
    assertThat(written.isDone()).isFalse();

    registry.saver.saved(COMMITTED);
    assertThat(written.value().settled()).isEqualTo(Versions.first(1) + 1);
    assertThat(effects.unsaved).isFalse();
  }

  @Test
  void aSlowCellHoldsUpOnlyTheWritesOfCollidersThatItHasOrHad() {
    Registry registry = registry(true);
    Address.OfCell quick = registry.spec().cell(0);
    Address.OfCell slow = registry.spec().cell(1);
    put(registry, at(1, 1), at(2, 9), at(3, 9));
    settle(registry);

    FutureReply<Written> beside = put(registry, at(1, 2));
    FutureReply<Written> leaving = put(registry, at(2, 2));
    registry.send(0);
    Delta first = effects.lastDelivery().get(slow);
    assertThat(registry.delivered(Map.of(quick, APPLIED), Set.of(slow)))
        .isEqualTo(Registry.Progress.PASSABLE);
    assertThat(beside.isDone()).isTrue();
    assertThat(leaving.isDone()).isFalse();

    FutureReply<Written> later = put(registry, at(1, 3));
    FutureReply<Written> afterLeaving = put(registry, at(2, 3));
    FutureReply<Written> inside = put(registry, at(3, 8), at(4, 8));
    settle(registry);
    assertThat(effects.lastDelivery()).containsOnlyKeys(quick);
    FutureReply<Written> back = put(registry, at(2, 7), at(3, 7), at(4, 1));
    settle(registry);
    assertThat(later.value().settled()).isLessThan(first.version());
    assertThat(List.of(afterLeaving, inside, back)).noneMatch(FutureReply::isDone);

    registry.delivered(Map.of(slow, APPLIED), Set.of());
    Delta rest = effects.lastDelivery().get(slow);
    assertThat(rest.previous()).isEqualTo(first.version());
    assertThat(rest.put().toList()).containsExactlyInAnyOrder(at(2, 7), at(3, 7));
    assertThat(rest.removed()).containsExactly(4);
    assertThat(leaving.isDone()).isTrue();
    assertThat(registry.delivered(Map.of(slow, APPLIED), Set.of()))
        .isEqualTo(Registry.Progress.SETTLED);
    assertThat(List.of(afterLeaving, inside, back)).allMatch(FutureReply::isDone);
  }

  @Test
  void roundsOverlapOnlyWhileACellIsSlow() {
    Registry registry = registry(true);
    settle(registry);

    assertThat(roundBehind(registry, true)).isEqualTo(Registry.Progress.PASSABLE);
    assertThat(roundBehind(registry, true)).isEqualTo(Registry.Progress.PASSABLE);
    assertThat(roundBehind(registry, false)).isEqualTo(Registry.Progress.WAITING);
  }

  @Test
  void aCellThatIsAlwaysSlowDoesNotKeepANewLayoutWaitingForEver() {
    Registry registry = registry(true);
    settle(registry);
    roundBehind(registry, true);

    registry.wantRest();

    assertThat(roundBehind(registry, true)).isEqualTo(Registry.Progress.WAITING);
  }

  /** Puts a round behind the delta that cell 1 has been sent, and then has it acknowledge that. */
  private Registry.Progress roundBehind(Registry registry, boolean late) {
    Address.OfCell cell = registry.spec().cell(1);
    if (effects.deliveries.size() == 1) {
      put(registry, at(1, 9));
      registry.send(0);
    }
    registry.delivered(Map.of(), late ? Set.of(cell) : Set.of());
    put(registry, at(1, 9));
    registry.send(0);
    return registry.delivered(Map.of(cell, APPLIED), Set.of());
  }

  @Test
  void aRelaxedWriteIsAcknowledgedBeforeItIsSaved() {
    Registry registry = registry(true);
    FutureReply<Written> written = put(registry, at(1, 1));

    settle(registry);

    assertThat(written.isDone()).isTrue();
    assertThat(effects.saves).isEmpty();
    assertThat(effects.unsaved).isTrue();
    assertThat(effects.events).contains(new SaveDue());
  }

  @Test
  void afterAFailedSaveSyncWritesAreRefusedUntilAWholeSaveHasWorked() {
    Registry registry = registry(false);
    FutureReply<Written> written = put(registry, at(1, 1));
    settle(registry);

    registry.saver.failed(Refusal.unavailable("the database failed"));
    assertThat(written.refusal()).hasMessage("the database failed");
    assertThatThrownBy(() -> put(registry, at(2, 1))).hasMessage("the database failed");

    registry.saver.flushNow();
    registry.saver.saved(COMMITTED);
    assertThat(effects.saves.get(1).whole()).isTrue();
    put(registry, at(2, 1));
    assertThat(registry.count(1).count()).isEqualTo(2);
  }

  @Test
  void aFullHeapRefusesPutsButNotRemovals() {
    Registry registry = registry(true);
    put(registry, at(1, 1));
    effects.fillHeap();

    assertThatThrownBy(() -> put(registry, at(2, 1))).hasMessageContaining("heap-percent");
    registry.write(new Write(1, Changes.removing(1), WriteStamp.NONE, new FutureReply<>()), 0);

    assertThat(registry.count(1).count()).isZero();
  }

  @Test
  void aColliderExpiresAtItsTimeAndItsCellIsTold() {
    Registry registry = registry(true);
    put(
        registry,
        new Collider(1, new Point(1, 1), new Attributes(0, 1, -1, 1, "", Map.of(), 500, 0)));
    settle(registry);
    assertThat(effects.events).contains(new ExpiryDue());

    assertThat(registry.isExpiryDue(499)).isFalse();
    assertThat(registry.isExpiryDue(500)).isTrue();
    // A round of writes takes it along, so a steady stream of them delays nothing.
    put(registry, at(2, 1));
    registry.send(500);

    assertThat(effects.lastDelivery().get(registry.spec().cell(0)).removed()).containsExactly(1);
  }

  @Test
  void aWatchCursorHearsOfAChangeOnceTheCellsHaveIt() {
    Registry registry = registry(true);
    long position = poll(registry, 0).value().position();
    Colliders tiles = Colliders.of(List.of(new Collider(0, new Rect(0, 0, 2, 2))));
    registry.cover(
        new SetCoverage(7, new Covered(1, tiles, new long[0], false), new FutureReply<>()));
    FutureReply<WatchDelta> next = poll(registry, poll(registry, position).value().position());

    put(registry, at(1, 1), at(2, 9));
    assertThat(next.isDone()).isFalse();
    settle(registry);

    assertThat(next.value().put().ids()).containsExactly(1);
  }

  @Test
  void aWriteThatWasGivenUpIsFencedOffAlsoByTheNextIncarnation() {
    Registry first = registry(false);
    first.write(
        new Write(
            1, Changes.putting(LoneEntity.points(1)), new WriteStamp(7, 3), new FutureReply<>()),
        0);
    first.send(0);
    Claim claim =
        new Claim(first.spec(), 2, new ColliderTable(), 0, 0, effects.saves.get(0).fences());

    for (Registry registry :
        List.of(first, new Registry(first.spec().registry(0), claim, Defaults.LIMITS, effects))) {
      assertThatThrownBy(
              () ->
                  registry.write(
                      new Write(1, Changes.removing(1), new WriteStamp(7, 2), new FutureReply<>()),
                      0))
          .matches(failure -> Refusal.is(failure, Refusal.Code.ABORTED));
      registry.write(
          new Write(1, Changes.removing(1), new WriteStamp(7, 3), new FutureReply<>()), 0);
      registry.write(
          new Write(1, Changes.removing(1), new WriteStamp(8, 0), new FutureReply<>()), 0);
    }
  }

  @Test
  void aPutOrATurnThatWouldMakeTooManyCopiesIsRefusedWhole() {
    WorldSpec spec = LoneEntity.world(12, true);
    Registry registry =
        new Registry(
            spec.registry(0),
            new Claim(spec, 1, new ColliderTable(), 0, 0, Map.of()),
            Defaults.limits("copy-bytes = 100kB"),
            effects);
    put(registry, new Collider(1, new Capsule(0, 5.01, 10, 5.01, 0)));
    Changes turn =
        new Changes(
            new long[0],
            List.of(),
            new Colliders(),
            new long[] {1},
            new double[] {5, 5},
            new double[] {0.8});

    assertThatThrownBy(() -> put(registry, at(2, 1), new Collider(3, new Capsule(0, 0, 10, 10, 0))))
        .hasMessageContaining("limits.copy-bytes");
    assertThatThrownBy(
            () -> registry.write(new Write(1, turn, WriteStamp.NONE, new FutureReply<>()), 0))
        .hasMessageContaining("limits.copy-bytes");

    assertThat(registry.count(1).count()).isEqualTo(1);
    // What a shape leaves is free again.
    for (int i = 0; i < 100; i++) {
      put(registry, new Collider(1, new Capsule(0, i / 10.0, 10, i / 10.0, 0)));
    }
  }

  @Test
  void aPatchNeedsTheRoomThatAPutOfItsResultWould() {
    WorldSpec spec = LoneEntity.world(12, true);
    Registry registry =
        new Registry(
            spec.registry(0),
            new Claim(spec, 1, new ColliderTable(), 0, 0, Map.of()),
            Defaults.limits("copy-bytes = 100kB"),
            effects);
    put(registry, new Collider(1, new Point(5, 5)));
    patch(registry, Map.of("state", "free"), null);
    Collider before = registry.at(1).find(1);

    assertThatThrownBy(() -> patch(registry, Map.of(), new Capsule(0, 0, 10, 10, 0)))
        .hasMessageContaining("limits.copy-bytes");
    effects.fillHeap();
    assertThatThrownBy(() -> patch(registry, Map.of("more", 1.0), null))
        .hasMessage(Defaults.LIMITS.heapFull().getMessage());
    assertThat(registry.at(1).find(1)).isEqualTo(before);

    patch(registry, Map.of("state", "busy"), null);
    assertThat(registry.at(1).find(1).attributes().properties()).isEqualTo(Map.of("state", "busy"));
  }

  @Test
  void aPatchLeavesTheTimeToLiveRunning() {
    Registry registry = registry(true);
    put(
        registry,
        new Collider(1, new Point(1, 1), new Attributes(0, 1, -1, 1, "", Map.of(), 500, 0)));

    patch(registry, Map.of("hp", 1.0), null);

    assertThat(registry.at(1).find(1).attributes().expiresAt()).isEqualTo(500);
    registry.send(520);
    assertThat(registry.count(1).count()).isZero();
  }

  /** Of collider 1, at the time 400. */
  private static void patch(Registry registry, Map<String, Object> set, Shape shape) {
    Changes changes =
        Changes.NONE.withPatches(
            List.of(new Patch(1, 0, set, List.of(), Map.of(), null, null, shape)));
    registry.write(new Write(1, changes, WriteStamp.NONE, new FutureReply<>()), 400);
  }

  private Registry registry(boolean relaxed) {
    WorldSpec spec = LoneEntity.world(1, relaxed);
    return new Registry(
        spec.registry(0),
        new Claim(spec, 1, new ColliderTable(), 0, 0, Map.of()),
        Defaults.LIMITS,
        effects);
  }

  private void settle(Registry registry) {
    registry.send(0);
    registry.delivered(Maps.transformValues(effects.lastDelivery(), delta -> APPLIED), Set.of());
  }

  private static FutureReply<WatchDelta> poll(Registry registry, long position) {
    FutureReply<WatchDelta> reply = new FutureReply<>();
    registry.cursors.poll(new PollCursor(7, position, reply));
    registry.cursors.publish();
    return reply;
  }

  private static FutureReply<Written> put(Registry registry, Collider... colliders) {
    FutureReply<Written> reply = new FutureReply<>();
    registry.write(
        new Write(1, Changes.putting(Colliders.of(List.of(colliders))), WriteStamp.NONE, reply), 0);
    return reply;
  }

  private static Collider at(long id, double x) {
    return new Collider(id, new Point(x, 1));
  }
}
