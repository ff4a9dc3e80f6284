package io.quadrat.grid.registry;

import static io.quadrat.grid.actor.Entity.answer;
import static io.quadrat.grid.actor.Entity.run;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.ReceiveBuilder;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import io.quadrat.grid.actor.Entity;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.RegistryProtocol.Adopt;
import io.quadrat.grid.protocol.RegistryProtocol.Call;
import io.quadrat.grid.protocol.RegistryProtocol.CellJobDue;
import io.quadrat.grid.protocol.RegistryProtocol.CheckPatches;
import io.quadrat.grid.protocol.RegistryProtocol.CheckStored;
import io.quadrat.grid.protocol.RegistryProtocol.CheckWrite;
import io.quadrat.grid.protocol.RegistryProtocol.ClaimFailed;
import io.quadrat.grid.protocol.RegistryProtocol.Claimed;
import io.quadrat.grid.protocol.RegistryProtocol.CloseCursor;
import io.quadrat.grid.protocol.RegistryProtocol.Command;
import io.quadrat.grid.protocol.RegistryProtocol.Copy;
import io.quadrat.grid.protocol.RegistryProtocol.CopyAll;
import io.quadrat.grid.protocol.RegistryProtocol.Count;
import io.quadrat.grid.protocol.RegistryProtocol.CursorsDue;
import io.quadrat.grid.protocol.RegistryProtocol.Delivered;
import io.quadrat.grid.protocol.RegistryProtocol.Drop;
import io.quadrat.grid.protocol.RegistryProtocol.Event;
import io.quadrat.grid.protocol.RegistryProtocol.ExpiryDue;
import io.quadrat.grid.protocol.RegistryProtocol.FetchZones;
import io.quadrat.grid.protocol.RegistryProtocol.Flush;
import io.quadrat.grid.protocol.RegistryProtocol.ForCell;
import io.quadrat.grid.protocol.RegistryProtocol.Freeze;
import io.quadrat.grid.protocol.RegistryProtocol.FreezeOver;
import io.quadrat.grid.protocol.RegistryProtocol.Idle;
import io.quadrat.grid.protocol.RegistryProtocol.LoadSlice;
import io.quadrat.grid.protocol.RegistryProtocol.Lookup;
import io.quadrat.grid.protocol.RegistryProtocol.PollCursor;
import io.quadrat.grid.protocol.RegistryProtocol.Recall;
import io.quadrat.grid.protocol.RegistryProtocol.Recheck;
import io.quadrat.grid.protocol.RegistryProtocol.ReviewDue;
import io.quadrat.grid.protocol.RegistryProtocol.Rewind;
import io.quadrat.grid.protocol.RegistryProtocol.RoundGathered;
import io.quadrat.grid.protocol.RegistryProtocol.SaveDue;
import io.quadrat.grid.protocol.RegistryProtocol.SaveFailed;
import io.quadrat.grid.protocol.RegistryProtocol.Saved;
import io.quadrat.grid.protocol.RegistryProtocol.Select;
import io.quadrat.grid.protocol.RegistryProtocol.SetCoverage;
import io.quadrat.grid.protocol.RegistryProtocol.SlicesDue;
import io.quadrat.grid.protocol.RegistryProtocol.Stop;
import io.quadrat.grid.protocol.RegistryProtocol.UsageKnown;
import io.quadrat.grid.protocol.RegistryProtocol.Weigh;
import io.quadrat.grid.protocol.RegistryProtocol.Write;
import io.quadrat.grid.protocol.RegistryProtocol.ZonesChanged;
import io.quadrat.grid.protocol.RegistryProtocol.ZonesFetched;
import io.quadrat.grid.protocol.RegistryProtocol.ZonesTold;
import io.quadrat.grid.protocol.WorldProtocol;
import io.quadrat.grid.store.Store;
import io.quadrat.work.Deadline;
import java.util.Set;

/**
 * The states of one registry. The work is {@link Registry}'s.
 *
 * <pre>
 * claiming ─▶ sending ─▶ resting ─▶ gathering ─▶ sending ...
 *               │           └─▶ frozen
 *               └─▶ passing ─▶ gathering ─▶ sending ...
 * any of them ─▶ leaving ─▶ those of {@link StoppingActor} </pre>
 *
 * <p>The registry of a small world has its cell with it, so each round ends in the turn that began
 * it.
 */
