package io.quadrat.grid.actor;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.quadrat.grid.budget.Budget;
import io.quadrat.grid.budget.ReadQueue;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Meters;
import io.quadrat.grid.core.ProtocolGate;
import io.quadrat.grid.protocol.WorldProtocol.InUse;
import io.quadrat.grid.protocol.WorldProtocol.Usage;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import java.util.function.Supplier;

/**
 * What a node offers to the actors on it.
 *
 * @param leased whether the node is sure that the cluster has not moved on without it
 * @param nodes how many nodes are up
 * @param latestFormat raises the storage format to the latest
 * @param idleAfter how long an unused world stays in memory
 * @param timeout how long an actor waits for another
 */
public record Host(
    Messenger messenger,
    Limits limits,
    Meters meters,
    Budget budget,
    WorldDispatcher dispatcher,
    String address,
    BooleanSupplier leased,
    IntSupplier nodes,
    ProtocolGate members,
    Supplier<CompletableFuture<Ack>> latestFormat,
    Duration idleAfter,
    Duration timeout,
    Duration jobTimeout)
    implements ProtocolGate {
  @Override
  public void requireProtocol(int version, String feature) {
    members.requireProtocol(version, feature);
  }

  public Deadline deadline() {
    return Deadline.after(timeout);
  }

  /** Call before anything is kept that a node of 1.1 would misread. That keeps such nodes out. */
  public CompletableFuture<Ack> raiseFormat(Deadline deadline) {
    return messenger.within(deadline, latestFormat.get().copy());
  }

  /** Whether any node has lately used the world with this name and id. */
  public CompletableFuture<Boolean> isInUse(String name, long id) {
    return messenger
        .to(new Address.OfWorld(name))
        .<Usage>ask(reply -> new InUse(id, reply), deadline())
        .thenApply(Usage::used);
  }

  /** A call that has waited for half of its time is refused, as it might not end in the rest. */
  public CompletableFuture<Ack> await(ReadQueue.Turn turn, Deadline deadline) {
    if (turn.due.isDone()) {
      return turn.due;
    }
    Deadline patience = Deadline.after(timeout.dividedBy(2));
    return messenger
        .within(patience, messenger.within(deadline, turn.due))
        .exceptionallyCompose(
            late -> failedFuture(patience.hasPassed() ? limits.tooManyBytes() : late));
  }
}
