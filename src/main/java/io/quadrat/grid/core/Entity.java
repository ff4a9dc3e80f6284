package io.quadrat.grid.core;

import static java.util.Objects.requireNonNull;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.PostStop;
import akka.actor.typed.javadsl.AbstractBehavior;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.Receive;
import akka.actor.typed.javadsl.TimerScheduler;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The shell that all entities share. It opens parcels, drops calls that nobody waits for, hands
 * each request to its handler, and turns what that throws into a refusal.
 */
public abstract class Entity extends AbstractBehavior<Message> {
  protected final Host host;
  private final ActorRef<Message> self;
  private final ActorRef<ClusterSharding.ShardCommand> shard;
  private final TimerScheduler<Message> timers;
  private final Map<Class<?>, Consumer<Message.Call>> handlers = new HashMap<>();
  private final List<Message.Call> held = new ArrayList<>();
  private @Nullable Refusal closed;
  private boolean stopped;
  private boolean used;

  /** What sharding gives a new entity. */
  public record Setup(
      ActorContext<Message> context,
      TimerScheduler<Message> timers,
      ActorRef<ClusterSharding.ShardCommand> shard,
      Host host) {}

  protected Entity(Setup setup) {
    super(setup.context);
    host = setup.host;
    self = setup.context.getSelf();
    shard = setup.shard;
    timers = setup.timers;
    timers.startTimerWithFixedDelay(
        "idle", new Message.Task(this::checkIdle), host.idleAfter().dividedBy(2));
  }

  /** Whether a request must wait until {@link #release} is called. */
  protected abstract boolean mustWait(Object request);

  /** No call has come for a while. */
  protected abstract void onIdle();

  /** Sharding wants this entity gone. It must call {@link #stop}, now or soon. */
  protected void onStop() {
    stop();
  }

  /** It has stopped, for whatever reason. */
  protected void onStopped() {}

  @Override
  public final Receive<Message> createReceive() {
    return newReceiveBuilder()
        .onMessage(Message.Call.class, call -> run(() -> onCall(call)))
        .onMessage(Message.Task.class, task -> run(task.work()))
        .onMessage(
            Message.Stop.class,
            stop ->
                run(
                    () -> {
                      close(Refusal.again());
                      onStop();
                    }))
        .onSignal(PostStop.class, signal -> run(this::onStopped))
        .build();
  }

  protected final <R, Q extends Request<R>> void on(
      Class<Q> type, BiConsumer<Q, Reply<R>> handler) {
    handlers.put(
        type,
        call ->
            handler.accept(type.cast(call.body()), new Reply<>(call.replyTo(), call.deadline())));
  }

  /** Registers a handler that replies at once. */
  protected final <R, Q extends Request<R>> void answer(Class<Q> type, Function<Q, R> handler) {
    on(type, (Q request, Reply<R> reply) -> reply.send(handler.apply(request)));
  }

  /** Continues on this actor's thread when a future ends. */
  protected final <T> void when(
      CompletionStage<T> future, Consumer<T> success, Consumer<Throwable> failure) {
    Futures.then(
        future,
        value -> soon(() -> success.accept(value)),
        cause -> soon(() -> failure.accept(cause)));
  }

  /** Runs after the messages that are already waiting. */
  protected final void soon(Runnable work) {
    self.tell(new Message.Task(work));
  }

  /** Runs after a pause, unless a timer of that name is already running. */
  protected final void after(String timer, Duration pause, Runnable work) {
    if (!timers.isTimerActive(timer)) {
      timers.startSingleTimer(timer, new Message.Task(work), pause);
    }
  }

  /** Offers the held calls again, in order. */
  protected final void release() {
    List<Message.Call> calls = List.copyOf(held);
    held.clear();
    calls.forEach(this::onCall);
  }

  protected final void refuseHeld(Throwable failure) {
    Message.Answer answer = new Message.Answer(Refusal.of(failure));
    held.forEach(call -> call.replyTo().tell(answer));
    held.clear();
  }

  /** Refuses the held calls and all later ones, and asks sharding to stop this entity. */
  protected final void passivate(Refusal reason) {
    if (closed == null) {
      close(reason);
      shard.tell(new ClusterSharding.Passivate<>(self));
    }
  }

  protected final boolean isClosed() {
    return closed != null;
  }

  protected final void stop() {
    stopped = true;
  }

  private void close(Refusal reason) {
    refuseHeld(reason);
    closed = Refusal.again();
  }

  private Behavior<Message> run(Runnable work) {
    work.run();
    return stopped ? Behaviors.stopped() : this;
  }

  private void checkIdle() {
    held.removeIf(call -> call.deadline().hasPassed());
    if (!used && closed == null) {
      onIdle();
    }
    used = false;
  }

  private void onCall(Message.Call call) {
    if (call.deadline().hasPassed()) {
      return;
    }
    used = true;
    Reply<Object> reply = new Reply<>(call.replyTo(), call.deadline());
    if (call.body() instanceof Parcel parcel) {
      Futures.then(
          host.post().open(parcel, call.deadline()),
          body -> self.tell(new Message.Call(body, call.deadline(), call.replyTo())),
          reply::refuse);
    } else if (closed != null || !host.leased().getAsBoolean()) {
      reply.refuse(Refusal.again());
    } else if (mustWait(call.body())) {
      // Calls that have run out of time leave from the front, so the list follows what is in
      // flight.
      if (!held.isEmpty() && held.get(0).deadline().hasPassed()) {
        held.removeIf(waiting -> waiting.deadline().hasPassed());
      }
      held.add(call);
    } else {
      try {
        requireNonNull(handlers.get(call.body().getClass())).accept(call);
      } catch (RuntimeException e) {
        reply.refuse(e);
      }
    }
  }
}
