package io.quadrat.grid.actor;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import akka.Done;
import akka.actor.Cancellable;
import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.AskPattern;
import akka.cluster.sharding.typed.ShardingEnvelope;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Request;
import io.quadrat.grid.protocol.CellProtocol;
import io.quadrat.grid.protocol.RegistryProtocol;
import io.quadrat.grid.protocol.WorldProtocol;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import scala.concurrent.ExecutionContextExecutor;

/** Carries requests and replies of any size between actors anywhere in the cluster. Thread-safe. */
public final class Messenger {
  /** Unlike a timeout, it leaves time to send a request again that is safe to repeat. */
  @SuppressWarnings("StaticAssignmentOfThrowable") // It has no stack trace.
  static final Refusal LOST = Refusal.unavailable("the node that had the request was lost");

  private static final Duration CALL_OFF = Duration.ofSeconds(5);

  public final Post post;
  final LocalEntities local;
  final LargeMessageFetcher fetcher;
  private final Set<Awaited> throughSharding = ConcurrentHashMap.newKeySet();

  private final Timeouts timeouts = new Timeouts(this::schedule);
  private final ActorSystem<?> system;
  private final Supplier<@Nullable ActorRef<ShardingEnvelope<Object>>> region;
  private final SharedFigures figures;
  private volatile boolean silent;

  private record Awaited(CompletableFuture<?> outcome, Address from) {}

  /** The region is null until the node has joined its cluster. */
  public Messenger(
      ActorSystem<?> system,
      Supplier<@Nullable ActorRef<ShardingEnvelope<Object>>> region,
      LargeMessage.Decoder decoder,
      int shards) {
    local = new LocalEntities(shards);
    this.system = system;
    this.region = region;
    figures = decoder.figures();
    fetcher = new LargeMessageFetcher(this, decoder);
    post = new Post(system, this, decoder, shards);
  }

  public Recipient<CellProtocol.Call> to(Address.OfCell cell) {
    return entity(cell);
  }

  public Recipient<RegistryProtocol.Call> to(Address.OfRegistry registry) {
    return entity(registry);
  }

  public Recipient<WorldProtocol.Call> to(Address.OfWorld world) {
    return entity(world);
  }

  /**
   * As {@link Futures#each}, with one message to each other node for all the requests that they
   * start with.
   */
  public <T> CompletableFuture<List<T>> each(int count, IntFunction<CompletableFuture<T>> start) {
    return count < 2 ? Futures.each(count, start) : post.together(() -> Futures.each(count, start));
  }

  /** Hands on a request that the post has brought. */
  void deliver(Address address, Request request) {
    Entity<?> here = local.find(address);
    ActorRef<ShardingEnvelope<Object>> sharding = region.get();
    if (here != null) {
      here.tell(request);
    } else if (sharding == null || silent) {
      request.reply().refuse(Refusal.again());
    } else {
      sharding.tell(new ShardingEnvelope<>(address.entityId(), request));
    }
  }

  /** The body of a large request to an actor that is no entity. */
  public CompletableFuture<Request> fetch(LargeMessage.Pending request) {
    return fetcher.request(request, executor());
  }

  /** Whether an entity is serving on this node. */
  public boolean isHere(Address address) {
    return !silent && local.find(address) != null;
  }

  /** Starts work in the turn of a registry on this node, or else in another way. */
  public <T> CompletableFuture<T> inTurnOf(
      Address.OfRegistry registry,
      Deadline deadline,
      Supplier<CompletableFuture<T>> work,
      Supplier<CompletableFuture<T>> otherwise) {
    Entity<?> here = silent ? null : local.find(registry);
    if (here == null) {
      return otherwise.get();
    }
    AtomicBoolean begun = new AtomicBoolean();
    Supplier<CompletableFuture<T>> noted =
        () -> {
          begun.set(true);
          return work.get();
        };
    return this.<T>askHere(here, reply -> new Entity.Turn<>(noted, reply), deadline)
        .exceptionallyCompose(
            failure ->
                !begun.get() && Refusal.is(failure, Refusal.Code.AGAIN)
                    ? otherwise.get()
                    : failedFuture(failure));
  }

