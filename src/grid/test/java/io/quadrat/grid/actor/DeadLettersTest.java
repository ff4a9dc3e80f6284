package io.quadrat.grid.actor;

import static org.assertj.core.api.Assertions.assertThat;

import akka.actor.Dropped;
import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.actor.typed.javadsl.Adapter;
import akka.cluster.sharding.typed.ShardingEnvelope;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.RegistryProtocol.Write;
import io.quadrat.grid.protocol.RegistryProtocol.Written;
import io.quadrat.grid.wire.Wire;
import io.quadrat.testing.FutureReply;
import io.quadrat.testing.Waits;
import org.junit.jupiter.api.Test;

class DeadLettersTest {
  @Test
  void theCallerOfADroppedRequestIsToldToSendItAgain() {
    ActorTestKit kit = ActorTestKit.create();
    try {
      DeadLetters.returnToSenders(
          kit.system(), new Messenger(kit.system(), () -> null, Wire.of(kit.system()), 1));
      FutureReply<Written> reply = new FutureReply<>();
      akka.actor.ActorRef nowhere = Adapter.toClassic(kit.system()).deadLetters();
      Dropped dropped =
          new Dropped(
              new ShardingEnvelope<>("r:1:0", new Write(1, Changes.NONE, WriteStamp.NONE, reply)),
              "hand-off",
              nowhere,
              nowhere);

      // The subscription takes effect in the background.
      Waits.await(
          "the caller has been told",
          () -> {
            kit.system().deadLetters().tell(dropped);
            return reply.isDone();
          });

      assertThat(reply.refusal().code()).isEqualTo(Refusal.Code.AGAIN);
    } finally {
      kit.shutdownTestKit();
    }
  }
}
