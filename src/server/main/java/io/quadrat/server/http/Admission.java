package io.quadrat.server.http;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.Done;
import akka.NotUsed;
import akka.http.javadsl.model.HttpRequest;
import akka.stream.javadsl.Source;
import io.grpc.Status;
import io.quadrat.grid.Grid;
import io.quadrat.grid.core.Allowance;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Quota;
import io.quadrat.grid.core.TurnQueue;
import io.quadrat.server.convert.Encoded;
import io.quadrat.server.http.connection.Arrival;
import io.quadrat.server.rpc.CallContext;
import io.quadrat.server.security.Grant;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One call's stay. It always exists, so that a refusal is counted and reported like any other end.
 */
final class Admission {
  private final Gate gate;
  private final Grid grid;
  private final String method;
  private final long start = System.nanoTime();
  private final AtomicBoolean ended = new AtomicBoolean();
  private final Arrival arrival;
  private volatile CallContext caller;
  private volatile Quota.@Nullable Share slot;
  private @Nullable AtomicInteger held;
  private volatile @Nullable Allowance request;
  private volatile @Nullable Allowance reply;
  private volatile TurnQueue.@Nullable Turn turn;
  private volatile @Nullable Runnable onClose;

  Admission(Gate gate, String method, Arrival arrival) {
    this.gate = gate;
    grid = gate.grid;
    this.arrival = arrival;
    caller = new CallContext(grid, new Grant(false, "/"), null, arrival.queue(), null);
    this.method = method;
    arrival.delivery().chargeTo(() -> caller.account().bytesInFlight);
  }

  CallContext caller() {
    return caller;
  }

  /** Admits the call, or throws. An open one needs no token and is answered while closing. */
  void admit(HttpRequest from, boolean stream, boolean open) {
    caller =
        new CallContext(
            grid,
            open ? caller.grant() : gate.authenticate(from),
            Gate.deadlineOf(from),
            arrival.queue(),
            arrival.ticket());
    held = stream ? gate.streams : gate.calls;
    gate.check(held.incrementAndGet(), stream, open);
  }

  /** Says early which world a call is for. */
  void announce(String world) {
    if (arrival.ticket() != null && !world.isEmpty()) {
      arrival.ticket().name(world);
    }
    caller.chargeTo(world);
  }

  /** Takes one of its world's slots for a unary call, or throws. */
  void enter(String world, boolean write) {
    announce(world);
    Quota.Share slots = write ? caller.account().writes : caller.account().reads;
    if (!slots.take(1)) {
      throw caller.limits().tooManyCalls();
    }
    slot = slots;
  }

  /** A stream's replies, until the node stops or has no room for the next. */
  Source<Encoded, NotUsed> whileOpen(Source<Encoded, NotUsed> replies) {
    return replies
        .via(gate.openStreams.flow())
        .map(
            reply -> {
              if (!arrival.delivery().hasRoomFor(reply.size())) {
                throw caller.limits().tooManyBytes();
              }
              return reply;
            });
  }

  /** A watch's replies, until its caller hangs up. */
  <T> Source<T, NotUsed> untilHangUp(Source<T, NotUsed> replies) {
    return arrival.connection().untilHangUp(replies);
  }

  /**
   * Holds memory for so many bytes of request until the call ends or {@link #release} is called.
   */
  void reserve(long bytes) {
    reserveUnparsed(bytes * Limits.PARSED_SIZE);
  }

  /** The same for a request that may wait as it is. */
  void reserveUnparsed(long bytes) {
    Allowance allowance =
        request == null
            ? new Allowance(
                Deadline.after(Duration.ZERO),
                grid.host().accounts().shareForRequest(caller.account(), bytes),
                caller.limits())
            : request;
    request = allowance;
    allowance.admit(bytes);
    if (ended.get()) {
      release();
    }
  }

  /** Waits for a read's turn, which lasts until the call ends, and holds the memory to parse it. */
  CompletableFuture<?> awaitParsing(int bytes) {
    CompletableFuture<?> due =
        bytes <= CallContext.SMALL_REQUEST
            ? completedFuture(Done.done())
            : caller.turnToParse(bytes).thenAccept(granted -> turn = granted);
    return due.thenRun(() -> reserveUnparsed((long) bytes * (Limits.PARSED_SIZE - 1)));
  }

  /** Holds memory for a reply that is being made, until the call ends. */
  void keep(long bytes) {
    Allowance allowance = reply == null ? caller.untilLeft() : reply;
    reply = allowance;
    allowance.take(bytes);
  }

  void release() {
    Allowance allowance = request;
    request = null;
    if (allowance != null) {
      allowance.close();
    }
  }

  /** A response's body that ends this admission, unless that has ended already. */
  <T> Source<T, Object> endingWith(Source<T, ?> body, Status.Code code) {
    // A body never runs if its connection closes first.
    Runnable ending = () -> end(code);
    onClose = ending;
    arrival.connection().onClose(ending);
    if (ended.get()) {
      arrival.connection().forget(ending);
    }
    return body.watchTermination(
        (value, over) -> {
          Futures.always(Futures.direct(over), ending);
          return value;
        });
  }

  Status fail(Throwable failure) {
    Status status = caller.statusOf(failure);
    end(status.getCode());
    return status;
  }

  void end(Status.Code code) {
    if (ended.getAndSet(true)) {
      return;
    }
    Runnable ending = onClose;
    if (ending != null) {
      arrival.connection().forget(ending);
    }
    caller.leave();
    release();
    TurnQueue.Turn granted = turn;
    if (granted != null) {
      granted.end();
    }
    Quota.Share taken = slot;
    if (taken != null) {
      taken.giveBack(1);
    }
    if (code == Status.Code.RESOURCE_EXHAUSTED) {
      caller.account().refusals.incrementAndGet();
    }
    if (held != null) {
      held.decrementAndGet();
    }
    gate.record(method, code, System.nanoTime() - start);
  }
}
