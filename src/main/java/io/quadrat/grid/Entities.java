package io.quadrat.grid;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.sharding.typed.ShardingEnvelope;
import akka.cluster.sharding.typed.ShardingMessageExtractor;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import akka.cluster.sharding.typed.javadsl.EntityContext;
import akka.cluster.sharding.typed.javadsl.EntityTypeKey;
import io.quadrat.grid.cell.CellActor;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Entity;
import io.quadrat.grid.core.Host;
import io.quadrat.grid.core.Message;
import io.quadrat.grid.registry.RegistryActor;
import io.quadrat.grid.store.Store;
import io.quadrat.grid.world.WorldActor;

/** Registers worlds, registries and cells with Cluster Sharding. */
final class Entities {
  private static final EntityTypeKey<Message> KEY = EntityTypeKey.create(Message.class, "grid");

  private Entities() {}

  static ActorRef<ShardingEnvelope<Message>> init(ActorSystem<?> system, Host host, Store store) {
    int shards = system.settings().config().getInt("akka.cluster.sharding.number-of-shards");
    return ClusterSharding.get(system)
        .init(
            akka.cluster.sharding.typed.javadsl.Entity.of(
                    KEY, context -> create(context, host, store))
                .withStopMessage(new Message.Stop())
                .withMessageExtractor(new Extractor(shards)));
  }

  private static Behavior<Message> create(EntityContext<Message> entity, Host host, Store store) {
    Address address = Address.parse(entity.getEntityId());
    return Behaviors.setup(
        context ->
            Behaviors.withTimers(
                timers -> {
                  Entity.Setup setup = new Entity.Setup(context, timers, entity.getShard(), host);
                  if (address instanceof Address.OfCell cell) {
                    return new CellActor(setup, cell);
                  }
                  return address instanceof Address.OfRegistry registry
                      ? new RegistryActor(setup, registry, store)
                      : new WorldActor(setup, (Address.OfWorld) address, store);
                }));
  }

  private static final class Extractor
      extends ShardingMessageExtractor<ShardingEnvelope<Message>, Message> {
    private final int shards;

    Extractor(int shards) {
      this.shards = shards;
    }

    @Override
    public String entityId(ShardingEnvelope<Message> envelope) {
      return envelope.entityId();
    }

    @Override
    public String shardId(String entityId) {
      return Integer.toString(Math.floorMod(Address.parse(entityId).slot(), shards));
    }

    @Override
    public Message unwrapMessage(ShardingEnvelope<Message> envelope) {
      return envelope.message();
    }
  }
}