public final class RegistryActor {
  private static final Entity.Kind<Command> KIND =
      new Entity.Kind<>(Command.class, new Idle(), new Stop(), new CheckStored());

  private final Entity<Command> entity;
  private final ActorEffects effects;
  private final Registry registry;
  private final Behavior<Command> resting;
  private final Behavior<Command> gathering;
  private final Behavior<Command> sending;
  private final Behavior<Command> passing;

  private RegistryActor(ActorEffects effects, Registry registry) {
    this.effects = effects;
    entity = effects.entity();
    this.registry = registry;
    entity.onStopped(registry::release);
    effects.cell.follow(registry);
    resting = resting();
    gathering = gathering();
    sending = sending();
    passing = passing();
  }

  public static Behavior<Object> create(
      Address.OfRegistry address,
      Host host,
      Store store,
      ActorRef<ClusterSharding.ShardCommand> shard) {
    return Entity.create(
        KIND, address, host, shard, entity -> claiming(new ActorEffects(entity, address, store)));
  }

  /** Takes the registry over in the database, and loads it. */
  private static Behavior<Command> claiming(ActorEffects effects) {
    Entity<Command> entity = effects.entity();
    Host host = entity.host();
    host.meters().registries.incrementAndGet();
    Deadline life = Deadline.never();
    Loading loading = new Loading(host.budget(), effects.store().snapshots(), life);
    entity.onStopped(
        () -> {
          life.cancel();
          loading.close();
          host.meters().registries.decrementAndGet();
          effects.unsaved(false);
        });
    entity.pipe(
        effects
            .store()
            .claim(effects.address(), loading)
            .thenApply(claim -> claim.orElseThrow(Refusal::stale)),
        Claimed::new,
        ClaimFailed::new);
    return states()
        .onMessage(
            Claimed.class,
            claimed -> {
              effects.joinWorld(claimed.claim().spec().settings());
              Registry registry =
                  new Registry(effects.address(), claimed.claim(), host.limits(), effects);
              Behavior<Command> first = new RegistryActor(effects, registry).send();
              loading.close();
              return entity.release(first);
            })
        .onMessage(ClaimFailed.class, failed -> unclaimed(entity, failed.cause()))
        .onMessage(Drop.class, drop -> acknowledging(drop, unclaimed(entity, Refusal.stale())))
        .onMessage(Call.class, entity::hold)
        .onMessage(ForCell.class, entity::hold)
        .onMessage(Idle.class, idle -> Behaviors.same())
        .onMessage(CheckStored.class, check -> Behaviors.same())
        .onMessage(Stop.class, stop -> Behaviors.stopped())
        .build();
  }

  /** Leaves with nothing to save. */
  private static Behavior<Command> unclaimed(Entity<Command> entity, Refusal reason) {
    if (reason instanceof Store.Lost lost) {
      entity
          .host()
          .messenger()
          .to(new Address.OfWorld(lost.spec.settings().name()))
          .tell(reply -> new WorldProtocol.Lose(lost.spec.id(), reply), entity.host().deadline());
    }
    entity.passivate(reason);
    return ignoringRest(states().onMessage(Stop.class, stop -> Behaviors.stopped()));
  }

  /** No round is under way. */
  private Behavior<Command> resting() {
    return serving(
        betweenRounds()
            .onMessage(Write.class, this::beginRound)
            .onMessage(Adopt.class, this::onAdopt)
            .onMessage(ExpiryDue.class, this::onExpiryDue));
  }

  /** The writes that are in the mailbox join the round. */
  private Behavior<Command> gathering() {
    return serving(
        inRound()
            .onMessage(Write.class, write -> run(() -> registry.write(write, now())))
            .onMessage(RoundGathered.class, gathered -> send())
            .onMessage(Delivered.class, earlier -> run(() -> entity.tellSelf(earlier)))
            .onMessage(SlicesDue.class, due -> Behaviors.same()));
  }

  /** The round's deltas are on their way, or the feeds are catching up with its zones. */
  private Behavior<Command> sending() {
    return serving(inRound().onMessage(Delivered.class, this::onDelivered));
  }

