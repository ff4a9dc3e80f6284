package io.quadrat.grid.world;

import static io.quadrat.grid.actor.Entity.answer;
import static io.quadrat.grid.actor.Entity.run;
import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.ReceiveBuilder;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import com.google.common.collect.Comparators;
import io.quadrat.grid.actor.Entity;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Keeping;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.grid.protocol.WorldProtocol.AddFeed;
import io.quadrat.grid.protocol.WorldProtocol.Call;
import io.quadrat.grid.protocol.WorldProtocol.ChangeDeclined;
import io.quadrat.grid.protocol.WorldProtocol.ChangeFailed;
import io.quadrat.grid.protocol.WorldProtocol.Changed;
import io.quadrat.grid.protocol.WorldProtocol.CheckFailed;
import io.quadrat.grid.protocol.WorldProtocol.CheckStored;
import io.quadrat.grid.protocol.WorldProtocol.Clear;
import io.quadrat.grid.protocol.WorldProtocol.Command;
import io.quadrat.grid.protocol.WorldProtocol.Create;
import io.quadrat.grid.protocol.WorldProtocol.Delete;
import io.quadrat.grid.protocol.WorldProtocol.DropFeed;
import io.quadrat.grid.protocol.WorldProtocol.EndDue;
import io.quadrat.grid.protocol.WorldProtocol.Event;
import io.quadrat.grid.protocol.WorldProtocol.Findings;
import io.quadrat.grid.protocol.WorldProtocol.Idle;
import io.quadrat.grid.protocol.WorldProtocol.InUse;
import io.quadrat.grid.protocol.WorldProtocol.Lose;
import io.quadrat.grid.protocol.WorldProtocol.Rebalance;
import io.quadrat.grid.protocol.WorldProtocol.Resolve;
import io.quadrat.grid.protocol.WorldProtocol.Snapshotted;
import io.quadrat.grid.protocol.WorldProtocol.Stop;
import io.quadrat.grid.protocol.WorldProtocol.SurveyDue;
import io.quadrat.grid.protocol.WorldProtocol.SurveyFailed;
import io.quadrat.grid.protocol.WorldProtocol.Surveyed;
import io.quadrat.grid.protocol.WorldProtocol.TakeSnapshot;
import io.quadrat.grid.protocol.WorldProtocol.Update;
import io.quadrat.grid.protocol.WorldProtocol.Usage;
import io.quadrat.grid.store.Store;
import io.quadrat.grid.store.StoredWorld;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The entity for one world. It is changing while it loads or moves to its next generation, steady
 * in between, and leaving once it has asked to be stopped. It surveys the world while that is in
 * use.
 */
public final class WorldActor {
  private static final Entity.Kind<Command> KIND =
      new Entity.Kind<>(Command.class, new Idle(), new Stop(), new CheckStored());
  private static final Duration SURVEY_EVERY = Duration.ofSeconds(1);

  /** Long enough for cells that were just emptied to merge. */
  private static final Duration SURVEY_FOR = SURVEY_EVERY.multipliedBy(2L * Balancer.CALM_SURVEYS);

  /** How long a world adds no cells of its own accord after a layout did not fit. */
  private static final Duration AFTER_DECLINE = Duration.ofSeconds(30);

  private static final Logger LOG = LoggerFactory.getLogger(WorldActor.class);

  private final Entity<Command> entity;
  private final Host host;
  private final Handover handover;
  private final Snapshotter snapshots;
  private long usedAt = System.nanoTime();
  private final Balancer balancer = new Balancer();
  private StoredWorld stored = StoredWorld.ABSENT;
  private int surveys;
  private volatile boolean stopped;
  private Deadline inUse = Deadline.after(Duration.ZERO);
  private Deadline surveyed = inUse;
  private Deadline mayGrow = inUse;

  private WorldActor(Entity<Command> entity, Handover handover) {
    this.entity = entity;
    this.handover = handover;
    host = entity.host();
    snapshots = new Snapshotter(host, handover.store());
    entity.joinWorld(handover.name());
    entity.onStopped(() -> stopped = true);
  }

