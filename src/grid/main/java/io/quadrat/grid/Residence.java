package io.quadrat.grid;

import akka.actor.typed.Behavior;
import akka.actor.typed.BehaviorInterceptor;
import akka.actor.typed.PostStop;
import akka.actor.typed.Signal;
import akka.actor.typed.TypedActorContext;
import io.quadrat.grid.actor.Entity;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.node.Stranding;
import io.quadrat.grid.protocol.RegistryProtocol.Claimed;
import io.quadrat.grid.protocol.RegistryProtocol.Count;
import io.quadrat.grid.protocol.RegistryProtocol.Counted;
import java.util.concurrent.CompletableFuture;

/**
 * Follows the stay of a world or a registry on this node. When its shard moves, it starts the
 * successor. Sharding would leave that to the next call, and by then the database may be down.
 */
final class Residence extends BehaviorInterceptor<Object, Object> {
  private final Address address;
  private final Host host;
  private final Stranding stranding;
  private boolean moving;

  Residence(Address address, Host host, Stranding stranding) {
    super(Object.class);
    this.address = address;
    this.host = host;
    this.stranding = stranding;
  }

  @Override
  public Behavior<Object> aroundReceive(
      TypedActorContext<Object> context, Object message, ReceiveTarget<Object> target) {
    if (message instanceof Entity.Stop) {
      // One that has asked to be stopped is no longer serving.
      moving |= host.messenger().isHere(address);
    } else if (message instanceof Claimed claimed
        && address instanceof Address.OfRegistry registry) {
      stranding.noteRelaxed(registry, claimed.claim().spec().settings().relaxed());
    }
    return target.apply(context, message);
  }

  @Override
  public Behavior<Object> aroundSignal(
      TypedActorContext<Object> context, Signal signal, SignalTarget<Object> target) {
    Behavior<Object> next = target.apply(context, signal);
    if (signal instanceof PostStop) {
      if (address instanceof Address.OfRegistry registry) {
        stranding.noteRelaxed(registry, false);
      }
      if (moving) {
        Futures.always(startSuccessor(), () -> {});
      }
    }
    return next;
  }

  /** Neither question counts as a use of the world. */
  private CompletableFuture<?> startSuccessor() {
    return address instanceof Address.OfRegistry registry
        ? host.messenger().to(registry).<Counted>ask(reply -> new Count(0, reply), host.deadline())
        : host.isInUse(((Address.OfWorld) address).name(), 0);
  }
}
