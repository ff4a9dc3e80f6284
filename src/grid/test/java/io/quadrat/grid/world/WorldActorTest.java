package io.quadrat.grid.world;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.grid.protocol.CellProtocol.Retire;
import io.quadrat.grid.protocol.RegistryProtocol.Adopt;
import io.quadrat.grid.protocol.RegistryProtocol.Count;
import io.quadrat.grid.protocol.RegistryProtocol.Drop;
import io.quadrat.grid.protocol.RegistryProtocol.Weigh;
import io.quadrat.grid.protocol.RegistryProtocol.Weighed;
import io.quadrat.grid.protocol.WorldProtocol.Create;
import io.quadrat.grid.protocol.WorldProtocol.Delete;
import io.quadrat.grid.protocol.WorldProtocol.InUse;
import io.quadrat.grid.protocol.WorldProtocol.LayoutChange;
import io.quadrat.grid.protocol.WorldProtocol.Rebalance;
import io.quadrat.grid.protocol.WorldProtocol.Resolve;
import io.quadrat.grid.protocol.WorldProtocol.Update;
import io.quadrat.grid.protocol.WorldProtocol.Usage;
import io.quadrat.grid.store.Database;
import io.quadrat.grid.store.Store;
import io.quadrat.testing.FutureReply;
import io.quadrat.testing.LoneEntity;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One world on a real database, with the test in the place of its registry and cells. */
class WorldActorTest {
  private static final WorldSettings SETTINGS = LoneEntity.world(0, false).settings();

  @TempDir Path folder;
  private Store store;
  private LoneEntity world;

  @BeforeEach
  void start() {
    store = new Store(Database.embedded(folder));
    world = restart();
  }

  @AfterEach
  void stop() {
    world.stop();
    store.close();
  }

  @Test
  void aWorldIsCreatedOnceAndIsThereAfterARestart() {
    WorldSpec created = create().value();
    assertThat(create().refusal().code()).isEqualTo(Refusal.Code.ALREADY_EXISTS);

    world.stop();
    world = restart();

    assertThat(world.ask(Resolve::new).value().id()).isEqualTo(created.id());
    assertThat(world.<Usage>ask(reply -> new InUse(created.id(), reply)).value().used()).isTrue();
    assertThat(world.<Usage>ask(reply -> new InUse(created.id() + 1, reply)).value().used())
        .isFalse();
  }

  @Test
  void nobodyLearnsOfANewLayoutBeforeTheRegistriesHaveItAndTheOldCellsAreGone() {
    create().value();
    FutureReply<WorldSpec> updated = deepen(true);
    FutureReply<WorldSpec> resolved = world.ask(Resolve::new);

    world.expect(Adopt.class).reply().send(Ack.DONE);
    Retire retire = world.expect(Retire.class);
    assertThat(updated.isDone() || resolved.isDone()).isFalse();
    retire.reply().send(Ack.DONE);

    assertThat(updated.value().cells()).containsExactly(2, 3);
    assertThat(resolved.value().generation()).isEqualTo(2);
  }

  @Test
  void aChangeThatWasCutShortIsFinishedByTheNextIncarnation() {
    create().value();
    FutureReply<WorldSpec> updated = deepen(true);
    world.expect(Adopt.class);

    world.stop();
    assertThat(updated.refusal().code()).isEqualTo(Refusal.Code.UNAVAILABLE);
    world = restart();
    world.expect(Adopt.class).reply().send(Ack.DONE);
    world.expect(Retire.class).reply().send(Ack.DONE);

    assertThat(world.ask(Resolve::new).value().cells()).containsExactly(2, 3);
  }

  @Test
  void aLayoutThatDoesNotFitIsRefusedAndTheWorldGoesOn() {
    create().value();

    assertThat(deepen(false).refusal()).hasMessageContaining("limits.copy-bytes");

    assertThat(world.ask(Resolve::new).value().generation()).isEqualTo(1);
  }

  @Test
  void aDeletedWorldDropsItsActorsAndThenLeaves() {
    create().value();
    FutureReply<Ack> deleted = world.ask(reply -> new Delete(WriteStamp.NONE, reply));

    world.expect(Drop.class).reply().send(Ack.DONE);
    world.expect(Retire.class).reply().send(Ack.DONE);

    deleted.value();
    world.expectPassivation();
    assertThat(store.worlds("", "", 9).join().worlds()).isEmpty();
  }

  @Test
  void aSurveyThatMeetsAnotherGenerationTellsItsCallerToAskAgain() {
    create().value();
    FutureReply<WorldSpec> rebalanced = world.ask(Rebalance::new);

    world.expect(Count.class).reply().refuse(Refusal.stale());

    assertThat(rebalanced.refusal().code()).isEqualTo(Refusal.Code.AGAIN);
  }

  /** Beside a node of 1.1, where even a small world's cell may be an actor to retire. */
  private LoneEntity restart() {
    return new LoneEntity(
        (version, feature) -> {
          throw Refusal.precondition("too old");
        },
        (host, shard) -> WorldActor.create(new Address.OfWorld("w"), host, store, shard));
  }

  private FutureReply<WorldSpec> create() {
    return world.ask(reply -> new Create(SETTINGS, reply));
  }

  private FutureReply<WorldSpec> deepen(boolean fits) {
    FutureReply<WorldSpec> updated =
        world.ask(reply -> new Update(new LayoutChange(null, 1, 0, null, null), reply));
    world.expect(Weigh.class).reply().send(new Weighed(fits));
    return updated;
  }
}
