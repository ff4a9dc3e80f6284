package io.quadrat.grid.actor;

import static io.quadrat.testing.LoneEntity.KIT;
import static org.assertj.core.api.Assertions.assertThat;

import akka.actor.testkit.typed.javadsl.TestProbe;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.sharding.typed.ShardingEnvelope;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.WorldProtocol.Resolve;
import io.quadrat.grid.wire.Wire;
import io.quadrat.testing.LoneEntity;
import io.quadrat.testing.Waits;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a call that has ended leaves behind, on its own node and on others. */
class MessengerTest {
  private static final Address.OfWorld WORLD = new Address.OfWorld("w");

  private final TestProbe<ShardingEnvelope<Object>> region = KIT.createTestProbe();
  private final TestProbe<LargeMessageStore.Fetch> store = KIT.createTestProbe();
  private final LargeMessage large = new LargeMessage("any", store.ref(), 7, 1 << 20, new long[0]);
  private final Messenger messenger =
      new Messenger(KIT.system(), region::ref, Wire.of(KIT.system()), 1);
  private final Deadline deadline = Deadline.after(Duration.ofMinutes(10));

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anUnansweredRequestEndsWithItsCall(boolean local) {
    Messenger sender = local ? withSilentWorld() : messenger;
    CompletableFuture<WorldSpec> reply = sender.to(WORLD).insist(Resolve::new, deadline);
    assertThat(reply).isNotDone();

    deadline.cancel();

    Waits.await("the request has ended", reply::isCompletedExceptionally);
  }

  @Test
  void aLargeReplyToACallThatHasEndedIsDiscardedUnfetched() {
    CompletableFuture<WorldSpec> reply = messenger.to(WORLD).insist(Resolve::new, deadline);
    Resolve asked = (Resolve) region.receiveMessage().message();
    deadline.cancel();
    Waits.await("the request has ended", reply::isCompletedExceptionally);

    ((ActorReply<WorldSpec>) asked.reply()).to().tell(new Answer.Large<>(large));

    assertThat(store.expectMessageClass(LargeMessageStore.Discard.class).id()).isEqualTo(7);
  }

  @Test
  void aLargeRequestThatComesTooLateIsDiscardedUnfetched() {
    Entity.Kind<String> kind = new Entity.Kind<>(String.class, "idle", "stop", null);
    LoneEntity entity =
        new LoneEntity(
            (host, shard) -> Entity.create(kind, WORLD, host, shard, self -> Behaviors.empty()));
    TestProbe<Answer<WorldSpec>> caller = KIT.createTestProbe();

    entity.tell(
        new LargeMessage.Pending(
            large, new ActorReply<>(caller.ref(), Deadline.after(Duration.ZERO))));

    assertThat(store.expectMessageClass(LargeMessageStore.Discard.class).id()).isEqualTo(7);
  }

  private static Messenger withSilentWorld() {
    Entity.Kind<Object> kind = new Entity.Kind<>(Object.class, "idle", "stop", null);
    Messenger own =
        new LoneEntity(
                (host, shard) ->
                    Entity.create(
                        kind,
                        WORLD,
                        host,
                        shard,
                        entity -> Behaviors.receiveMessage(any -> Behaviors.same())))
            .host.messenger();
    Waits.await("the world has started", () -> own.isHere(WORLD));
    return own;
  }
}
