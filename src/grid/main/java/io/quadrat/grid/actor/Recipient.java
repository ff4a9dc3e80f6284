package io.quadrat.grid.actor;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Request;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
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
    this.messenger = messenger;
    this.route = route;
    this.moves = moves;
  }

  /**
   * Has the request carried out at most once. It is sent again while the actor is moving, and a
   * lost message ends in a timeout.
   */
  public <R> CompletableFuture<R> ask(Function<Reply<R>, ? extends C> request, Deadline deadline) {
    return route
        .<R>send(request, deadline)
        .exceptionallyCompose(
            failure ->
                isMoving(failure)
                    ? messenger.later(MOVING_PAUSE, () -> ask(request, deadline))
                    : failedFuture(failure));
  }

  /** For a request that is safe to repeat: also sends it again while it may have been lost. */
  public <R> CompletableFuture<R> insist(
      Function<Reply<R>, ? extends C> request, Deadline deadline) {
    return repeat(request, deadline, FIRST_RESEND)
        .exceptionallyCompose(
            failure ->
                isMoving(failure) || Messenger.LOST.equals(Refusal.unwrap(failure))
                    ? messenger.later(MOVING_PAUSE, () -> insist(request, deadline))
                    : failedFuture(failure));
  }

  /** For a request whose outcome does not matter. */
  public void tell(Function<Reply<Ack>, ? extends C> request, Deadline deadline) {
    Futures.always(ask(request, deadline), () -> {});
  }

  private boolean isMoving(Throwable failure) {
    return moves && Refusal.is(failure, Refusal.Code.AGAIN);
  }

  private <R> CompletableFuture<R> repeat(
      Function<Reply<R>, ? extends C> request, Deadline deadline, Duration wait) {
    AtomicReference<@Nullable Reply<R>> used = new AtomicReference<>();
    CompletableFuture<R> sent =
        route.send(
            reply -> {
              used.set(reply);
              return request.apply(reply);
            },
            deadline);
    if (used.get() instanceof ActorReply<R> reply) {
      Duration next = wait.compareTo(LONGEST_RESEND) < 0 ? wait.multipliedBy(2) : wait;
      Runnable resend =
          () -> {
            // An entity on this node that has the request is only slow, and a repeat would make it
            // slower.
            if (!reply.arrived && !sent.isDone()) {
              Futures.then(
                  repeat(request, deadline, next), sent::complete, sent::completeExceptionally);
            }
          };
      Futures.always(sent, messenger.schedule(wait, resend)::cancel);
    }
    return sent;
  }
}