  /**
   * Gives a call for a small world's cell to its registry, which is in the same shard and may have
   * to start.
   */
  public void passOn(Address.OfCell cell, CellProtocol.Call call) {
    Address.OfRegistry holder = requireNonNull(cell.holder());
    CompletableFuture<?> started =
        isHere(holder)
            ? completedFuture(Ack.DONE)
            : to(holder)
                .<RegistryProtocol.Counted>ask(
                    reply -> new RegistryProtocol.Count(0, reply), call.reply().deadline());
    Futures.always(
        started,
        () -> {
          Entity<?> here = local.find(holder);
          if (here != null) {
            here.tell(forHolder(cell, call));
          } else {
            call.reply()
                .refuse(
                    started
                        .<Throwable>handle(
                            (count, failure) -> failure == null ? Refusal.again() : failure)
                        .join());
          }
        });
  }

  /** An actor that is no entity. */
  public <C extends Request> Recipient<C> to(ActorRef<C> actor) {
    return new Recipient<>(
        this,
        new Recipient.Route<>() {
          @Override
          public <R> CompletableFuture<R> send(
              Function<Reply<R>, ? extends C> request, Deadline deadline) {
            return ask(reply -> actor.tell(request.apply(reply)), deadline);
          }
        },
        false);
  }

  /**
   * From now on, requests to entities are dropped. A node that stops calls this before it hands its
   * shards over: sharding would wait for a home for each request, and the last node has none.
   */
  public void fallSilent() {
    silent = true;
  }

  /** Stops waiting for the entities that were on a node that is lost. */
  public void giveUp(Predicate<Address> lost) {
    // A copy, as those that are sent again come back in.
    for (Awaited awaited : List.copyOf(throughSharding)) {
      if (lost.test(awaited.from)) {
        awaited.outcome.completeExceptionally(LOST);
      }
    }
  }

  /**
   * Has sharding look these shards up now. It could not while the node with its coordinator is
   * being replaced, and their worlds would stall although they have no part there.
   */
  public void locate(BitSet shards) {
    ActorRef<ShardingEnvelope<Object>> sharding = region.get();
    if (sharding != null && !silent) {
      shards.stream()
          .forEach(
              shard ->
                  sharding.tell(
                      new ShardingEnvelope<>(new Address.OfShard(shard).entityId(), Done.done())));
    }
  }

  /** Tells this node's entities that the database is back after an outage. */
  public void announceDatabase() {
    local.tellAll(new Entity.DatabaseBack());
  }

  public SharedFigures figures() {
    return figures;
  }

  /** The shards that have entities on this node. */
  public BitSet shardsHere() {
    return local.shards();
  }

  /** Fails a future, unless it has ended by the deadline. */
  public <R> CompletableFuture<R> within(Deadline deadline, CompletableFuture<R> future) {
    if (!future.isDone()) {
      timeouts.watch(future, deadline);
    }
    return future;
  }

  /** Starts a future after a pause. */
  public <R> CompletableFuture<R> later(Duration pause, Supplier<CompletableFuture<R>> start) {
    CompletableFuture<Ack> over = new CompletableFuture<>();
    schedule(pause, () -> over.complete(Ack.DONE));
    return over.thenCompose(done -> start.get());
  }

  public Cancellable schedule(Duration pause, Runnable work) {
    return system.scheduler().scheduleOnce(pause, work, executor());
  }

  /** The threads that run the actors. */
  public ExecutionContextExecutor executor() {
    return system.executionContext();
  }

