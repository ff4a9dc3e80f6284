package io.quadrat.grid.cell;

import static io.quadrat.grid.actor.Entity.answer;
import static io.quadrat.grid.actor.Entity.run;
import static java.util.concurrent.CompletableFuture.failedFuture;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.ReceiveBuilder;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import io.quadrat.grid.actor.Entity;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.budget.WorldWork;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.protocol.CellProtocol.Applied;
import io.quadrat.grid.protocol.CellProtocol.Apply;
import io.quadrat.grid.protocol.CellProtocol.Call;
import io.quadrat.grid.protocol.CellProtocol.CancelJob;
import io.quadrat.grid.protocol.CellProtocol.Command;
import io.quadrat.grid.protocol.CellProtocol.Describe;
import io.quadrat.grid.protocol.CellProtocol.Description;
import io.quadrat.grid.protocol.CellProtocol.Event;
import io.quadrat.grid.protocol.CellProtocol.FindContacts;
import io.quadrat.grid.protocol.CellProtocol.FindPasses;
import io.quadrat.grid.protocol.CellProtocol.Gather;
import io.quadrat.grid.protocol.CellProtocol.Idle;
import io.quadrat.grid.protocol.CellProtocol.JobDue;
import io.quadrat.grid.protocol.CellProtocol.Retire;
import io.quadrat.grid.protocol.CellProtocol.RunDbscan;
import io.quadrat.grid.protocol.CellProtocol.Search;
import io.quadrat.grid.protocol.CellProtocol.SliceFailed;
import io.quadrat.grid.protocol.CellProtocol.SliceLoaded;
import io.quadrat.grid.protocol.CellProtocol.Stop;
import io.quadrat.grid.protocol.CellProtocol.SumHeat;
import io.quadrat.grid.protocol.CellProtocol.SumSquares;
import io.quadrat.grid.protocol.CellProtocol.Survey;
import io.quadrat.grid.protocol.CellProtocol.UsageKnown;
import io.quadrat.grid.protocol.RegistryProtocol.LoadSlice;
import io.quadrat.grid.protocol.RegistryProtocol.Slice;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * The entity for one cell. It stores nothing. It is loading while a registry's slice is missing,
 * serving while it has all, and leaving once it has asked to be stopped.
 */
public final class CellActor {
  private static final Entity.Kind<Command> KIND =
      new Entity.Kind<>(Command.class, new Idle(), new Stop(), null);

  private final Entity<Command> entity;
  private final Host host;
  private final Address.OfCell address;
  private final Replica replica;
  private final Jobs jobs;
  private final Set<Integer> requested = new HashSet<>();
  private int counted;

  private CellActor(Entity<Command> entity, Address.OfCell address) {
    this.entity = entity;
    this.address = address;
    host = entity.host();
    replica = new Replica(address, host.limits());
    jobs = new Jobs(host, entity::account, entity::tellSelf);
    host.meters().cells.incrementAndGet();
    entity.onStopped(
        () -> {
          jobs.close();
          replica.close();
          host.meters().cells.decrementAndGet();
          host.meters().colliders.addAndGet(-counted);
        });
  }

  public static Behavior<Object> create(
      Address.OfCell address, Host host, ActorRef<ClusterSharding.ShardCommand> shard) {
    return Entity.create(
        KIND, address, host, shard, entity -> new CellActor(entity, address).loading());
  }

  private Behavior<Command> loading() {
    requestSlices();
    return living()
        .onMessage(SliceLoaded.class, this::onSlice)
        // The next call starts the cell afresh.
        .onMessage(SliceFailed.class, failed -> leaving(failed.cause()))
        .onMessage(Call.class, entity::hold)
        .build();
  }

