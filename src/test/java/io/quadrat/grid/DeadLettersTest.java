package io.quadrat.grid;

import static org.assertj.core.api.Assertions.assertThat;

import akka.actor.Dropped;
import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.actor.testkit.typed.javadsl.TestProbe;
import akka.actor.typed.javadsl.Adapter;
import akka.cluster.sharding.typed.ShardingEnvelope;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Message;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.registry.Changes;
import io.quadrat.grid.registry.RegistryProtocol;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class DeadLettersTest {
  @Test
  void theCallerOfADroppedRequestIsToldToSendItAgain() {
    ActorTestKit kit = ActorTestKit.create();
    try {
      DeadLetters.returnToSenders(kit.system());
      TestProbe<Message.Answer> caller = kit.createTestProbe();
      Message.Call call =
          new Message.Call(
              new RegistryProtocol.Write(1, Changes.NONE),
              Deadline.after(Duration.ofMinutes(1)),
              caller.ref());
      akka.actor.ActorRef nowhere = Adapter.toClassic(kit.system()).deadLetters();
      Dropped dropped =
          new Dropped(new ShardingEnvelope<>("r:1:0", call), "hand-off", nowhere, nowhere);
      // The subscription takes effect in the background.
      caller.awaitAssert(
          Duration.ofSeconds(60),
          () -> {
            kit.system().deadLetters().tell(dropped);
            assertThat(caller.receiveMessage(Duration.ofMillis(200)).body())
                .isInstanceOfSatisfying(
                    Refusal.class,
                    refusal -> assertThat(refusal.code()).isEqualTo(Refusal.Code.AGAIN));
            return true;
          });
    } finally {
      kit.shutdownTestKit();
    }
  }
}
