package io.quadrat.server.http;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.Done;
import akka.grpc.Trailers;
import akka.http.javadsl.model.HttpRequest;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import io.grpc.Status;
import io.quadrat.grid.call.WriteQueue;
import io.quadrat.grid.core.Allowance;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Quota;
import io.quadrat.server.http.connection.Exchange;
import io.quadrat.server.rpc.Access;
import io.quadrat.server.rpc.CallContext;
import io.quadrat.server.security.Grant;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * What one call holds of the node, from its arrival to its end. Every call has one, so that a
 * refusal is counted and reported like any other end. Thread-safe.
 */
final class Admission {
  private static final Grant NO_RIGHTS = new Grant(false, "/");

  private final Gate gate;

  private final String method;
  private final long start = System.nanoTime();
  private final AtomicReference<@Nullable Status> outcome = new AtomicReference<>();
  private final Exchange exchange;
  private volatile CallContext context;

  private volatile @Nullable Allowance request;
  private volatile @Nullable Allowance reply;

  Admission(Gate gate, String method, Exchange exchange) {
    this.gate = gate;
    this.method = method;
    this.exchange = exchange;

    context = newContext(NO_RIGHTS, false, null);
    exchange.delivery().chargeTo(() -> context.account().bytesInFlight);
  }

  Exchange exchange() {
    return exchange;
  }

  CallContext context() {
    return context;
  }

  /** Admits the call, or throws. */
  void admit(HttpRequest from, Access.Kind kind, boolean stream) {
    boolean open = kind == Access.Kind.OPEN;
    context =
        newContext(
            open ? NO_RIGHTS : gate.authenticate(from), kind.writes(), Gate.deadlineOf(from));
    AtomicInteger held = stream ? gate.streams : gate.calls;
    context.onEnd(held::decrementAndGet);
    gate.check(held.incrementAndGet(), stream, open);
  }

  /** Says early which world a call is for. */
  void announce(String world) {
    WriteQueue.Ticket ticket = exchange.ticket();
    if (ticket != null && !world.isEmpty()) {
      ticket.name(world);
    }
    context.chargeTo(world);
  }

  /**
   * Takes one of its world's slots for a call with one reply, or throws. An open one needs none.
   */
  void enter(String world, Access.Kind kind) {
    if (kind == Access.Kind.OPEN) {
      return;
    }
    announce(world);
    Quota.Share slots = kind.writes() ? context.account().writes : context.account().reads;
    if (!slots.take(1)) {
      throw context.limits().tooManyCalls();
    }
    context.onEnd(() -> slots.giveBack(1));
  }

  /** Completes when a call's only request may be parsed. */
  CompletableFuture<ByteString> awaitTurn(Rpc rpc, ByteString frame) {
    if (!rpc.givesStream()) {
      enter(rpc.worldOf(frame), rpc.kind());
    }
    return rpc.isPlainRead()
        ? awaitParsing(frame.size()).thenApply(due -> frame)
        : completedFuture(frame);
  }

  /** A stream's request goes to its service, which pays for it from now on. */
  <T> T handOver(T message, int bytes) {
    release();
    context.noteRequest(bytes);
    return message;
  }

  /**
   * A stream's replies, until its deadline, or until the node stops or has no room for the next.
   */
  <T, M> Source<T, M> whileOpen(Source<T, M> replies, ToIntFunction<T> size) {
    return context
        .untilDeadline(replies)
        .via(gate.openStreams.flow())
        .map(
            reply -> {
              int bytes = size.applyAsInt(reply);
              if (bytes > 0 && !exchange.delivery().hasRoomFor(bytes)) {
                throw context.limits().tooManyBytes();
              }
              return reply;
            });
  }

  /** Holds memory for so many bytes of request until the call ends or hands it over. */
  void reserve(long bytes) {
    reserveUnparsed(bytes * Limits.PARSED_SIZE);
  }

  /** The same for a request that may wait as it is. */
  void reserveUnparsed(long bytes) {
    Allowance allowance =
        request == null
            ? new Allowance(
                Deadline.after(Duration.ZERO),
                gate.grid.host().accounts().shareForRequest(context.account(), bytes),
                context.limits())
            : request;
    request = allowance;
    allowance.admit(bytes);
    if (hasEnded()) {
      release();
    }
  }

  /** Waits for a read's turn, which lasts until the call ends, and holds the memory to parse it. */
  private CompletableFuture<?> awaitParsing(int bytes) {
    CompletableFuture<?> due =
        bytes <= CallContext.SMALL_REQUEST
            ? completedFuture(Done.done())
            : context.turnToParse(bytes).thenAccept(turn -> context.onEnd(turn::end));
    return due.thenRun(() -> reserveUnparsed((long) bytes * (Limits.PARSED_SIZE - 1)));
  }

  /** Holds memory for a reply that is being made, until the call ends. */
  void keep(long bytes) {
    Allowance allowance = reply == null ? context.untilEnd() : reply;
    reply = allowance;
    allowance.take(bytes);
  }

  private void release() {
    Allowance allowance = request;
    request = null;
    if (allowance != null) {
      allowance.close();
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

  private CallContext newContext(Grant grant, boolean writing, @Nullable Deadline deadline) {
    return new CallContext(
        gate.grid, grant, writing, deadline, exchange.connection().writes(), exchange.ticket());
  }
}
