package io.quadrat.grid.core;

import static java.util.Objects.requireNonNull;

import akka.actor.typed.ActorRef;
import java.util.concurrent.CompletionStage;

/** The way back to one caller. Thread-safe. */
public record Reply<R>(ActorRef<Message.Answer> to, Deadline deadline) {
  public void send(R value) {
    to.tell(new Message.Answer(requireNonNull(value)));
  }

  public void refuse(Throwable failure) {
    to.tell(new Message.Answer(Refusal.of(failure)));
  }

  /** Sends the outcome of a future. */
  public void follow(CompletionStage<R> outcome) {
    Futures.then(outcome, this::send, this::refuse);
  }
}
