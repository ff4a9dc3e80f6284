package io.quadrat.grid.core;

import io.quadrat.work.Deadline;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;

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

  /** A way back for a part of the answer, which a function makes whole. */
  default <P> Reply<P> from(Function<P, R> complete) {
    Reply<R> whole = this;
    return new Reply<>() {
      @Override
      public Deadline deadline() {
        return whole.deadline();
      }

      @Override
      public void send(P part) {
        whole.send(complete.apply(part));
      }

      @Override
      public void refuse(Throwable failure) {
        whole.refuse(failure);
      }
    };
  }
}
