package io.quadrat.server.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.NotUsed;
import akka.stream.AbruptStageTerminationException;
import akka.stream.StreamTcpException;
import akka.stream.javadsl.Source;
import com.google.protobuf.InvalidProtocolBufferException;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.grid.Grid;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.call.Footprint;
import io.quadrat.grid.call.WriteQueue;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Allowance;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.TurnQueue;
import io.quadrat.grid.core.WorldAccount;
import io.quadrat.grid.protocol.WorldProtocol;
import io.quadrat.server.convert.Replies;
import io.quadrat.server.convert.Worlds;
import io.quadrat.server.security.Grant;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One call's rights, deadline, memory and place among its connection's writes. Thread-safe. */
public final class CallContext {
  /** A request of up to so many bytes is not worth a change of threads. */
  public static final int SMALL_REQUEST = 8192;

  /** A guess at what a read takes, as a multiple of its request. */
  private static final int REPLY_SIZE = 64;

  private final Grid grid;
  private final Grant grant;
  private final boolean writing;
  private final @Nullable Deadline deadline;

  private final WriteQueue writes;
  private final WriteQueue.@Nullable Ticket ticket;
  private final CompletableFuture<Ack> ended = new CompletableFuture<>();
  private volatile WorldAccount account;
  private volatile int requestBytes;

  /**
   * Takes whether its method is declared to write, the caller's own deadline if it set one, and its
   * ticket if it is a unary write that has one.
   */
  public CallContext(
      Grid grid,
      Grant grant,
      boolean writing,
      @Nullable Deadline deadline,
      WriteQueue writes,
      WriteQueue.@Nullable Ticket ticket) {
    this.writes = writes;
    this.ticket = ticket;
    account = grid.host().accounts().common();
    this.grid = grid;
    this.grant = grant;
    this.writing = writing;
    this.deadline = deadline;
  }

  public Grid grid() {
    return grid;
  }

  public Grant grant() {
    return grant;
  }

  public Limits limits() {
    return grid.host().limits();
  }

  /** The account of the world that the call has named, or the common one. */
  public WorldAccount account() {
    return account;
  }

  /** Charges the call to a world from now on, if that is a name that the token covers. */
  public void chargeTo(String world) {
    if (!world.equals(account.name()) && grant.covers(world) && Worlds.isName(world)) {
      account = grid.host().accounts().of(world);
    }
  }

  /** Says how large the request is that the service gets next. */
  public void noteRequest(int bytes) {
    requestBytes = bytes;
  }

  int requestBytes() {
    return requestBytes;
  }

  public boolean isLarge() {
    return requestBytes > SMALL_REQUEST;
  }

  /** Goes on on the world's threads, if there are enough bytes to work on. */
  public CompletableFuture<Ack> onOwnThreadsIfLarge(int bytes) {
    return bytes > SMALL_REQUEST ? account.onOwnThreads(Ack.DONE) : completedFuture(Ack.DONE);
  }

  /** The same, by the size of the request. */
  CompletableFuture<Ack> onOwnThreadsIfLarge() {
    return onOwnThreadsIfLarge(requestBytes);
  }

  /** Runs a write on a world with the call's ticket, or with a new one, and ends that. */
  <T> CompletableFuture<T> inTurn(
      String world, BiFunction<Coordinator, WriteQueue.Ticket, CompletableFuture<T>> write) {
    WriteQueue.Ticket own = claimTicket();
    own.name(world);
    return on(world, call -> write.apply(call, own))
        .whenComplete((result, failure) -> own.end(failure == null));
  }

  /**
   * Sends a request that affects all of a world's colliders, after the connection's earlier writes.
   */
  <R> CompletableFuture<R> manageInTurn(
      String world, Function<Reply<R>, WorldProtocol.Call> request) {
    WriteQueue.Ticket own = claimTicket();
    CompletableFuture<R> outcome =
        own.turn(world, Footprint.EVERYTHING, grid.host().deadline())
            .thenCompose(turn -> manage(world, request));
    Futures.then(
        outcome,
        done -> own.end(true),
        // A change that has timed out goes on, and the world answers nothing else until it has
        // ended.
        failure ->
            Futures.always(
                grid.directory().refresh(world, Deadline.after(grid.host().jobTimeout())),
                () -> own.end(false)));
    return outcome;
  }

  private WriteQueue.Ticket claimTicket() {
    return (ticket != null ? ticket : writes.take()).claim();
  }

  /** Checks a world's name, and the right to it that the call's {@link Access} needs. */
  String world(String field, String name) {
    return world(field, name, writing);
  }

  /** The same for a request on a stream, which stays with the world that it began with. */
  String streamWorld(String first, String name, boolean writes, String stream) {
    if (!first.isEmpty() && !name.isEmpty() && !name.equals(first)) {
      throw Refusal.invalid(
          "world: a " + stream + " stream stays with its first world, \"" + first + "\"");
    }
    return world("world", first.isEmpty() ? name : first, writes);
  }

