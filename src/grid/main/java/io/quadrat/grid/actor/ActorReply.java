package io.quadrat.grid.actor;

import static java.util.Objects.requireNonNull;

import akka.actor.typed.ActorRef;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.work.Deadline;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A reply that goes to an actor, on this node or another. */
public final class ActorReply<R> implements Reply<R> {
  private final ActorRef<Answer<R>> to;
  private final Deadline deadline;

  /** Its request has reached an entity on this node, so it cannot have been lost. */
  volatile boolean arrived;

  /** Takes the answer back with others, if the request came so. */
  volatile @Nullable BiConsumer<ActorRef<?>, Answer<?>> carrier;

  private volatile boolean answered;

  public ActorReply(ActorRef<Answer<R>> to, Deadline deadline) {
    this.to = to;
    this.deadline = deadline;
  }

  public ActorRef<Answer<R>> to() {
    return to;
  }

  boolean isOver() {
    return answered || deadline.hasPassed();
  }

  @Override
  public Deadline deadline() {
    return deadline;
  }

  @Override
  public void send(R value) {
    answer(new Answer.Value<>(requireNonNull(value)));
  }

  @Override
  public void refuse(Throwable failure) {
    answer(new Answer.Refused<>(Refusal.of(failure)));
  }

  private void answer(Answer<R> answer) {
    answered = true;
    BiConsumer<ActorRef<?>, Answer<?>> together = carrier;
    if (together == null) {
      to.tell(answer);
    } else {
      together.accept(to, answer);
    }
  }
}