  /** Some cells are slow, and hold up only the writes whose colliders they have or had. */
  private Behavior<Command> passing() {
    return serving(
        inRound()
            .onMessage(Write.class, this::beginRound)
            .onMessage(Delivered.class, this::onDelivered)
            .onMessage(ExpiryDue.class, this::onExpiryDue));
  }

  /** The world is copying the stored data to more registries, so it must not change. */
  private Behavior<Command> frozen(Freeze freeze) {
    entity.reschedule(new FreezeOver(), freeze.reply().deadline().left());
    freeze.reply().follow(registry.freeze(freeze.emptying(), now()));
    return serving(
        betweenRounds()
            .onMessage(FreezeOver.class, over -> leaving(Refusal.again()))
            // The world has changed otherwise, so nobody is copying any more.
            .onMessage(
                Adopt.class,
                adopt -> {
                  entity.hold(adopt);
                  return leaving(Refusal.again());
                })
            .onMessage(CheckStored.class, check -> Behaviors.same()));
  }

  /** Sharding has been asked to stop the registry. */
  private Behavior<Command> leaving(Refusal reason) {
    entity.passivate(reason);
    return ignoringRest(saving(states()));
  }

  private ReceiveBuilder<Command> betweenRounds() {
    WatchCursors cursors = registry.cursors;
    return watching(cursors::publish)
        .onMessage(Flush.class, flush -> run(() -> registry.flush(flush)))
        .onMessage(Freeze.class, this::frozen);
  }

  /** Within a round, a watch would hear of what a query cannot yet find. */
  private ReceiveBuilder<Command> inRound() {
    return watching(() -> {});
  }

  private ReceiveBuilder<Command> watching(Runnable publish) {
    WatchCursors cursors = registry.cursors;
    return states()
        .onMessage(PollCursor.class, poll -> run(() -> cursors.poll(poll), publish))
        .onMessage(SetCoverage.class, set -> run(() -> registry.cover(set), publish))
        .onMessage(CursorsDue.class, due -> run(cursors::dropAbandoned, publish))
        .onMessage(
            CloseCursor.class, close -> answer(close.reply(), cursors.close(close.cursor())));
  }

  /**
   * Adds what a loaded registry does in every state. A call that the state has no use for waits.
   */
  private Behavior<Command> serving(ReceiveBuilder<Command> state) {
    return feeding(saving(state))
        .onMessage(ForCell.class, request -> run(() -> effects.cell.answer(request)))
        .onMessage(Lookup.class, ask -> run(() -> registry.lookUp(ask)))
        .onMessage(
            Rewind.class,
            ask -> run(() -> registry.past(ask.generation()).answer(ask, entity::tellSelf)))
        .onMessage(
            Recall.class, ask -> answer(ask.reply(), registry.past(ask.generation()).recall(ask)))
        .onMessage(Recheck.class, ask -> answer(ask.reply(), registry.recheck(ask)))
        .onMessage(Count.class, ask -> answer(ask.reply(), registry.count(ask.generation())))
        .onMessage(CheckWrite.class, ask -> answer(ask.reply(), registry.check(ask)))
        .onMessage(CheckPatches.class, ask -> answer(ask.reply(), registry.check(ask)))
        .onMessage(Select.class, ask -> run(() -> registry.list(ask)))
        .onMessage(CopyAll.class, ask -> answer(ask.reply(), registry.copyAll(ask.generation())))
        .onMessage(Copy.class, ask -> run(() -> registry.copy(ask)))
        .onMessage(CellJobDue.class, due -> run(() -> effects.cell.copyFor(due.job())))
        .onMessage(Weigh.class, ask -> answer(ask.reply(), registry.weigh(ask.spec())))
        .onMessage(LoadSlice.class, load -> run(() -> registry.requestSlice(load)))
        .onMessage(SlicesDue.class, due -> run(registry::serveSlices))
        .onMessage(Drop.class, drop -> acknowledging(drop, dropped()))
        .onMessage(Write.class, entity::hold)
        .onMessage(Call.class, call -> run(registry::wantRest, () -> entity.hold(call)))
        // A report of no cells can come after the rounds have ended.
        .onMessage(Delivered.class, late -> Behaviors.same())
        // Each round expires what is due, and its end sets this timer again.
        .onMessage(ExpiryDue.class, due -> Behaviors.same())
        .onMessage(CheckStored.class, check -> run(registry.saver::check))
        .onMessage(Idle.class, idle -> run(this::tidy, this::askUsage))
        .onMessage(
            UsageKnown.class,
            usage ->
                usage.used() || !registry.saver.isClean()
                    ? Behaviors.same()
                    : leaving(Refusal.again()))
        .build();
  }

