package io.quadrat.grid.core;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.AskPattern;
import akka.cluster.sharding.typed.ShardingEnvelope;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.Supplier;
import scala.concurrent.ExecutionContextExecutor;

/** Sends requests of any size to actors anywhere in the cluster. Thread-safe. */
public final class Post {
  private static final Duration FIRST_RESEND = Duration.ofSeconds(1);
  private static final Duration LONGEST_RESEND = Duration.ofSeconds(4);
  private static final Duration PAUSE = Duration.ofMillis(25);
  private static final int PAGES_IN_FLIGHT = 4;

  private final ActorSystem<?> system;
  private final Supplier<ActorRef<ShardingEnvelope<Message>>> region;
  private final Function<byte[], Object> decoder;

  public Post(
      ActorSystem<?> system,
      Supplier<ActorRef<ShardingEnvelope<Message>>> region,
      Function<byte[], Object> decoder) {
    this.system = system;
    this.region = region;
    this.decoder = decoder;
  }

  /** Has the request carried out at most once. A lost message ends in a timeout. */
  public <R> CompletableFuture<R> ask(Address to, Request<R> request, Deadline deadline) {
    CompletableFuture<R> sent =
        send(region.get(), call -> new ShardingEnvelope<>(to.entityId(), call), request, deadline);
    return sent.exceptionallyCompose(
        failure ->
            Refusal.is(failure, Refusal.Code.AGAIN)
                ? later(PAUSE, () -> ask(to, request, deadline))
                : failedFuture(failure));
  }

  /** Asks an actor that is no entity. */
  public <R> CompletableFuture<R> ask(ActorRef<Message> to, Request<R> request, Deadline deadline) {
    return send(to, call -> call, request, deadline);
  }

  /** For a request that is safe to repeat: sends it again while there is no reply. */
  public <R> CompletableFuture<R> insist(Address to, Request<R> request, Deadline deadline) {
    return insist(() -> ask(to, request, deadline));
  }

  private <R> CompletableFuture<R> insist(Supplier<CompletableFuture<R>> attempt) {
    CompletableFuture<R> first = new CompletableFuture<>();
    repeat(attempt, first, FIRST_RESEND);
    return first;
  }

  private <R> void repeat(
      Supplier<CompletableFuture<R>> attempt, CompletableFuture<R> first, Duration wait) {
    if (first.isDone()) {
      return;
    }
    Futures.then(attempt.get(), first::complete, first::completeExceptionally);
    Duration next = wait.compareTo(LONGEST_RESEND) < 0 ? wait.multipliedBy(2) : wait;
    var timer =
        system.scheduler().scheduleOnce(wait, () -> repeat(attempt, first, next), executor());
    Futures.always(first, timer::cancel);
  }

  /** Starts a future after a pause. */
  public <R> CompletableFuture<R> later(Duration pause, Supplier<CompletableFuture<R>> start) {
    CompletableFuture<Ack> over = new CompletableFuture<>();
    system.scheduler().scheduleOnce(pause, () -> over.complete(Ack.DONE), executor());
    return over.thenCompose(done -> start.get());
  }

  /** The threads that run the actors. */
  public ExecutionContextExecutor executor() {
    return system.executionContext();
  }

  @SuppressWarnings("unchecked") // An entity replies to a Request<R> through a Reply<R>.
  private <M, R> CompletableFuture<R> send(
      ActorRef<M> to, Function<Message, M> wrap, Request<R> request, Deadline deadline) {
    Duration left = deadline.left();
    if (left.isNegative() || left.isZero()) {
      return failedFuture(new TimeoutException());
    }
    CompletionStage<Message.Answer> answer =
        AskPattern.ask(
            to,
            replyTo -> wrap.apply(new Message.Call(request, deadline, replyTo)),
            left,
            system.scheduler());
    return Futures.direct(answer)
        .thenCompose(
            reply ->
                reply.body() instanceof Parcel parcel
                    ? open(parcel, deadline)
                    : completedFuture(reply.body()))
        .thenCompose(
            body ->
                body instanceof Refusal refusal
                    ? failedFuture(refusal)
                    : completedFuture((R) body));
  }

  /** Fetches the message that a parcel stands for. */
  CompletableFuture<Object> open(Parcel parcel, Deadline deadline) {
    byte[] bytes = new byte[parcel.size()];
    return Futures.each(
            PAGES_IN_FLIGHT, lane -> fetch(parcel, (long) lane * Parcel.PAGE, bytes, deadline))
        .thenApply(done -> decoder.apply(bytes));
  }

  private CompletableFuture<Ack> fetch(Parcel parcel, long offset, byte[] into, Deadline deadline) {
    if (offset >= into.length) {
      return completedFuture(Ack.DONE);
    }
    return ask(parcel.depot(), new Parcel.Fetch(parcel.id(), (int) offset), deadline)
        .thenCompose(
            page -> {
              System.arraycopy(page.bytes(), 0, into, (int) offset, page.bytes().length);
              return fetch(parcel, offset + PAGES_IN_FLIGHT * Parcel.PAGE, into, deadline);
            });
  }
}
