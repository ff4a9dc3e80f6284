package io.quadrat.server.http;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.NotUsed;
import akka.grpc.Trailers;
import akka.http.javadsl.model.HttpRequest;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import com.google.common.collect.Comparators;
import io.grpc.Status;
import io.quadrat.grid.budget.Account;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.call.WriteQueue;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Limits;
import io.quadrat.server.http.connection.Exchange;
import io.quadrat.server.rpc.Access;
import io.quadrat.server.rpc.CallContext;
import io.quadrat.server.security.Grant;
import io.quadrat.server.security.Token;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * What one call holds of the node, from its arrival to its end. Every call has one, so that a
 * refusal is counted and reported like any other end. Thread-safe.
 */
final class Admission implements CallContext.Origin {
  private final Gate gate;
  private final String method;
  private final Exchange exchange;
  private final long start = System.nanoTime();
  private final AtomicReference<@Nullable Status> outcome = new AtomicReference<>();
  private volatile Token token = Token.ABSENT;
  private volatile @Nullable Deadline deadline;
  private volatile CallContext context;
  private volatile boolean stream;
  private volatile @Nullable Charge request;

  Admission(Gate gate, String method, Exchange exchange) {
    this.gate = gate;
    this.method = method;
    this.exchange = exchange;
    context = new CallContext(gate.grid, Grant.NONE, Access.Kind.OPEN, Deadline.never(), this);
  }

  Exchange exchange() {
    return exchange;
  }

  CallContext context() {
    return context;
  }

  /** Admits the call, or throws. */
  void admit(HttpRequest from, Access.Kind kind, boolean isStream) {
    boolean open = kind == Access.Kind.OPEN;
    token = open ? Token.ABSENT : gate.authenticate(from);
    if (!open) {
      exchange.connection().trust(token.grant().prefix());
    }
    deadline = Gate.deadlineOf(from);
    stream = isStream;
    context =
        new CallContext(
            gate.grid,
            token.grant(),
            kind,
            Objects.requireNonNullElseGet(deadline, Deadline::never),
            this);
    gate.enter(context, stream, open);
    exchange.hold(stream ? Resource.STREAM_BYTES : 0);
    exchange.chargeRepliesTo(context.account());
    if (!stream && !kind.writes()) {
      exchange.onEnd(() -> end(Status.CANCELLED));
    }
  }

  @Override
  public WriteQueue.Ticket ticket() {
    return Objects.requireNonNullElseGet(exchange.ticket(), exchange.connection().writes()::take);
  }

  @Override
  public void chargeTo(WorldAccount world) {
    exchange.chargeRepliesTo(world);
    if (stream) {
      context.charge(world, Resource.STREAMS).add(Resource.STREAM_BYTES);
      exchange.release();
    }
  }

  /** Says early which world a call is for. */
  void announce(String world) {
    WriteQueue.Ticket ticket = exchange.ticket();
    if (ticket != null && !world.isEmpty()) {
      ticket.name(world);
    }
    context.chargeTo(world);
  }

  /** Takes one of its world's slots for a call with one reply, or throws. */
  void enter(String world, Access.Kind kind) {
    announce(world);
    if (kind != Access.Kind.OPEN && kind != Access.Kind.DELETE) {
      context.charge(context.account(), kind.writes() ? Resource.WRITES : Resource.READS).add(1);
    }
  }

  /** Completes when a call's only request may be parsed, and holds the memory for that. */
  CompletableFuture<ByteString> awaitTurn(Rpc rpc, ByteString frame) {
    if (!rpc.givesStream()) {
      enter(rpc.worldOf(frame), rpc.kind());
    }
    if (!rpc.isPlainRead()) {
      return completedFuture(frame);
    }
    int bytes = frame.size();
    return (bytes > CallContext.SMALL_REQUEST
            ? context.awaitTurn(bytes)
            : completedFuture(Ack.DONE))
        .thenApply(
            due -> {
              reserveUnparsed((long) bytes * (Limits.PARSED_SIZE - 1));
              return frame;
            });
  }

  /** A stream's request goes to its service, which pays for it from now on. */
  <T> T handOver(T message, int bytes) {
    release();
    context.noteRequest(bytes);
    return message;
  }

  /**
   * A stream's replies, until its deadline, its token's end or the node's, or until there is no
   * room for the next.
   */
  <T, M> Source<T, M> whileOpen(Source<T, M> replies, ToIntFunction<T> size) {
    Deadline end = deadline;
    return (end == null
            ? replies
            : replies.completionTimeout(Comparators.max(end.left(), Duration.ofNanos(1))))
        .via(gate.switchOf(token).flow())
        .map(
            reply -> {
              exchange.requireRoomToSend(size.applyAsInt(reply));
              return reply;
            });
  }

  /** See {@link Gate#stepping}. */
  <T, R> Source<R, NotUsed> stepping(
      Source<T, ?> requests, Function<Source<T, NotUsed>, Source<R, NotUsed>> service) {
    return gate.stepping(context, requests, service);
  }

  /** Holds memory for so many bytes of request until the call ends or hands it over. */
  void reserve(long bytes) {
    reserveUnparsed(bytes * Limits.PARSED_SIZE);
  }

  /**
   * The same for a request that may wait as it is. A small one must get through to a busy world.
   */
  void reserveUnparsed(long bytes) {
    Charge memory = request;
    if (memory == null) {
      boolean small = bytes <= context.limits().bytesInFlight() / 1024;
      Account payer =
          small || context.account().name().isEmpty()
              ? exchange.connection().account()
              : context.account();
      payer.requireRoomToBegin();
      memory = payer.charge(Resource.IN_FLIGHT);
      request = memory;
    }
    memory.add(bytes);
    if (hasEnded()) {
      release();
    }
  }

  private void release() {
    Charge memory = request;
    request = null;
    if (memory != null) {
      memory.close();
    }
  }

  /** Ends the call with a failure, and gives that as a status. */
  Status fail(Throwable failure) {
    Status status = context.statusOf(failure);
    end(status);
    return status;
  }

  /** The same, as Akka gRPC's handlers ask for it. */
  akka.japi.Function<Throwable, Trailers> trailers(akka.actor.ActorSystem system) {
    return failure -> new Trailers(fail(failure));
  }

  boolean hasEnded() {
    return outcome.get() != null;
  }

  /** The status with which the call has failed, if it has. */
  Optional<RuntimeException> failure() {
    return Optional.ofNullable(outcome.get())
        .filter(status -> !status.isOk())
        .map(Status::asRuntimeException);
  }

  void end(Status status) {
    if (!outcome.compareAndSet(null, status)) {
      return;
    }
    release();
    context.end();
    if (status.getCode() == Status.Code.RESOURCE_EXHAUSTED) {
      context.account().refusals.incrementAndGet();
    }
    gate.record(method, status.getCode(), System.nanoTime() - start);
  }
}