  public static Behavior<Object> create(
      Address.OfWorld address,
      Host host,
      Store store,
      ActorRef<ClusterSharding.ShardCommand> shard) {
    Handover handover = new Handover(host, store, address.name());
    return Entity.create(
        KIND,
        address,
        host,
        shard,
        entity -> new WorldActor(entity, handover).changing(handover.load(), null, () -> Ack.DONE));
  }

  /** Holds all calls until the change has ended, and then gives its caller the result. */
  private <R> Behavior<Command> changing(
      CompletableFuture<StoredWorld> change, @Nullable Reply<R> caller, Supplier<R> result) {
    entity.pipe(
        change,
        Changed::new,
        cause ->
            cause.code() == Refusal.Code.RESOURCE_EXHAUSTED || cause.code() == Refusal.Code.ABORTED
                ? new ChangeDeclined(cause)
                : new ChangeFailed(cause));
    return ReceiveBuilder.<Command>create()
        .onMessage(Call.class, entity::hold)
        .onMessage(
            Changed.class,
            changed -> {
              stored = changed.stored();
              entity.reschedule(new EndDue(), Duration.ZERO);
              if (caller != null) {
                caller.send(result.get());
              }
              entity.schedule(new SurveyDue(), SURVEY_EVERY);
              return entity.release(steady());
            })
        .onMessage(
            ChangeDeclined.class,
            declined -> {
              refuse(caller, declined.cause());
              if (declined.cause().code() == Refusal.Code.RESOURCE_EXHAUSTED) {
                mayGrow = Deadline.after(AFTER_DECLINE);
              }
              entity.schedule(new SurveyDue(), SURVEY_EVERY);
              return entity.release(steady());
            })
        .onMessage(
            ChangeFailed.class,
            failed -> {
              refuse(caller, failed.cause());
              return leaving(failed.cause());
            })
        .onMessage(
            Stop.class,
            stop -> {
              refuse(
                  caller, Refusal.unavailable("the world moved to another node during the change"));
              return Behaviors.stopped();
            })
        .onMessage(Event.class, this::onUnwanted)
        .build();
  }

  private Behavior<Command> steady() {
    return ReceiveBuilder.<Command>create()
        .onMessage(Resolve.class, resolve -> answer(resolve.reply(), use()))
        .onMessage(InUse.class, ask -> answer(ask.reply(), usage(ask.id())))
        .onMessage(Create.class, this::onCreate)
        .onMessage(Update.class, this::onUpdate)
        .onMessage(
            AddFeed.class,
            add -> becoming(Generations.withFeed(use(), add.feed(), host.limits()), add.reply()))
        .onMessage(
            DropFeed.class,
            drop -> becoming(Generations.withoutFeed(use(), drop.name()), drop.reply()))
        .onMessage(Rebalance.class, rebalance -> run(() -> survey(use(), rebalance.reply())))
        .onMessage(
            Clear.class,
            clear -> emptying(clear.stamp(), Generations.emptied(use()), clear.reply()))
        .onMessage(Delete.class, delete -> emptying(delete.stamp(), null, delete.reply()))
        .onMessage(TakeSnapshot.class, this::onTakeSnapshot)
        .onMessage(Lose.class, this::onLose)
        .onMessage(EndDue.class, due -> onEndDue())
        .onMessage(SurveyDue.class, due -> onSurveyDue())
        .onMessage(CheckStored.class, check -> run(() -> checkStored()))
        .onMessage(Surveyed.class, this::isCurrent, this::onSurveyed)
        .onMessage(
            Idle.class,
            idle ->
                inUse.hasPassed() && idleNanos() == 0 ? leaving(Refusal.again()) : Behaviors.same())
        .onMessage(Stop.class, stop -> Behaviors.stopped())
        .onMessage(Event.class, this::onUnwanted)
        .build();
  }

  private Behavior<Command> leaving(Refusal reason) {
    entity.passivate(reason);
    return ReceiveBuilder.<Command>create()
        .onMessage(Stop.class, stop -> Behaviors.stopped())
        .onMessage(Event.class, this::onUnwanted)
        .build();
  }

