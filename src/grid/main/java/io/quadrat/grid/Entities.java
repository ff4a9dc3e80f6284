package io.quadrat.grid;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.DispatcherSelector;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.sharding.typed.ShardingEnvelope;
import akka.cluster.sharding.typed.ShardingMessageExtractor;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import akka.cluster.sharding.typed.javadsl.EntityContext;
import akka.cluster.sharding.typed.javadsl.EntityTypeKey;
import io.quadrat.grid.actor.Entity;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.actor.WorldDispatcher;
import io.quadrat.grid.cell.CellActor;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.node.Stranding;
import io.quadrat.grid.registry.RegistryActor;
import io.quadrat.grid.store.Roster;
import io.quadrat.grid.store.Save;
import io.quadrat.grid.store.Store;
import io.quadrat.grid.world.WorldActor;
import java.time.Duration;
import java.util.function.Predicate;

/** Registers worlds, registries and cells with Cluster Sharding. */
final class Entities {
  /** Its name is part of the wire. */
  static final EntityTypeKey<Object> KEY = EntityTypeKey.create(Object.class, "grid");

  private static final Duration PROBE = Duration.ofSeconds(1);

  private Entities() {}

  static ActorRef<ShardingEnvelope<Object>> init(
      ActorSystem<?> system, Host host, Store store, Predicate<akka.actor.Address> leaving) {
    host.dispatcher().register(system);
    Stranding stranding = Stranding.of(system);
    system
        .scheduler()
        .scheduleWithFixedDelay(PROBE, PROBE, () -> probe(host, store), system.executionContext());
    int shards = system.settings().config().getInt("akka.cluster.sharding.number-of-shards");
    return ClusterSharding.get(system)
        .init(
            akka.cluster.sharding.typed.javadsl.Entity.of(
                    KEY, context -> create(context, host, store, stranding))
                .withEntityProps(DispatcherSelector.fromConfig(WorldDispatcher.ID))
                .withAllocationStrategy(
                    new Rebalancing(system.settings().config(), store::isUp, leaving, stranding))
                .withStopMessage(new Entity.Stop())
                .withMessageExtractor(new Extractor(shards)));
  }

  /**
   * Only a save that works shows that saves work again, and a node that has given its shards up has
   * none to try. This one is of no world, so it writes nothing.
   */
  private static void probe(Host host, Store store) {
    Roster roster = store.roster();
    if (store.isFailing()
        && roster != null
        && !roster.mayBeRestoring()
        && host.meters().unsavedSince.isEmpty()
        && store.lastSaves().count() == 0) {
      Futures.always(store.save(Save.marking(new Address.OfRegistry(0, 0), 0, 0)), () -> {});
    }
  }

  private static Behavior<Object> create(
      EntityContext<Object> entity, Host host, Store store, Stranding stranding) {
    Address address = Address.parse(entity.getEntityId());
    if (address instanceof Address.OfShard) {
      return Behaviors.stopped();
    }
    if (address instanceof Address.OfCell cell) {
      return CellActor.create(cell, host, entity.getShard());
    }
    return Behaviors.intercept(
        () -> new Residence(address, host, stranding),
        address instanceof Address.OfRegistry registry
            ? RegistryActor.create(registry, host, store, entity.getShard())
            : WorldActor.create((Address.OfWorld) address, host, store, entity.getShard()));
  }

  private static final class Extractor
      extends ShardingMessageExtractor<ShardingEnvelope<Object>, Object> {
    private final int shards;

    Extractor(int shards) {
      this.shards = shards;
    }

    @Override
    public String entityId(ShardingEnvelope<Object> envelope) {
      return envelope.entityId();
    }

    @Override
    public String shardId(String entityId) {
      return Integer.toString(Address.parse(entityId).shard(shards));
    }

    @Override
    public Object unwrapMessage(ShardingEnvelope<Object> envelope) {
      return envelope.message();
    }
  }
}
