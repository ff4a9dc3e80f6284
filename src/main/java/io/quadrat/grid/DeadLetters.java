package io.quadrat.grid;

import akka.actor.AllDeadLetters;
import akka.actor.WrappedMessage;
import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.Props;
import akka.actor.typed.eventstream.EventStream;
import akka.actor.typed.javadsl.Behaviors;
import io.quadrat.grid.core.Message;
import io.quadrat.grid.core.Parcel;
import io.quadrat.grid.core.Refusal;

/**
 * Tells the caller of a request that Akka has thrown away, as sharding does with some while a shard
 * moves. It was certainly not carried out, so even a write can be sent again at once.
 */
final class DeadLetters {
  private DeadLetters() {}

  static void returnToSenders(ActorSystem<?> system) {
    ActorRef<AllDeadLetters> clerk =
        system.systemActorOf(
            Behaviors.receiveMessage(DeadLetters::onLetter), "dead-letters", Props.empty());
    system.eventStream().tell(new EventStream.Subscribe<>(AllDeadLetters.class, clerk));
  }

  private static Behavior<AllDeadLetters> onLetter(AllDeadLetters letter) {
    Object message = WrappedMessage.unwrap(letter);
    // A fetch may be for the reply to a write that was carried out.
    if (message instanceof Message.Call call && !(call.body() instanceof Parcel.Fetch)) {
      call.replyTo().tell(new Message.Answer(Refusal.again()));
    }
    return Behaviors.same();
  }
}