  private Behavior<Command> onCreate(Create create) {
    if (stored.current() != null) {
      throw new Refusal(
          Refusal.Code.ALREADY_EXISTS, "the world \"" + handover.name() + "\" already exists");
    }
    WorldSpec first = Generations.first(create.settings());
    long actors = (long) Resource.ACTOR_BYTES * (first.cells().length + first.registries());
    entity.account().requireRoom(Resource.DATA, actors / host.nodes().getAsInt());
    entity.account().requireRoomToGrow();
    return becoming(first, create.reply());
  }

  private Behavior<Command> becoming(WorldSpec next, Reply<WorldSpec> caller) {
    return changing(handover.to(stored, next), caller, this::use);
  }

  private Behavior<Command> onUpdate(Update update) {
    WorldSpec spec = use();
    WorldSpec next = Generations.updated(spec, update.change());
    return next.generation() == spec.generation()
        ? answer(update.reply(), spec)
        : changing(
            new Fitter(host).require(next).thenCompose(fitting -> handover.to(stored, next)),
            update.reply(),
            this::use);
  }

  /** The stamp is stored first, so that the next registries refuse its writer's earlier writes. */
  private Behavior<Command> emptying(
      WriteStamp stamp, @Nullable WorldSpec next, Reply<Ack> caller) {
    StoredWorld from = stored;
    return changing(
        handover
            .store()
            .fence(use(), stamp)
            .thenCompose(
                fenced ->
                    next == null || next.feeds().isEmpty()
                        ? handover.to(from, next)
                        : handover.empty(from, next)),
        caller,
        () -> Ack.DONE);
  }

  private Behavior<Command> onTakeSnapshot(TakeSnapshot take) {
    WorldSpec spec = use();
    take.reply()
        .follow(
            snapshots
                .take(spec, take.reply().deadline())
                .thenApply(id -> new Snapshotted(id, spec.settings())));
    return Behaviors.same();
  }

  private Behavior<Command> onLose(Lose lose) {
    WorldSpec spec = stored.current();
    if (spec == null || spec.id() != lose.id()) {
      return answer(lose.reply(), Ack.DONE);
    }
    LOG.warn(
        "The world {} is deleted, as a part of it was in the memory of a node that is gone",
        handover.name());
    return changing(handover.to(stored, null), lose.reply(), () -> Ack.DONE);
  }

  private Behavior<Command> onEndDue() {
    long left = usedAt + idleNanos() - System.nanoTime();
    if (idleNanos() > 0 && left <= 0) {
      return changing(handover.to(stored, null), null, () -> Ack.DONE);
    }
    if (idleNanos() > 0) {
      entity.reschedule(new EndDue(), Comparators.min(Duration.ofNanos(left), host.idleAfter()));
    }
    return Behaviors.same();
  }

  /** How long after the last news of a use it ends, or 0. A node tells it only now and then. */
  private long idleNanos() {
    WorldSpec spec = stored.current();
    Keeping keeping = spec == null ? Keeping.PLAIN : spec.settings().keeping();
    return keeping.idleSeconds() == 0
        ? 0
        : (long) Math.min(1e18, keeping.idleSeconds() * 1e9) + 2 * keeping.renewal().toNanos();
  }

  private void checkStored() {
    snapshots.forget();
    entity.pipe(
        handover.store().restore(stored, () -> !stopped),
        done -> new SurveyDue(),
        cause -> new CheckFailed());
  }

  private Behavior<Command> onSurveyDue() {
    WorldSpec spec = stored.current();
    if (spec == null) {
      return leaving(Refusal.again());
    }
    if (!surveyed.hasPassed()) {
      if (surveys == 0) {
        survey(spec, null);
      }
      entity.schedule(new SurveyDue(), SURVEY_EVERY);
    }
    return Behaviors.same();
  }

