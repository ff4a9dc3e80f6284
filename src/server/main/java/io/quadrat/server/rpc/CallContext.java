package io.quadrat.server.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import akka.stream.AbruptStageTerminationException;
import akka.stream.StreamTcpException;
import com.google.protobuf.InvalidProtocolBufferException;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.grid.Grid;
import io.quadrat.grid.budget.Account;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.ReadQueue;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.call.Footprint;
import io.quadrat.grid.call.WriteQueue;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.protocol.WorldProtocol;
import io.quadrat.server.convert.Replies;
import io.quadrat.server.convert.Worlds;
import io.quadrat.server.security.Grant;
import io.quadrat.work.Deadline;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One call's rights, deadline, account and place among its connection's writes. Thread-safe. */
public final class CallContext {
  /** A request of up to so many bytes is not worth a change of threads. */
  public static final int SMALL_REQUEST = 8192;

  /** A step of up to so many bytes is read in the turn of a small world's actor. */
  private static final int LARGEST_TICK = 32_768;

  /** A guess at what a read takes, as a multiple of its request. */
  private static final int REPLY_SIZE = 64;

  private final Grid grid;
  private final Grant grant;
  private final Access.Kind kind;
  private final Deadline callers;
  private final Origin origin;

  /** The caller's deadline, which is cancelled when the call ends. */
  private final Deadline life;

  private volatile WorldAccount account;
  private volatile int requestBytes;
  private volatile boolean stepping;
  private volatile ReadQueue.@Nullable Turn earlyTurn;

  /** What a call needs of the connection that it has come through. */
  public interface Origin {
    /** Its place among the connection's writes. */
    WriteQueue.Ticket ticket();

    /** It has named its world. This may refuse it. */
    default void chargeTo(WorldAccount world) {}
  }

  public CallContext(Grid grid, Grant grant, Access.Kind kind, Deadline callers, Origin origin) {
    this.grid = grid;
    this.grant = grant;
    this.kind = kind;
    this.callers = callers;
    this.origin = origin;
    life = callers.within(callers.left());
    account = grid.host().budget().common();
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
    if (!world.equals(account.name()) && mayCharge(world)) {
      account = grid.host().budget().of(world);
      origin.chargeTo(account);
    }
  }

  /** Who pays for a part of a call that names many worlds. */
  WorldAccount accountOf(String world) {
    return mayCharge(world) ? grid.host().budget().of(world) : account;
  }

  private boolean mayCharge(String world) {
    return grant.covers(world) && Worlds.isName(world);
  }

  /** A charge on an account that lasts until the call ends. */
  public Charge charge(Account payer, Resource resource) {
    return payer.charge(resource).until(life);
  }

  /** Says how large the request is that the service gets next. */
  public void noteRequest(int bytes) {
    requestBytes = bytes;
  }

  /** Its requests are steps. */
  void noteSteps() {
    stepping = true;
  }

  /** A context for one of the loops that share this call. It ends with this, or before. */
  CallContext newLoop() {
    return new CallContext(grid, grant, kind, life, this::newTicket);
  }

  WriteQueue.Ticket newTicket() {
    return origin.ticket().claim();
  }

  int requestBytes() {
    return requestBytes;
  }

  public boolean isLarge() {
    return requestBytes > SMALL_REQUEST;
  }

  /** Works on so many bytes under the call's deadline. If they are many, on the world's threads. */
  public <T> CompletableFuture<T> workOn(int bytes, Supplier<T> work) {
    Supplier<T> timely =
        () -> {
          life.check();
          return work.get();
        };
    return bytes > SMALL_REQUEST && !account.work.threads.isCurrent()
        ? supplyAsync(timely, account.work.on(life))
        : Futures.attempt(() -> completedFuture(account.work.run(life, work)));
  }

  /** Runs a write on a world with the call's ticket, or with a new one, and ends that. */
  <T> CompletableFuture<T> inTurn(
      String world, BiFunction<Coordinator, WriteQueue.Ticket, CompletableFuture<T>> write) {
    WriteQueue.Ticket own = newTicket();
    own.name(world);
    return on(world, call -> write.apply(call, own))
        .whenComplete((result, failure) -> own.end(failure == null));
  }

