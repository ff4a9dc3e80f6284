package io.quadrat.grid.registry;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.budget.Budget;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Meters;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.grid.protocol.RegistryProtocol.Call;
import io.quadrat.grid.protocol.RegistryProtocol.Event;
import io.quadrat.grid.store.Save;
import io.quadrat.index.time.History;
import io.quadrat.testing.Defaults;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Notes what a registry's logic asks for, and does none of it. */
final class RecordedEffects implements Effects {

  final List<Event> events = new ArrayList<>();
  final List<Map<Address.OfCell, Delta>> deliveries = new ArrayList<>();
  final List<Save> saves = new ArrayList<>();
  boolean unsaved;
  final WorldAccount account;
  private final Charge data;

  RecordedEffects() {
    // A budget of its own can be filled, and needs no threads.
    try (Budget budget = new Budget(Defaults.LIMITS, Defaults.METERS)) {
      account = budget.of("w");
    }
    data = account.charge(Resource.DATA);
  }

  /** Leaves the node no room at all. */
  void fillHeap() {
    account.charge(Resource.DATA).force(Runtime.getRuntime().maxMemory());
  }

  @Override
  public void tellSelf(Event event) {
    events.add(event);
  }

  @Override
  public void schedule(Event event, Duration pause) {
    events.add(event);
  }

  @Override
  public void deliver(Map<Address.OfCell, Delta> deltas) {
    deliveries.add(Map.copyOf(deltas));
  }

  @Override
  public <R> void ask(int registry, Function<Reply<R>, Call> request, Function<R, Event> outcome) {
    throw new UnsupportedOperationException("these worlds have one registry");
  }

  @Override
  public void save(Save save) {
    saves.add(save);
  }

  @Override
  public void unsaved(boolean any) {
    unsaved = any;
  }

  @Override
  public WorldAccount account() {
    return account;
  }

  Map<Address.OfCell, Delta> lastDelivery() {
    return deliveries.get(deliveries.size() - 1);
  }

  @Override
  public int nodes() {
    return 1;
  }

  @Override
  public Meters meters() {
    return Defaults.METERS;
  }

  @Override
  public void setBytes(long bytes) {
    data.force(bytes);
  }

  @Override
  public CompletableFuture<Ack> handOver(long incarnation, History.Contents history) {
    return completedFuture(Ack.DONE);
  }
}
