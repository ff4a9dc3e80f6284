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
 * moves. It was certainly not carried out, so even a write can be sent again at once. The sender of
 * a large message is told to free it.
 */
public final class DeadLetters {
  private DeadLetters() {}

  public static void returnToSenders(ActorSystem<?> system, Messenger messenger) {
    ActorRef<AllDeadLetters> listener =
        system.systemActorOf(
            Behaviors.<AllDeadLetters>receiveMessage(letter -> onLetter(letter, messenger)),
            "dead-letters",
            Props.empty());
    system.eventStream().tell(new EventStream.Subscribe<>(AllDeadLetters.class, listener));
  }

  private static Behavior<AllDeadLetters> onLetter(AllDeadLetters letter, Messenger messenger) {
    Object message = WrappedMessage.unwrap(letter);
    if (message instanceof Answer.Large<?> late) {
      messenger.fetcher.discard(late.message());
    } else if (message instanceof LargeMessage.Pending pending) {
      messenger.fetcher.discard(pending.message());
    }
    // A fetch may be for the reply to a write that was carried out.
    if (message instanceof Request request && !(request instanceof LargeMessageStore.FetchPage)) {
      request.reply().refuse(Refusal.again());
    }
    return Behaviors.same();
  }
}
