package io.quadrat.grid.actor;

import io.quadrat.grid.core.Refusal;

/** What comes back for a request whose reply is of type R. */
@SuppressWarnings("UnusedTypeParameter")
public sealed interface Answer<R> {
  /** The reply. */
  record Value<R>(R value) implements Answer<R> {}

  /** Why there is none. */
  record Refused<R>(Refusal refusal) implements Answer<R> {}

  /** The reply is too large for one frame, and has to be fetched. */
  record Large<R>(LargeMessage message) implements Answer<R> {}
}