  private <C extends Request> Recipient<C> entity(Address address) {
    return new Recipient<>(
        this,
        new Recipient.Route<>() {
          @Override
          public <R> CompletableFuture<R> send(
              Function<Reply<R>, ? extends C> request, Deadline deadline) {
            if (silent) {
              return later(deadline.left().abs(), () -> failedFuture(new TimeoutException()));
            }
            Address.OfRegistry holder =
                address instanceof Address.OfCell cell ? cell.holder() : null;
            Entity<?> here = local.find(holder == null ? address : holder);
            if (here == null) {
              return askShard(address, request, deadline);
            }
            return askHere(
                here,
                holder == null
                    ? request
                    : reply -> forHolder((Address.OfCell) address, request.apply(reply)),
                deadline);
          }
        },
        true);
  }

  private <R> CompletableFuture<R> askShard(
      Address address, Function<Reply<R>, ? extends Request> request, Deadline deadline) {
    ActorRef<ShardingEnvelope<Object>> sharding = region.get();
    if (sharding == null) {
      return failedFuture(deadline.hasPassed() ? new TimeoutException() : Refusal.again());
    }
    AtomicReference<@Nullable Reply<R>> used = new AtomicReference<>();
    CompletableFuture<R> outcome =
        ask(
            reply -> {
              used.set(reply);
              Request made = request.apply(reply);
              if (!post.take(address, made)) {
                sharding.tell(new ShardingEnvelope<>(address.entityId(), made));
              }
            },
            deadline);
    Awaited awaited = new Awaited(outcome, address);
    throughSharding.add(awaited);
    Futures.always(
        outcome,
        () -> {
          throughSharding.remove(awaited);
          if (outcome.isCompletedExceptionally()
              && deadline.isCancelled()
              && !silent
              && used.get() instanceof ActorReply<R> reply) {
            sharding.tell(new ShardingEnvelope<>(address.entityId(), callOff(reply)));
          }
        });
    return outcome;
  }

  /** Another node has only a copy of the deadline, and would work on until that has passed. */
  private static Entity.CallOff callOff(ActorReply<?> reply) {
    return new Entity.CallOff(
        new ActorReply<>(reply.to().unsafeUpcast(), Deadline.after(CALL_OFF)));
  }

  private <R> CompletableFuture<R> askHere(
      Entity<?> entity, Function<Reply<R>, ? extends Request> request, Deadline deadline) {
    if (deadline.hasPassed()) {
      return failedFuture(new TimeoutException());
    }
    LocalEntities.LocalReply<R> reply = new LocalEntities.LocalReply<>(deadline);
    entity.request(request.apply(reply));
    return within(deadline, reply.outcome);
  }

  private static Request forHolder(Address.OfCell cell, Request call) {
    return new RegistryProtocol.ForCell(cell, (CellProtocol.Call) call);
  }

  private <R> CompletableFuture<R> ask(Consumer<Reply<R>> send, Deadline deadline) {
    Duration left = deadline.left();
    if (left.isNegative() || left.isZero()) {
      return failedFuture(new TimeoutException());
    }
    // The ask only makes the actor that waits, as the request may go in a parcel.
    CompletionStage<Answer<R>> answer =
        AskPattern.<Ack, Answer<R>>ask(
            system.ignoreRef(),
            replyTo -> {
              send.accept(new ActorReply<>(replyTo, deadline));
              return Ack.DONE;
            },
            left,
            system.scheduler());
    // A future of its own, as a large reply must be dealt with even after the caller has given up.
    CompletableFuture<R> outcome = new CompletableFuture<>();
    Futures.then(
        Futures.direct(answer).thenCompose(received -> valueOf(received, deadline)),
        outcome::complete,
        outcome::completeExceptionally);
    timeouts.watch(outcome, deadline);
    return outcome;
  }

  @SuppressWarnings("unchecked") // It was sent through a Reply<R>.
  private <R> CompletableFuture<R> valueOf(Answer<R> answer, Deadline deadline) {
    if (answer instanceof Answer.Value<R> value) {
      return completedFuture(value.value());
    }
    if (answer instanceof Answer.Large<R> large) {
      return fetcher.reply(large.message(), deadline).thenApply(reply -> (R) reply);
    }
    return failedFuture(((Answer.Refused<R>) answer).refusal());
  }
}
