package io.quadrat.grid.actor;

import akka.actor.AllDeadLetters;
import akka.actor.WrappedMessage;
import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.Props;
import akka.actor.typed.eventstream.EventStream;
import akka.actor.typed.javadsl.Behaviors;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Request;

/**
 * Tells the caller of a request that Akka has thrown away, as sharding does with some while a shard
 * moves. It was certainly not carried out, so even a write can be sent again at once.
 */
public final class DeadLetters {
  private DeadLetters() {}

  public static void returnToSenders(ActorSystem<?> system) {
    ActorRef<AllDeadLetters> listener =
        system.systemActorOf(
            Behaviors.receiveMessage(DeadLetters::onLetter), "dead-letters", Props.empty());
    system.eventStream().tell(new EventStream.Subscribe<>(AllDeadLetters.class, listener));
  }

  private static Behavior<AllDeadLetters> onLetter(AllDeadLetters letter) {
    // A fetch may be for the reply to a write that was carried out.
    if (WrappedMessage.unwrap(letter) instanceof Request request
        && !(request instanceof LargeMessageStore.FetchPage)) {
      request.reply().refuse(Refusal.again());
    }
    return Behaviors.same();
  }
}