  /** Other registries wait for this in their rounds, so no state may hold it back. */
  private ReceiveBuilder<Command> feeding(ReceiveBuilder<Command> state) {
    Feeds feeds = registry.feeds;
    return state
        .onMessage(FetchZones.class, fetch -> run(() -> feeds.answer(fetch)))
        .onMessage(ZonesChanged.class, news -> settling(() -> feeds.heard(news, now())))
        .onMessage(ZonesFetched.class, fetched -> settling(() -> feeds.fetched(fetched, now())))
        .onMessage(ZonesTold.class, told -> settling(feeds::told))
        .onMessage(ReviewDue.class, due -> settling(() -> feeds.goOn(now())));
  }

  private Behavior<Command> settling(Runnable work) {
    work.run();
    Registry.Progress progress = registry.settle();
    return progress == Registry.Progress.WAITING ? Behaviors.same() : after(progress);
  }

  private ReceiveBuilder<Command> saving(ReceiveBuilder<Command> state) {
    Saver saver = registry.saver;
    return state
        .onMessage(
            Saved.class, saved -> saver.saved(saved.outcome()) ? Behaviors.same() : dropped())
        .onMessage(SaveFailed.class, failed -> run(() -> saver.failed(failed.cause())))
        .onMessage(SaveDue.class, due -> run(saver::flushNow))
        .onMessage(Stop.class, stop -> new StoppingActor(effects, registry).stopping());
  }

  private Behavior<Command> beginRound(Write write) {
    registry.write(write, now());
    if (effects.cell.exists()) {
      return send();
    }
    entity.tellSelf(new RoundGathered());
    return gathering;
  }

  private Behavior<Command> send() {
    registry.send(now());
    return effects.cell.exists()
        ? onDelivered(new Delivered(effects.appliedHere, Set.of(), null))
        : sending;
  }

  private Behavior<Command> onExpiryDue(ExpiryDue due) {
    return registry.isExpiryDue(now()) ? send() : Behaviors.same();
  }

  private Behavior<Command> onAdopt(Adopt adopt) {
    boolean otherFeeds = registry.adopt(adopt.spec());
    effects.cell.follow(registry);
    registry.tidy();
    adopt.reply().send(Ack.DONE);
    return otherFeeds ? send() : Behaviors.same();
  }

  private void tidy() {
    registry.tidy();
    effects.cell.tidy();
  }

  private Behavior<Command> onDelivered(Delivered delivered) {
    Refusal unreadable = delivered.unreadable();
    if (unreadable != null) {
      // The round ends only once that node has been upgraded, so nobody should wait for it.
      registry.refuseRound(unreadable);
      entity.refuseHeld(unreadable);
    }
    return after(registry.delivered(delivered.applied(), delivered.late()));
  }

  private Behavior<Command> after(Registry.Progress progress) {
    return switch (progress) {
      case WAITING -> sending;
      case PASSABLE -> entity.release(passing);
      case SETTLED -> entity.release(resting);
      case SUPERSEDED -> dropped();
    };
  }

  private Behavior<Command> dropped() {
    registry.refuseRound(Refusal.stale());
    return leaving(Refusal.stale());
  }

  private void askUsage() {
    WorldSpec spec = registry.spec();
    entity.pipe(
        entity.host().isInUse(spec.settings().name(), spec.id()),
        UsageKnown::new,
        silence -> new UsageKnown(true));
  }

  private static Behavior<Command> acknowledging(Drop drop, Behavior<Command> next) {
    drop.reply().send(Ack.DONE);
    return next;
  }

  static Behavior<Command> ignoringRest(ReceiveBuilder<Command> state) {
    return state.onMessage(Event.class, late -> Behaviors.same()).build();
  }

  static ReceiveBuilder<Command> states() {
    return ReceiveBuilder.create();
  }

  private static long now() {
    return System.currentTimeMillis();
  }
}
