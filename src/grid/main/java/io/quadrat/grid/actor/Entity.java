package io.quadrat.grid.actor;

import static java.util.Objects.requireNonNull;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.PostStop;
import akka.actor.typed.TypedActorContext;
import akka.actor.typed.javadsl.AbstractBehavior;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.Receive;
import akka.actor.typed.javadsl.TimerScheduler;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Request;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What stands between sharding and the states of one cell, registry or world, whose protocol is C.
 * It fetches large requests, drops those that nobody waits for, refuses all without the node's
 * lease, keeps those that a state holds back, and turns what a handler throws into a refusal.
 *
 * <p>The three kinds share one set of shards, so only here is a message of no known type.
 */
public final class Entity<C> extends AbstractBehavior<Object> {

  private final Kind<C> kind;
  private final Address address;
  private final Host host;
  private final ActorRef<ClusterSharding.ShardCommand> shard;
  private final TimerScheduler<Object> timers;
  private final ActorRef<Object> self;
  private final List<Request> held = new ArrayList<>();
  private final Deque<Request> released = new ArrayDeque<>(0);

  /** The requests from other nodes that it has yet to answer, and some that it has answered. */
  private final List<ActorReply<?>> open = new ArrayList<>(0);

  private int openToKeep;
  private Behavior<C> state = Behaviors.empty();
  private Runnable onStopped = () -> {};
  private WorldAccount account;
  private Charge data;
  private boolean closed;
  private boolean used;

  /** Set while a {@link Turn} runs. Only that thread can find itself here. */
  private @Nullable Thread turnThread;

  /**
   * A protocol, and its words for "no call has come for a while", "stop, now or soon" and, if it
   * stores anything, "the database may have lost its last commits".
   */
  public record Kind<C>(Class<C> protocol, C idle, C stop, @Nullable C checkStored) {}

  /** From sharding: the entity is moving or being put away. */
  public record Stop() {}

  /** The caller who would get this reply has left. It gets no answer. */
  public record CallOff(Reply<Ack> reply) implements Request {}

  /** Work that runs in the entity's turn. Its requests to the entity are then plain calls. */
  record Turn<T>(Supplier<CompletableFuture<T>> work, Reply<T> reply) implements Request {}

  record DatabaseBack() {}

  private record IdleCheck() {}

  private Entity(
      ActorContext<Object> context,
      TimerScheduler<Object> timers,
      Kind<C> kind,
      Address address,
      Host host,
      ActorRef<ClusterSharding.ShardCommand> shard) {
    super(context);
    this.address = address;
    this.timers = timers;
    this.kind = kind;
    this.host = host;
    this.shard = shard;
    self = context.getSelf();
    account = host.budget().common();
    data = account.charge(Resource.DATA);
    timers.startTimerWithFixedDelay(new IdleCheck(), host.idleAfter().dividedBy(2));
  }

  /** An entity that starts in the state that the function gives. */
  public static <C> Behavior<Object> create(
      Kind<C> kind,
      Address address,
      Host host,
      ActorRef<ClusterSharding.ShardCommand> shard,
      Function<Entity<C>, Behavior<C>> first) {
    return Behaviors.setup(
        context ->
            Behaviors.withTimers(
                timers -> {
                  Entity<C> entity = new Entity<>(context, timers, kind, address, host, shard);
                  entity.state = first.apply(entity);
                  host.messenger().local.add(address, entity);
                  return entity;
                }));
  }

  /** A handler that replies at once, and stays in its state. */
  public static <C, R> Behavior<C> answer(Reply<R> reply, R value) {
    reply.send(value);
    return Behaviors.same();
  }

  /** A handler that does something, and stays in its state. */
  public static <C> Behavior<C> run(Runnable work) {
    work.run();
    return Behaviors.same();
  }

  public static <C> Behavior<C> run(Runnable first, Runnable second) {
    first.run();
    return run(second);
  }

  public Host host() {
    return host;
  }

  /** Its world's account, or the common one until {@link #joinWorld} has been called. */
  public WorldAccount account() {
    return account;
  }

  /** From now on it runs on that world's threads, and its memory counts there. */
  public void joinWorld(String name) {
    if (account.name().isEmpty()) {
      account = host.budget().of(name);
      data.close();
      data = account.charge(Resource.DATA);
      host.dispatcher().assign(self, account);
      setBytes(0);
    }
  }

  /** Reports the heap that its data takes. */
  public void setBytes(long bytes) {
    data.force(Resource.ACTOR_BYTES + bytes);
  }

  /** Whether its world may get no more data on this node. */
  public boolean isFull() {
    return !account.hasRoomFor(Resource.DATA, 1);
  }

  void tell(Object message) {
    self.tell(message);
  }

  /** Within a {@link Turn}, the request is handled before this returns. */
  void request(Request request) {
    if (Thread.currentThread().equals(turnThread)) {
      Deadline.runWhole(() -> onRequest(request));
    } else {
      self.tell(request);
    }
  }

  /** It comes after the messages that are already waiting. */
  public void tellSelf(C event) {
    self.tell(requireNonNull(event));
  }

  /** The outcome of a future comes back as one of two events. */
  public <T> void pipe(
      CompletionStage<T> future, Function<T, C> success, Function<Refusal, C> failure) {
    Futures.then(
        future,
        value -> tellSelf(success.apply(value)),
        cause -> tellSelf(failure.apply(Refusal.of(cause))));
  }

