package io.quadrat.grid.core;

import akka.actor.typed.ActorRef;

/** All that an actor of the grid receives. */
public sealed interface Message {
  /** The only messages that cross between nodes. */
  sealed interface Remote {}

  /** A {@link Request}, or a {@link Parcel} that stands for one. */
  record Call(Object body, Deadline deadline, ActorRef<Answer> replyTo)
      implements Message, Remote {}

  /** A reply, a {@link Refusal}, or a {@link Parcel} that stands for a reply. */
  record Answer(Object body) implements Remote {}

  /** Work that an actor sends to itself when a future or timer ends. */
  record Task(Runnable work) implements Message {}

  /** From sharding: the entity is moving or being put away. */
  record Stop() implements Message {}
}
