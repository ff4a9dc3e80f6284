package io.quadrat.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A reply that a test can wait for, with no actor behind it. */
public final class FutureReply<R> implements Reply<R> {
  private final CompletableFuture<R> outcome = new CompletableFuture<>();
  private final Deadline deadline = Deadline.after(Duration.ofMinutes(1));

  @Override
  public Deadline deadline() {
    return deadline;
  }

  @Override
  public void send(R value) {
    outcome.complete(value);
  }

  @Override
  public void refuse(Throwable failure) {
    outcome.completeExceptionally(Refusal.of(failure));
  }

  public boolean isDone() {
    return outcome.isDone();
  }

  public R value() {
    return outcome.orTimeout(1, TimeUnit.MINUTES).join();
  }

  public Refusal refusal() {
    Throwable failure = catchThrowable(this::value);
    assertThat(failure).hasCauseInstanceOf(Refusal.class);
    return (Refusal) failure.getCause();
  }
}