  /** The event comes after a pause, unless an equal one is on its way already. */
  public void schedule(C event, Duration pause) {
    if (!timers.isTimerActive(event)) {
      timers.startSingleTimer(event, pause);
    }
  }

  /** The event comes after a pause, in place of an equal one that is on its way. */
  public void reschedule(C event, Duration pause) {
    timers.startSingleTimer(event, pause);
  }

  /** Keeps a request until {@link #release}. */
  public Behavior<C> hold(Request request) {
    // Those that have run out of time leave from the front, so the list follows what is in flight.
    if (!held.isEmpty() && held.get(0).reply().deadline().hasPassed()) {
      dropExpired();
    }
    held.add(request);
    return Behaviors.same();
  }

  /** Goes to a state, and offers it the held requests in order, before any other message. */
  public Behavior<C> release(Behavior<C> next) {
    for (int i = held.size() - 1; i >= 0; i--) {
      released.addFirst(held.get(i));
    }
    held.clear();
    return next;
  }

  public void refuseHeld(Refusal reason) {
    held.forEach(request -> request.reply().refuse(reason));
    held.clear();
  }

  /** Refuses the held requests and all later ones, and asks sharding to stop this entity. */
  public void passivate(Refusal reason) {
    if (!closed) {
      close(reason);
      shard.tell(new ClusterSharding.Passivate<>(self));
    }
  }

  /** Adds to what it does when the entity has stopped, for whatever reason. */
  public void onStopped(Runnable work) {
    Runnable earlier = onStopped;
    onStopped = () -> run(earlier, work);
  }

  @Override
  public Receive<Object> createReceive() {
    return newReceiveBuilder()
        .onMessage(CallOff.class, off -> after(() -> onCallOff(off)))
        .onMessage(Request.class, request -> after(() -> onRequest(request)))
        .onMessage(kind.protocol, event -> after(() -> deliver(event)))
        .onMessage(IdleCheck.class, check -> after(this::onIdleCheck))
        .onMessage(DatabaseBack.class, back -> after(this::onDatabaseBack))
        .onMessage(Stop.class, stop -> after(this::onStop))
        .onSignal(PostStop.class, signal -> run(onStopped, this::onPostStop))
        .build();
  }

  private Behavior<Object> after(Runnable step) {
    step.run();
    while (!released.isEmpty()) {
      onRequest(released.removeFirst());
    }
    return Behavior.isAlive(state) ? this : Behaviors.stopped();
  }

  private void onRequest(Request request) {
    Reply<?> reply = request.reply();
    if (reply.deadline().hasPassed()) {
      if (request instanceof LargeMessage.Pending pending) {
        host.messenger().fetcher.discard(pending.message());
      }
      return;
    }
    used = true;
    if (reply instanceof ActorReply<?> sent && !sent.arrived) {
      sent.arrived = true;
      noteOpen(sent);
    }
    if (request instanceof LargeMessage.Pending pending) {
      Futures.then(
          host.messenger().fetcher.request(pending, account.work.threads),
          self::tell,
          reply::refuse);
    } else if (closed || !host.leased().getAsBoolean()) {
      reply.refuse(Refusal.again());
    } else if (request instanceof Turn<?> turn) {
      onTurn(turn);
    } else {
      try {
        deliver(kind.protocol.cast(request));
      } catch (RuntimeException e) {
        reply.refuse(e);
      }
    }
  }

  private <T> void onTurn(Turn<T> turn) {
    CompletableFuture<T> outcome;
    turnThread = Thread.currentThread();
    try {
      outcome = Futures.attempt(turn.work);
    } finally {
      turnThread = null;
    }
    turn.reply.follow(outcome);
  }

  private void noteOpen(ActorReply<?> reply) {
    if (open.size() >= openToKeep) {
      open.removeIf(ActorReply::isOver);
      openToKeep = 2 * open.size();
    }
    open.add(reply);
  }

  private void onCallOff(CallOff off) {
    for (ActorReply<?> reply : open) {
      if (off.reply instanceof ActorReply<?> gone && gone.to().equals(reply.to())) {
        reply.deadline().cancel();
      }
    }
  }

  @SuppressWarnings("unchecked") // A state only passes the context on.
  private void deliver(C message) {
    TypedActorContext<C> context = (TypedActorContext<C>) getContext();
    Behavior<C> next = Behavior.interpretMessage(state, context, message);
    if (Behavior.isUnhandled(next)) {
      throw new IllegalStateException(
          "this state has no handler for " + message.getClass().getName());
    }
    state = Behavior.canonicalize(next, state, context);
  }

  private void onIdleCheck() {
    dropExpired();
    if (!used && !closed) {
      deliver(kind.idle);
    }
    used = false;
  }

  private void onDatabaseBack() {
    if (kind.checkStored != null && !closed) {
      deliver(kind.checkStored);
    }
  }

  private void onStop() {
    close(Refusal.again());
    deliver(kind.stop);
  }

  private void onPostStop() {
    close(Refusal.again());
    data.close();
    host.dispatcher().forget(self);
  }

  private void close(Refusal reason) {
    closed = true;
    host.messenger().local.remove(address, this);
    refuseHeld(reason);
  }

  private void dropExpired() {
    held.removeIf(request -> request.reply().deadline().hasPassed());
  }
}