  private Behavior<Command> serving() {
    return living()
        .onMessage(Search.class, search -> follow(search.reply(), replica.search(search, work())))
        .onMessage(
            FindContacts.class,
            find -> answer(find.reply(), replica.contacts(find, entity.account())))
        .onMessage(FindPasses.class, find -> follow(find.reply(), replica.passes(find, work())))
        .onMessage(
            Survey.class, survey -> answer(survey.reply(), replica.survey(survey.capacity())))
        .onMessage(
            Describe.class,
            describe -> answer(describe.reply(), new Description(replica.size(), host.address())))
        .onMessage(Gather.class, gather -> follow(gather.reply(), replica.points(gather, work())))
        .onMessage(RunDbscan.class, job -> run(() -> jobs.dbscan(job)))
        .onMessage(SumHeat.class, job -> run(() -> jobs.heat(job)))
        .onMessage(SumSquares.class, job -> run(() -> jobs.squares(job)))
        .onMessage(CancelJob.class, cancel -> answer(cancel.reply(), jobs.cancel(cancel.job())))
        .build();
  }

  private Behavior<Command> leaving(Refusal reason) {
    entity.passivate(reason);
    return ReceiveBuilder.<Command>create()
        .onMessage(Stop.class, stop -> Behaviors.stopped())
        .onMessage(Event.class, late -> Behaviors.same())
        .build();
  }

  /** What a cell does whether it is loading or serving. */
  private ReceiveBuilder<Command> living() {
    return ReceiveBuilder.<Command>create()
        .onMessage(Apply.class, this::onApply)
        .onMessage(JobDue.class, this::onJobDue)
        .onMessage(Retire.class, this::onRetire)
        .onMessage(Idle.class, idle -> run(replica::dropUnusedTrackers, this::askUsage))
        .onMessage(
            UsageKnown.class, usage -> usage.used() ? Behaviors.same() : leaving(Refusal.again()))
        .onMessage(Stop.class, stop -> Behaviors.stopped());
  }

  private Behavior<Command> onApply(Apply apply) {
    boolean superseded = replica.isSuperseded(apply.delta());
    replica.apply(apply.delta());
    count();
    apply.reply().send(new Applied(superseded, entity.isFull()));
    return replica.isWhole() ? Behaviors.same() : loading();
  }

  private Behavior<Command> onSlice(SliceLoaded loaded) {
    requested.remove(loaded.registry());
    entity.joinWorld(loaded.slice().settings().name());
    replica.load(loaded.registry(), loaded.slice());
    host.meters().reloads.increment();
    count();
    return replica.isWhole() ? entity.release(serving()) : loading();
  }

  private Behavior<Command> onJobDue(JobDue job) {
    Futures.then(
        replica.isWhole()
            ? Futures.attempt(() -> replica.copy(job, work()))
            : failedFuture(Refusal.again()),
        job.copy()::complete,
        job.copy()::completeExceptionally);
    return Behaviors.same();
  }

  private WorldWork work() {
    return entity.account().work;
  }

  private static <R> Behavior<Command> follow(Reply<R> reply, CompletableFuture<R> answer) {
    return run(() -> reply.follow(answer));
  }

  private Behavior<Command> onRetire(Retire retire) {
    retire.reply().send(Ack.DONE);
    return leaving(Refusal.stale());
  }

  private void requestSlices() {
    for (int registry : replica.missing()) {
      if (requested.add(registry)) {
        CompletableFuture<Slice> slice =
            host.messenger()
                .to(new Address.OfRegistry(address.world(), registry))
                .insist(
                    reply -> new LoadSlice(address.epoch(), address.path(), reply),
                    host.deadline());
        entity.pipe(slice, loaded -> new SliceLoaded(registry, loaded), SliceFailed::new);
      }
    }
  }

  private void askUsage() {
    WorldSettings settings = replica.settings();
    if (settings != null) {
      entity.pipe(
          host.isInUse(settings.name(), address.world()),
          UsageKnown::new,
          silence -> new UsageKnown(true));
    }
  }

  private void count() {
    host.meters().colliders.addAndGet(replica.size() - counted);
    counted = replica.size();
    entity.setBytes(replica.bytes(host.nodes().getAsInt()));
  }
}
