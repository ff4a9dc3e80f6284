package io.quadrat.grid.registry;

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
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** What a registry's logic needs from the world outside. Each outcome comes back as an event. */
interface Effects {
  /** The event comes after the messages that are already waiting. */
  void tellSelf(Event event);

  /** The event comes after a pause, unless an equal one is on its way already. */
  void schedule(Event event, Duration pause);

  /** Ends in Delivered, or in several if a cell is slow. */
  void deliver(Map<Address.OfCell, Delta> deltas);

  /** Asks another registry of the world until it answers. That ends in an event. */
  <R> void ask(int registry, Function<Reply<R>, Call> request, Function<R, Event> outcome);

  /** Ends in Saved or SaveFailed. */
  void save(Save save);

  /** Leaves a history for the successor. */
  CompletableFuture<Ack> handOver(long incarnation, History.Contents history);

  /** Reports whether any change is unsaved. */
  void unsaved(boolean any);

  WorldAccount account();

  Meters meters();

  int nodes();

  /** Reports the heap that the data takes. */
  void setBytes(long bytes);
}
