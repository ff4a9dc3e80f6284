package io.quadrat.grid.actor;

import static java.util.Objects.requireNonNull;

import akka.actor.typed.ActorRef;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;

/** A reply that goes to an actor, on this node or another. */
public record ActorReply<R>(ActorRef<Answer<R>> to, Deadline deadline) implements Reply<R> {
  @Override
  public void send(R value) {
    to.tell(new Answer.Value<>(requireNonNull(value)));
  }

  @Override
  public void refuse(Throwable failure) {
    to.tell(new Answer.Refused<>(Refusal.of(failure)));
  }
}