  private Behavior<Command> onSurveyed(Surveyed survey) {
    surveys--;
    WorldSpec spec = survey.spec();
    Findings found = survey.findings();
    Reply<WorldSpec> caller = survey.caller();
    if (found.overweight() && !handover.store().isFailing()) {
      return coarsening(spec, caller);
    }
    int[] wanted =
        found.overweight()
            ? spec.cells()
            : spec.settings().adaptive()
                ? balancer.cells(
                    spec.cells(),
                    found.cells(),
                    found.capacity(),
                    1 << host.limits().depth(),
                    caller != null)
                : Generations.startingCells(spec.settings());
    int[] cells =
        wanted.length > spec.cells().length && !mayGrow.hasPassed() ? spec.cells() : wanted;
    boolean regroup = found.registries() != spec.registries();
    // A change holds the world's writes, and a failed one drops this actor's state.
    if ((!regroup && Arrays.equals(cells, spec.cells()))
        || entity.isFull()
        || handover.store().isFailing()) {
      return caller == null ? Behaviors.same() : answer(caller, spec);
    }
    WorldSpec next = Generations.withCells(spec, cells);
    CompletableFuture<WorldSpec> fitting =
        Arrays.equals(cells, spec.cells()) ? completedFuture(next) : new Fitter(host).require(next);
    return changing(
        fitting.thenCompose(
            fits ->
                regroup
                    ? handover.regroup(
                        stored, Generations.withRegistries(spec, found.registries(), cells))
                    : handover.to(stored, next)),
        caller,
        this::use);
  }

  /** The layout was stored with more memory, or by a release that had no such limit. */
  private Behavior<Command> coarsening(WorldSpec spec, @Nullable Reply<WorldSpec> caller) {
    LOG.warn(
        "The world {} gets fewer cells, as {}",
        handover.name(),
        host.limits().tooManyCopies().getMessage());
    mayGrow = Deadline.after(AFTER_DECLINE);
    return changing(
        new Fitter(host).coarsen(spec).thenCompose(next -> handover.to(stored, next)),
        caller,
        this::use);
  }

  /**
   * A timer that this state has no use for, or a survey or check that has failed or is out of date.
   */
  private Behavior<Command> onUnwanted(Event event) {
    if (event instanceof Surveyed late) {
      surveys--;
      refuse(late.caller(), Refusal.again());
    } else if (event instanceof SurveyFailed failed) {
      surveys--;
      refuse(
          failed.caller(),
          failed.cause().code() == Refusal.Code.STALE ? Refusal.again() : failed.cause());
    } else if (event instanceof EndDue) {
      entity.schedule(event, SURVEY_EVERY);
    } else if (event instanceof CheckStored || event instanceof CheckFailed) {
      entity.schedule(new CheckStored(), SURVEY_EVERY);
    }
    return Behaviors.same();
  }

  private WorldSpec use() {
    WorldSpec spec = stored.current();
    if (spec == null) {
      throw Refusal.notFound("there is no world \"" + handover.name() + "\"");
    }
    usedAt = System.nanoTime();
    inUse = Deadline.after(host.idleAfter());
    surveyed = Deadline.after(Collections.min(List.of(SURVEY_FOR, host.idleAfter())));
    entity.schedule(new SurveyDue(), SURVEY_EVERY);
    return spec;
  }

  private Usage usage(long id) {
    WorldSpec spec = stored.current();
    return new Usage(spec != null && spec.id() == id && !inUse.hasPassed());
  }

  private void survey(WorldSpec spec, @Nullable Reply<WorldSpec> caller) {
    surveys++;
    entity.pipe(
        new Surveyor(host).survey(spec),
        found -> new Surveyed(spec, found, caller),
        cause -> new SurveyFailed(cause, caller));
  }

  private boolean isCurrent(Surveyed survey) {
    WorldSpec now = stored.current();
    return now != null
        && now.id() == survey.spec().id()
        && now.generation() == survey.spec().generation();
  }

  private static void refuse(@Nullable Reply<?> caller, Refusal cause) {
    if (caller != null) {
      caller.refuse(cause);
    }
  }
}
