package io.quadrat.grid.cell;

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
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.protocol.CellProtocol.Applied;
import io.quadrat.grid.protocol.CellProtocol.Apply;
import io.quadrat.grid.protocol.CellProtocol.Call;
import io.quadrat.grid.protocol.CellProtocol.Command;
import io.quadrat.grid.protocol.CellProtocol.Event;
import io.quadrat.grid.protocol.CellProtocol.Idle;
import io.quadrat.grid.protocol.CellProtocol.JobDue;
import io.quadrat.grid.protocol.CellProtocol.Retire;
import io.quadrat.grid.protocol.CellProtocol.SliceFailed;
import io.quadrat.grid.protocol.CellProtocol.SliceLoaded;
import io.quadrat.grid.protocol.CellProtocol.Stop;
import io.quadrat.grid.protocol.CellProtocol.UsageKnown;
import io.quadrat.grid.protocol.RegistryProtocol.LoadSlice;
import io.quadrat.grid.protocol.RegistryProtocol.Slice;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * The entity for one cell. It stores nothing. It is loading while a registry's slice is missing,
 * serving while it has all, and leaving once it has asked to be stopped. A small world's cell is
 * with its registry, in the same shard, and its entity only passes calls on.
 */
public final class CellActor {
  private static final Entity.Kind<Command> KIND =
      new Entity.Kind<>(Command.class, new Idle(), new Stop(), null);

  private final Entity<Command> entity;
  private final Host host;
  private final Address.OfCell address;
  private final Cell cell;
  private final Replica replica;
  private final Set<Integer> requested = new HashSet<>();

  private CellActor(Entity<Command> entity, Address.OfCell address) {
    this.entity = entity;
    this.address = address;
    host = entity.host();
    cell = new Cell(address, host, entity::account, entity::tellSelf);
    replica = cell.replica;
    entity.onStopped(cell::close);
  }

  public static Behavior<Object> create(
      Address.OfCell address, Host host, ActorRef<ClusterSharding.ShardCommand> shard) {
    return Entity.create(
        KIND,
        address,
        host,
        shard,
        entity ->
            address.holder() == null
                ? new CellActor(entity, address).loading()
                : passingOn(entity, address));
  }

  private static Behavior<Command> passingOn(Entity<Command> entity, Address.OfCell address) {
    return ReceiveBuilder.<Command>create()
        .onMessage(Retire.class, retire -> retiring(entity, retire))
        .onMessage(Call.class, call -> run(() -> entity.host().messenger().passOn(address, call)))
        .onMessage(Idle.class, idle -> leaving(entity, Refusal.again()))
        .onMessage(Stop.class, stop -> Behaviors.stopped())
        .build();
  }

  private Behavior<Command> loading() {
    requestSlices();
    return living()
        .onMessage(SliceLoaded.class, this::onSlice)
        // The next call starts the cell afresh.
        .onMessage(SliceFailed.class, failed -> leaving(entity, failed.cause()))
        .onMessage(Call.class, entity::hold)
        .build();
  }

  private Behavior<Command> serving() {
    return living().onMessage(Call.class, call -> run(() -> cell.answer(call))).build();
  }

  private static Behavior<Command> leaving(Entity<Command> entity, Refusal reason) {
    entity.passivate(reason);
    return ReceiveBuilder.<Command>create()
        .onMessage(Stop.class, stop -> Behaviors.stopped())
        .onMessage(Event.class, late -> Behaviors.same())
        .build();
  }

  private static Behavior<Command> retiring(Entity<Command> entity, Retire retire) {
    retire.reply().send(Ack.DONE);
    return leaving(entity, Refusal.stale());
  }

  /** What a cell does whether it is loading or serving. */
  private ReceiveBuilder<Command> living() {
    return ReceiveBuilder.<Command>create()
        .onMessage(Apply.class, this::onApply)
        .onMessage(JobDue.class, due -> run(() -> cell.copyFor(due)))
        .onMessage(Retire.class, retire -> retiring(entity, retire))
        .onMessage(Idle.class, idle -> run(cell::tidy, this::askUsage))
        .onMessage(
            UsageKnown.class,
            usage -> usage.used() ? Behaviors.same() : leaving(entity, Refusal.again()))
        .onMessage(Stop.class, stop -> Behaviors.stopped());
  }

  private Behavior<Command> onApply(Apply apply) {
    boolean superseded = replica.isSuperseded(apply.delta());
    cell.apply(apply.delta());
    entity.setBytes(cell.bytes(host.nodes().getAsInt()));
    apply.reply().send(new Applied(superseded, entity.isFull()));
    return replica.isWhole() ? Behaviors.same() : loading();
  }

  private Behavior<Command> onSlice(SliceLoaded loaded) {
    requested.remove(loaded.registry());
    entity.joinWorld(loaded.slice().settings().name());
    cell.load(loaded.registry(), loaded.slice());
    host.meters().reloads.increment();
    entity.setBytes(cell.bytes(host.nodes().getAsInt()));
    return replica.isWhole() ? entity.release(serving()) : loading();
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
}
