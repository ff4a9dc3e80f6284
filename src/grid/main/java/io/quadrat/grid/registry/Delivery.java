package io.quadrat.grid.registry;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.actor.Host;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.BriefDeltas;
import io.quadrat.grid.protocol.CellProtocol.Applied;
import io.quadrat.grid.protocol.CellProtocol.Apply;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.grid.protocol.RegistryProtocol.Delivered;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Takes deltas to their cells, and never gives up while its registry lives. It reports once, when
 * all have theirs. If that takes long, it reports those that have, and then each of the rest.
 */
final class Delivery {
  private static final Duration LATE = Duration.ofMillis(100);
  private static final Duration RETRY_PAUSE = Duration.ofMillis(200);

  private final Host host;
  private final Consumer<Delivered> registry;
  private final BooleanSupplier stopped;
  private final Map<Address.OfCell, Applied> unreported = new HashMap<>();
  private final Set<Address.OfCell> awaited = new HashSet<>();
  private boolean reported;

  Delivery(Host host, Consumer<Delivered> registry, BooleanSupplier stopped) {
    this.host = host;
    this.registry = registry;
    this.stopped = stopped;
  }

  void start(Map<Address.OfCell, Delta> deltas) {
    List<Address.OfCell> cells = List.copyOf(deltas.keySet());
    synchronized (this) {
      awaited.addAll(cells);
    }
    CompletableFuture<?> all =
        host.messenger()
            .each(cells.size(), i -> send(cells.get(i), requireNonNull(deltas.get(cells.get(i)))));
    Futures.always(host.messenger().within(Deadline.after(LATE), all.copy()), this::report);
  }

  private CompletableFuture<Ack> send(Address.OfCell to, Delta delta) {
    boolean brief =
        !delta.moved().isEmpty()
            && !host.messenger().isHere(to)
            && host.hasProtocol(ProtocolVersion.OF_1_2);
    Delta sent = brief ? BriefDeltas.shorten(delta) : delta;
    return host.messenger()
        .to(to)
        .<Applied>insist(reply -> new Apply(sent, reply), host.deadline())
        .thenApply(applied -> note(to, applied))
        .exceptionallyCompose(
            failure -> {
              if (Refusal.is(failure, Refusal.Code.UNIMPLEMENTED)) {
                registry.accept(new Delivered(Map.of(), Set.of(), Refusal.of(failure)));
              }
              return host.messenger()
                  .later(
                      RETRY_PAUSE,
                      () -> stopped.getAsBoolean() ? completedFuture(Ack.DONE) : send(to, delta));
            });
  }

  private synchronized Ack note(Address.OfCell cell, Applied applied) {
    unreported.put(cell, applied);
    awaited.remove(cell);
    if (reported) {
      report();
    }
    return Ack.DONE;
  }

  private synchronized void report() {
    if (!reported || !unreported.isEmpty()) {
      reported = true;
      registry.accept(new Delivered(Map.copyOf(unreported), Set.copyOf(awaited), null));
      unreported.clear();
    }
  }
}
