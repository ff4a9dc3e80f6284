package io.quadrat.grid.actor;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Request;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An actor that takes requests of type C, wherever it is. Thread-safe. */
public final class Recipient<C extends Request> {
  private static final Duration FIRST_RESEND = Duration.ofSeconds(1);
  private static final Duration LONGEST_RESEND = Duration.ofSeconds(4);
  private static final Duration MOVING_PAUSE = Duration.ofMillis(25);

  private final Messenger messenger;
  private final Route<C> route;
  private final boolean moves;

  /** Sends a request once. */
  interface Route<C> {
    <R> CompletableFuture<R> send(Function<Reply<R>, ? extends C> request, Deadline deadline);
  }

  Recipient(Messenger messenger, Route<C> route, boolean moves) {
    this.moves = moves;
    this.messenger = messenger;
    this.route = route;
  }

  /**
   * Has the request carried out at most once. It is sent again while the actor is moving, and a
   * lost message ends in a timeout.
   */
  public <R> CompletableFuture<R> ask(Function<Reply<R>, ? extends C> request, Deadline deadline) {
    return route
        .send(request, deadline)
        .exceptionallyCompose(
            failure ->
                moves && Refusal.is(failure, Refusal.Code.AGAIN)
                    ? messenger.later(MOVING_PAUSE, () -> ask(request, deadline))
                    : failedFuture(failure));
  }

  /** For a request that is safe to repeat: also sends it again while there is no reply. */
  public <R> CompletableFuture<R> insist(
      Function<Reply<R>, ? extends C> request, Deadline deadline) {
    CompletableFuture<R> first = new CompletableFuture<>();
    AtomicReference<@Nullable Reply<R>> latest = new AtomicReference<>();
    Function<Reply<R>, C> noted =
        reply -> {
          latest.set(reply);
          return request.apply(reply);
        };
    // An entity on this node that has the request is only slow, and a repeat would make it slower.
    repeat(
        () ->
            latest.get() instanceof ActorReply<R> sent && sent.arrived
                ? new CompletableFuture<>()
                : ask(noted, deadline),
        first,
        FIRST_RESEND);
    return first;
  }

  /** For a request whose outcome does not matter. */
  public void tell(Function<Reply<Ack>, ? extends C> request, Deadline deadline) {
    Futures.always(ask(request, deadline), () -> {});
  }

  private <R> void repeat(
      Supplier<CompletableFuture<R>> attempt, CompletableFuture<R> first, Duration wait) {
    if (first.isDone()) {
      return;
    }
    Futures.then(attempt.get(), first::complete, first::completeExceptionally);
    Duration next = wait.compareTo(LONGEST_RESEND) < 0 ? wait.multipliedBy(2) : wait;
    var timer = messenger.schedule(wait, () -> repeat(attempt, first, next));
    Futures.always(first, timer::cancel);
  }
}
