package io.quadrat.grid.core;

import io.quadrat.work.Deadline;
import java.util.concurrent.CompletionStage;

/** The way back to one caller. Thread-safe. */
public interface Reply<R> {
  /** When the caller stops waiting. */
  Deadline deadline();

  void send(R value);

  void refuse(Throwable failure);

  /** Sends the outcome of a future. */
  default void follow(CompletionStage<R> outcome) {
    Futures.then(outcome, this::send, this::refuse);
  }
}
