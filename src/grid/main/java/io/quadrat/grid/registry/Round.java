package io.quadrat.grid.registry;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.grid.protocol.RegistryProtocol.RedeliveryDue;
import io.quadrat.grid.protocol.RegistryProtocol.Written;
import io.quadrat.grid.protocol.Report;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * The writes that a registry acknowledges together. Their changes go out as one delta for each cell
 * concerned, and they are acknowledged when all cells have theirs and the save that they need is
 * committed.
 */
final class Round {
  private static final Duration REDELIVERY_PAUSE = Duration.ofMillis(200);

  private final Effects effects;
  private final List<Pending> writes = new ArrayList<>();
  private final Map<Address.OfCell, Delta> undelivered = new HashMap<>();
  private CompletableFuture<Ack> saved = completedFuture(Ack.DONE);

  private boolean delivered;

  private record Pending(Report report, Reply<Written> reply) {}

  Round(Effects effects) {
    this.effects = effects;
  }

  boolean isEmpty() {
    return writes.isEmpty();
  }

  void add(Report report, Reply<Written> reply) {
    writes.add(new Pending(report, reply));
  }

  void send(Map<Address.OfCell, Delta> deltas, CompletableFuture<Ack> saved) {
    this.saved = saved;
    undelivered.putAll(deltas);
    deliver();
  }

  /** Sends the deltas that have not been acknowledged. */
  void deliver() {
    effects.deliver(undelivered);
  }

  /** Some cells have their deltas. It never gives up on the rest. */
  void delivered(Set<Address.OfCell> cells) {
    undelivered.keySet().removeAll(cells);
    if (!undelivered.isEmpty()) {
      effects.schedule(new RedeliveryDue(), REDELIVERY_PAUSE);
    }
    delivered = undelivered.isEmpty();
  }

  /** Whether it has been delivered, and not yet acknowledged. */
  boolean isDelivered() {
    return delivered;
  }

  /** Its writes need a later save too. */
  void await(CompletableFuture<Ack> later) {
    saved = saved.thenCompose(done -> later);
  }

  void acknowledge(long version) {
    delivered = false;
    writes.forEach(
        write -> write.reply.follow(saved.thenApply(done -> new Written(write.report, version))));
    writes.clear();
  }

  /** Acknowledges once a save is committed, without knowing whether the cells have their deltas. */
  void acknowledgeUnsettled(CompletableFuture<Ack> saved) {
    this.saved = saved;
    acknowledge(0);
  }

  void refuse(Refusal reason) {
    writes.forEach(write -> write.reply.refuse(reason));
    writes.clear();
  }
}