  /**
   * Sends a request that affects all of a world's colliders, after the connection's earlier writes.
   */
  <R> CompletableFuture<R> manageInTurn(
      String world, Function<Reply<R>, WorldProtocol.Call> request) {
    WriteQueue.Ticket own = newTicket();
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

  /** Checks a world's name, and the right to it that the call's {@link Access} needs. */
  String world(String field, String name) {
    return world(field, name, kind.level());
  }

  /** The same for a request on a stream, which stays with the world that it began with. */
  String streamWorld(String first, String name, Grant.Level needed, String stream) {
    if (!first.isEmpty() && !name.isEmpty() && !name.equals(first)) {
      throw Refusal.invalid(
          "world: a " + stream + " stream stays with its first world, \"" + first + "\"");
    }
    return world("world", first.isEmpty() ? name : first, needed);
  }

  private String world(String field, String name, Grant.Level needed) {
    grant.check(Worlds.name(field, name), needed);
    chargeTo(name);
    return name;
  }

  /** Runs one read or write on a world. */
  <T> CompletableFuture<T> on(String world, Function<Coordinator, CompletableFuture<T>> work) {
    return within(deadline -> on(world, deadline, work));
  }

  private <T> CompletableFuture<T> on(
      String world, Deadline deadline, Function<Coordinator, CompletableFuture<T>> work) {
    return Coordinator.run(grid.directory(), world, deadline, size(), work);
  }

  private Coordinator.Size size() {
    if (stepping && requestBytes <= LARGEST_TICK) {
      return Coordinator.Size.TICK;
    }
    return isLarge() ? Coordinator.Size.LARGE : Coordinator.Size.SMALL;
  }

  /** The same for a read whose reply may be large. */
  <T> CompletableFuture<T> read(
      String world, int queries, Function<Coordinator, CompletableFuture<T>> work) {
    ReadQueue.Turn early = earlyTurn;
    return on(
        world,
        call ->
            call.inTurn(
                early == null ? call.enqueue(queries) : early, false, () -> work.apply(call)));
  }

  /** The same for a clustering job. It gets more time, and keeps its memory until the call ends. */
  <T> CompletableFuture<T> onJob(String world, Function<Coordinator, CompletableFuture<T>> work) {
    return on(world, jobDeadline(), work);
  }

  Deadline jobDeadline() {
    return life.within(grid.host().jobTimeout());
  }

  /** Sends a request to a world's own actor. */
  <R> CompletableFuture<R> manage(String world, Function<Reply<R>, WorldProtocol.Call> request) {
    return within(deadline -> grid.directory().manage(world, request, deadline));
  }

  /** Waits for the database no longer than for an actor. */
  <T> CompletableFuture<T> inTime(CompletableFuture<T> awaited) {
    return within(deadline -> grid.host().messenger().within(deadline, awaited));
  }

  private <T> CompletableFuture<T> within(Function<Deadline, CompletableFuture<T>> work) {
    Deadline deadline = life.within(grid.host().timeout());
    return Futures.attempt(() -> work.apply(deadline))
        .whenComplete((result, failure) -> deadline.cancel());
  }

  /**
   * Takes a large read's turn before it is parsed. As objects, those that wait would keep the
   * collector busy.
   */
  public CompletableFuture<Ack> awaitTurn(int bytes) {
    ReadQueue.Turn turn = account.work.reads.enter((long) REPLY_SIZE * bytes);
    earlyTurn = turn;
    onEnd(turn::end);
    return grid.host().await(turn, life);
  }

  /** The call is over, whether or not it was answered. Its work stops, and its memory is freed. */
  public void end() {
    life.cancel();
  }

  boolean hasEnded() {
    return life.hasPassed();
  }

  public void onEnd(Runnable action) {
    life.onCancel(action);
  }

  /** The status of a part that has failed alone. */
  Status statusOfPart(String world, Throwable failure) {
    Status status = statusOf(failure);
    if (status.getCode() == Status.Code.RESOURCE_EXHAUSTED) {
      accountOf(world).refusals.incrementAndGet();
    }
    return status;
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
              callers.left().toMillis() < 20
                  ? Status.Code.DEADLINE_EXCEEDED
                  : Status.Code.UNAVAILABLE;
          default -> Status.Code.valueOf(refusal.code().name());
        };
    return code.toStatus().withDescription(Replies.sentence(refusal));
  }
}
