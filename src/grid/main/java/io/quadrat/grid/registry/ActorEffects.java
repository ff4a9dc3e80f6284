package io.quadrat.grid.registry;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.actor.Entity;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Meters;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.protocol.CellProtocol.Applied;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.grid.protocol.RegistryProtocol.Call;
import io.quadrat.grid.protocol.RegistryProtocol.CellJobDue;
import io.quadrat.grid.protocol.RegistryProtocol.Command;
import io.quadrat.grid.protocol.RegistryProtocol.Event;
import io.quadrat.grid.protocol.RegistryProtocol.SaveFailed;
import io.quadrat.grid.protocol.RegistryProtocol.Saved;
import io.quadrat.grid.store.Save;
import io.quadrat.grid.store.Store;
import io.quadrat.index.time.History;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** A registry's effects, on its entity, the cells and the database. */
final class ActorEffects implements Effects {
  private static final Duration RETRY_PAUSE = Duration.ofMillis(100);

  private final Entity<Command> entity;
  private final Address.OfRegistry address;
  private final Store store;
  private CompletableFuture<?> lastSave = completedFuture(Ack.DONE);
  private boolean relaxed;
  private long registryBytes;
  private volatile boolean stopped;

  final OwnCell cell;

  /** The outcome of the last delivery to its own cell. */
  Map<Address.OfCell, Applied> appliedHere = Map.of();

  ActorEffects(Entity<Command> entity, Address.OfRegistry address, Store store) {
    this.entity = entity;
    this.address = address;
    this.store = store;
    cell = new OwnCell(entity.host(), entity::account, job -> entity.tellSelf(new CellJobDue(job)));
    entity.onStopped(cell::close);
    entity.onStopped(() -> stopped = true);
  }

  Entity<Command> entity() {
    return entity;
  }

  Address.OfRegistry address() {
    return address;
  }

  Store store() {
    return store;
  }

  void joinWorld(WorldSettings settings) {
    entity.joinWorld(settings.name());
    relaxed = settings.relaxed();
  }

  /** Leaves a save to the node, which outlives the registry. */
  CompletableFuture<Ack> keep(Save save) {
    return store.lastSaves().keep(save, lastSave, relaxed);
  }

  @Override
  public void tellSelf(Event event) {
    entity.tellSelf(event);
  }

  @Override
  public void schedule(Event event, Duration pause) {
    entity.schedule(event, pause);
  }

  @Override
  public void deliver(Map<Address.OfCell, Delta> deltas) {
    if (cell.exists()) {
      appliedHere = cell.apply(deltas);
      setBytes(registryBytes);
    } else {
      new Delivery(entity.host(), this::tellSelf, () -> stopped).start(deltas);
    }
  }

  @Override
  public <R> void ask(int registry, Function<Reply<R>, Call> request, Function<R, Event> outcome) {
    Host host = entity.host();
    if (!stopped) {
      Futures.then(
          host.messenger()
              .to(new Address.OfRegistry(address.world(), registry))
              .insist(request, host.deadline()),
          answer -> tellSelf(outcome.apply(answer)),
          failure -> host.messenger().schedule(RETRY_PAUSE, () -> ask(registry, request, outcome)));
    }
  }

  @Override
  public void save(Save save) {
    CompletableFuture<Save.Outcome> outcome = store.save(save);
    lastSave = outcome;
    entity.pipe(outcome, Saved::new, SaveFailed::new);
  }

  @Override
  public void unsaved(boolean any) {
    if (relaxed) {
      store.lastSaves().note(address, any);
    }
    if (any) {
      entity.host().meters().unsavedSince.putIfAbsent(address, System.nanoTime());
    } else {
      entity.host().meters().unsavedSince.remove(address);
    }
  }

  @Override
  public WorldAccount account() {
    return entity.account();
  }

  @Override
  public int nodes() {
    return entity.host().nodes().getAsInt();
  }

  @Override
  public Meters meters() {
    return entity.host().meters();
  }

  @Override
  public void setBytes(long bytes) {
    registryBytes = bytes;
    entity.setBytes(bytes + cell.bytes());
  }

  @Override
  public CompletableFuture<Ack> handOver(long incarnation, History.Contents history) {
    return store.handOver(address, incarnation, history);
  }
}
