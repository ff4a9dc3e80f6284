package io.quadrat.grid.registry;

import static io.quadrat.testing.LoneEntity.points;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.geometry.plane.Point;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.grid.protocol.CellProtocol.Applied;
import io.quadrat.grid.protocol.CellProtocol.Apply;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.RegistryProtocol;
import io.quadrat.grid.protocol.RegistryProtocol.Adopt;
import io.quadrat.grid.protocol.RegistryProtocol.Count;
import io.quadrat.grid.protocol.RegistryProtocol.Counted;
import io.quadrat.grid.protocol.RegistryProtocol.Freeze;
import io.quadrat.grid.protocol.RegistryProtocol.FreezeOver;
import io.quadrat.grid.protocol.RegistryProtocol.Write;
import io.quadrat.grid.protocol.RegistryProtocol.Written;
import io.quadrat.grid.store.Database;
import io.quadrat.grid.store.Store;
import io.quadrat.grid.store.StoredWorld;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.testing.Defaults;
import io.quadrat.testing.FutureReply;
import io.quadrat.testing.LoneEntity;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One registry on a real database, with the test in the place of its cells. */
class RegistryActorTest {
  private static final WorldSpec SPEC = LoneEntity.world(1, true);

  @TempDir Path folder;
  private Store store;
  private LoneEntity registry;

  @BeforeEach
  void start() {
    store = new Store(Database.embedded(folder));
    store.replace("w", StoredWorld.ABSENT, StoredWorld.of(SPEC, null), new long[0]).join();
    registry = start(SPEC.registry(0));
  }

  @AfterEach
  void stop() {
    registry.stop();
    store.close();
  }

  @Test
  void theWritesThatComeDuringARoundShareTheNext() {
    FutureReply<Written> first = put(1);
    Apply sent = delta(1);
    FutureReply<Written> second = put(2);
    FutureReply<Written> third = put(3);
    assertThat(count()).isPositive();
    assertThat(first.isDone()).isFalse();

    acknowledge(sent);
    Apply next = delta(2);
    acknowledge(next);

    assertThat(next.delta().put().ids()).containsExactly(2, 3);
    assertThat(next.delta().previous()).isEqualTo(sent.delta().version());
    assertThat(second.value().settled())
        .isEqualTo(third.value().settled())
        .isEqualTo(next.delta().version());
  }

  @Test
  void aWriteToAnotherCellPassesOneThatWaitsForASlowCell() {
    FutureReply<Written> slow = put(1);
    Apply unanswered = delta(1);
    Colliders east = Colliders.of(List.of(new Collider(2, new Point(9, 1))));
    FutureReply<Written> quick =
        registry.ask(reply -> new Write(1, Changes.putting(east), WriteStamp.NONE, reply));

    acknowledge(delta(2));

    assertThat(quick.value().settled()).isPositive().isLessThan(unanswered.delta().version());
    assertThat(slow.isDone()).isFalse();
    acknowledge(unanswered);
    assertThat(slow.value().settled()).isGreaterThan(unanswered.delta().version());
  }

  @Test
  void aNewLayoutWaitsForTheRoundAndThenTheOldOneIsStale() {
    put(1);
    Apply sent = delta(1);
    WorldSpec next = new WorldSpec(SPEC.settings(), 1, 2, 1, 1, new int[] {4, 5, 3});
    FutureReply<Ack> adopted = registry.ask(reply -> new Adopt(next, reply));
    assertThat(count()).isEqualTo(1);
    assertThat(adopted.isDone()).isFalse();

    acknowledge(sent);

    adopted.value();
    assertThat(put(2).refusal().code()).isEqualTo(Refusal.Code.STALE);
  }

  @Test
  void aDeltaThatACellRefusesIsSentAgain() {
    FutureReply<Written> written = put(1);

    delta(1).reply().refuse(Refusal.unavailable("not now"));
    acknowledge(delta(1));

    assertThat(written.value().settled()).isPositive();
  }

  @Test
  void aDeltaThatAnOlderNodeCannotReadEndsTheWritesAtOnce() {
    FutureReply<Written> written = put(1);
    Apply sent = delta(1);
    FutureReply<Written> held = put(2);

    sent.reply().refuse(new Refusal(Refusal.Code.UNIMPLEMENTED, "unknown kind of shape"));

    assertThat(written.refusal()).hasMessage("unknown kind of shape");
    assertThat(held.refusal()).hasMessage("unknown kind of shape");
  }

  @Test
  void leavesWhenACellHasHeardFromASuccessor() {
    FutureReply<Written> written = put(1);

    delta(1).reply().send(new Applied(true, false));

    assertThat(written.refusal().code()).isEqualTo(Refusal.Code.STALE);
    registry.expectPassivation();
  }

  @Test
  void aFrozenRegistryHasSavedAllHoldsWritesAndLeavesWhenItsTimeIsUp() {
    put(1);
    acknowledge(delta(1));

    assertThat(registry.<RegistryProtocol.Frozen>ask(Freeze::new).value().incarnation())
        .isEqualTo(1);
    FutureReply<Written> held = put(2);
    assertThat(count()).isEqualTo(1);
    assertThat(stored()).containsExactly(1);

    registry.tell(new FreezeOver());
    assertThat(held.refusal().code()).isEqualTo(Refusal.Code.AGAIN);
    registry.expectPassivation();
  }

  @Test
  void aStopInTheMiddleOfARoundSavesItAndSaysThatItIsUnsettled() {
    FutureReply<Written> written = put(1);
    delta(1);

    registry.stop();

    assertThat(written.value().settled()).isZero();
    assertThat(stored()).containsExactly(1);
    registry = start(SPEC.registry(0));
    assertThat(count()).isEqualTo(1);
  }

  @Test
  void aRegistryOfAWorldThatIsGoneLeaves() {
    LoneEntity orphan = start(new Address.OfRegistry(99, 0));

    orphan.expectPassivation();

    orphan.stop();
    assertThat(orphan.host.meters().registries).hasValue(0);
  }

  private LoneEntity start(Address.OfRegistry address) {
    return new LoneEntity((host, shard) -> RegistryActor.create(address, host, store, shard));
  }

  private FutureReply<Written> put(long id) {
    return registry.ask(reply -> new Write(1, Changes.putting(points(id)), WriteStamp.NONE, reply));
  }

  private long count() {
    return registry.<Counted>ask(reply -> new Count(1, reply)).value().count();
  }

  private Apply delta(long firstId) {
    return registry.expect(Apply.class, apply -> apply.delta().put().id(0) == firstId);
  }

  private static void acknowledge(Apply apply) {
    apply.reply().send(new Applied(false, false));
  }

  private long[] stored() {
    return store.claim(SPEC.registry(0), Defaults.LOADER).join().orElseThrow().table().rows().ids();
  }
}