  private String world(String field, String name, boolean writes) {
    grant.check(Worlds.name(field, name), writes);
    chargeTo(name);
    return name;
  }

  /** Runs one read or write on a world. */
  <T> CompletableFuture<T> on(String world, Function<Coordinator, CompletableFuture<T>> work) {
    return within(grid.host().timeout(), allowance -> on(world, allowance, work));
  }

  <T> CompletableFuture<T> on(
      String world, Allowance allowance, Function<Coordinator, CompletableFuture<T>> work) {
    return Coordinator.run(
        grid.directory(),
        world,
        allowance,
        call -> onOwnThreadsIfLarge().thenCompose(there -> work.apply(call)));
  }

  /** The same for a read whose reply may be large. */
  <T> CompletableFuture<T> read(
      String world, int queries, Function<Coordinator, CompletableFuture<T>> work) {
    return on(world, call -> call.queued(queries, () -> work.apply(call)));
  }

  /** The same for a clustering job, which gets more time, and stops when the caller leaves. */
  <T> CompletableFuture<T> onJob(String world, Function<Coordinator, CompletableFuture<T>> work) {
    return within(grid.host().jobTimeout(), allowance -> on(world, untilEnd(allowance), work));
  }

  /** Streams the result of a job, whose memory is held until it has been read. */
  <T> Source<T, NotUsed> job(Function<Allowance, CompletableFuture<Source<T, NotUsed>>> work) {
    return Source.lazyCompletionStage(() -> work.apply(untilEnd(allow(grid.host().jobTimeout()))))
        .flatMapConcat(pages -> pages)
        .mapMaterializedValue(started -> NotUsed.getInstance());
  }

  /** The call is over, whether or not it was answered. */
  public void end() {
    ended.complete(Ack.DONE);
  }

  public void onEnd(Runnable action) {
    Futures.always(ended, action);
  }

  /** Memory that is held until the call is over. */
  public Allowance untilEnd() {
    return untilEnd(allow(Duration.ZERO));
  }

  private Allowance untilEnd(Allowance allowance) {
    onEnd(allowance::close);
    return allowance;
  }

  /** Sends a request to a world's own actor. */
  <R> CompletableFuture<R> manage(String world, Function<Reply<R>, WorldProtocol.Call> request) {
    return within(
        grid.host().timeout(),
        allowance -> grid.directory().manage(world, request, allowance.deadline()));
  }

  /**
   * Time and memory for an operation that may take so long, or less if the caller is in a hurry.
   */
  private Allowance allow(Duration longest) {
    return grid.allow(
        account,
        deadline == null || deadline.left().compareTo(longest) > 0 ? longest : deadline.left());
  }

  private <T> CompletableFuture<T> within(
      Duration longest, Function<Allowance, CompletableFuture<T>> work) {
    Allowance allowance = allow(longest);
    return Futures.attempt(() -> work.apply(allowance))
        .whenComplete((result, failure) -> allowance.close());
  }

  /** Waits until the world has room for a read whose request has so many bytes. */
  public CompletableFuture<TurnQueue.Turn> turnToParse(int bytes) {
    return grid.host()
        .awaitTurn(
            account.parseQueue,
            (long) REPLY_SIZE * bytes,
            deadline == null ? grid.host().deadline() : deadline);
  }

  /** Throws if the caller has stopped waiting. */
  public void checkDeadline() {
    if (deadline != null) {
      deadline.check();
    }
  }

  /** Ends a stream at the caller's deadline. */
  public <T, M> Source<T, M> untilDeadline(Source<T, M> stream) {
    return deadline == null
        ? stream
        : stream.completionTimeout(
            deadline.left().isNegative() ? Duration.ofNanos(1) : deadline.left());
  }

  /** The one place where failures become statuses. */
  public Status statusOf(Throwable failure) {
    Throwable cause = Refusal.unwrap(failure);
    if (cause instanceof StatusRuntimeException known) {
      return known.getStatus();
    }
    if (cause instanceof InvalidProtocolBufferException) {
      return Status.INVALID_ARGUMENT.withDescription(
          "the request cannot be read: " + cause.getMessage());
    }
    if (cause instanceof AbruptStageTerminationException || cause instanceof StreamTcpException) {
      return Status.CANCELLED;
    }
    Refusal refusal = Refusal.of(cause);
    Status.Code code =
        switch (refusal.code()) {
          // Timers may fire a tick early.
          case UNAVAILABLE, STALE, AGAIN ->
              deadline != null && deadline.left().toMillis() < 20
                  ? Status.Code.DEADLINE_EXCEEDED
                  : Status.Code.UNAVAILABLE;
          default -> Status.Code.valueOf(refusal.code().name());
        };
    return code.toStatus().withDescription(Replies.sentence(refusal));
  }
}
