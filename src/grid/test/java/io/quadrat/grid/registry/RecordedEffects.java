package io.quadrat.grid.registry;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Reservation;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.grid.protocol.RegistryProtocol.Event;
import io.quadrat.grid.store.Save;
import io.quadrat.index.time.History;
import io.quadrat.testing.Defaults;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Notes what a registry's logic asks for, and does none of it. */
final class RecordedEffects implements Effects {
  final List<Event> events = new ArrayList<>();
  final List<Map<Address.OfCell, Delta>> deliveries = new ArrayList<>();
  final List<Save> saves = new ArrayList<>();
  boolean unsaved;
  boolean heapFull;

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
  public void save(Save save) {
    saves.add(save);
  }

  @Override
  public void unsaved(boolean any) {
    unsaved = any;
  }

  @Override
  public boolean heapFull() {
    return heapFull;
  }

  Map<Address.OfCell, Delta> lastDelivery() {
    return deliveries.get(deliveries.size() - 1);
  }

  @Override
  public int nodes() {
    return 1;
  }

  @Override
  public Reservation reserve() {
    return Defaults.ACCOUNTS.of("w").reserve();
  }

  @Override
  public void setBytes(long bytes) {}

  @Override
  public CompletableFuture<Ack> handOver(long incarnation, History.Contents history) {
    return completedFuture(Ack.DONE);
  }
}
