package io.quadrat.grid.world;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.quadrat.grid.actor.Host;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.CellProtocol.Retire;
import io.quadrat.grid.protocol.RegistryProtocol;
import io.quadrat.grid.protocol.RegistryProtocol.Adopt;
import io.quadrat.grid.protocol.RegistryProtocol.Drop;
import io.quadrat.grid.protocol.RegistryProtocol.Freeze;
import io.quadrat.grid.protocol.RegistryProtocol.Frozen;
import io.quadrat.grid.store.Store;
import io.quadrat.grid.store.StoredWorld;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Moves a world from one generation to the next. The order gives the guarantees: the change is
 * stored, the registries switch and refuse the old generation, the old cells retire, and only then
 * does any caller learn of the new one. So no write is acknowledged that a living cell lacks. A
 * hand-over that was cut short is finished by whoever loads the world next.
 */
record Handover(Host host, Store store, String name) {
  private static final long[] NO_DATA = {};

  CompletableFuture<StoredWorld> load() {
    return store.world(name).thenCompose(this::finish);
  }

  /** With a new id the world starts empty; with null it ends. */
  CompletableFuture<StoredWorld> to(StoredWorld stored, @Nullable WorldSpec next) {
    return replace(stored, StoredWorld.of(next, stored.current()), NO_DATA)
        .thenCompose(this::finish);
  }

  /** Takes the colliders along to a new id with more registries. */
  CompletableFuture<StoredWorld> regroup(StoredWorld stored, WorldSpec next) {
    return whileFrozen(stored, next, false);
  }

  /** The same as {@link #to} for a new id, but the feeds first get an exit for each open visit. */
  CompletableFuture<StoredWorld> empty(StoredWorld stored, WorldSpec next) {
    return whileFrozen(stored, next, true);
  }

  private CompletableFuture<StoredWorld> whileFrozen(
      StoredWorld stored, WorldSpec next, boolean emptying) {
    WorldSpec spec = requireNonNull(stored.current());
    return freeze(spec, emptying)
        .thenCompose(
            frozen -> {
              CompletableFuture<StoredWorld> moved =
                  (emptying ? store.prepareEmpty(stored, next) : store.copy(stored, next))
                      .thenCompose(
                          copied ->
                              replace(
                                  stored,
                                  StoredWorld.of(next, spec),
                                  frozen.stream().mapToLong(Frozen::incarnation).toArray()));
              keepFrozen(spec, moved);
              return moved;
            })
        .thenCompose(this::finish);
  }

  private CompletableFuture<List<Frozen>> freeze(WorldSpec spec, boolean emptying) {
    Deadline deadline = host.deadline();
    return Futures.each(
        spec.registries(),
        index ->
            host.messenger()
                .to(spec.registry(index))
                .ask(reply -> new Freeze(emptying, reply), deadline));
  }

  /**
   * A freeze ends by itself, in case this node dies. A large world's copy takes longer than that.
   */
  private void keepFrozen(WorldSpec spec, CompletableFuture<?> until) {
    host.messenger()
        .schedule(
            host.timeout().dividedBy(4),
            () -> {
              if (!until.isDone()) {
                Futures.always(freeze(spec, false), () -> {});
                keepFrozen(spec, until);
              }
            });
  }

  private CompletableFuture<StoredWorld> finish(StoredWorld stored) {
    WorldSpec old = stored.previous();
    WorldSpec next = stored.current();
    if (old == null) {
      return completedFuture(stored);
    }
    WorldSpec heir = next != null && next.id() == old.id() ? next : null;
    Function<Reply<Ack>, RegistryProtocol.Call> news =
        reply -> heir == null ? new Drop(reply) : new Adopt(heir, reply);
    IntOpenHashSet staying =
        new IntOpenHashSet(heir != null && heir.epoch() == old.epoch() ? heir.cells() : new int[0]);
    return Futures.each(
            old.registries(),
            index ->
                host.messenger()
                    .to(old.registry(index))
                    .insist(news, host.deadline())
                    // A part that was lost with its node's memory has the world deleted once this
                    // has ended.
                    .exceptionallyCompose(
                        failure ->
                            old.settings().keeping().inMemory()
                                    && Refusal.is(failure, Refusal.Code.STALE)
                                ? completedFuture(Ack.DONE)
                                : failedFuture(failure)))
        .thenCompose(
            told ->
                Futures.each(
                    old.cells().length,
                    cell ->
                        staying.contains(old.cells()[cell])
                            ? completedFuture(Ack.DONE)
                            : retire(old.cell(cell))))
        .thenCompose(retired -> replace(stored, StoredWorld.of(next, null), NO_DATA));
  }

  /** A small world's cell has gone with its registry's switch, unless a node of 1.1 has it. */
  private CompletableFuture<Ack> retire(Address.OfCell cell) {
    return cell.holder() != null && host.hasProtocol(ProtocolVersion.OF_1_2)
        ? completedFuture(Ack.DONE)
        : host.messenger().to(cell).<Ack>insist(Retire::new, host.deadline());
  }

  private CompletableFuture<StoredWorld> replace(
      StoredWorld expected, StoredWorld next, long[] carryOver) {
    boolean isNew = expected.current() == null && next.current() != null;
    return (isNew
            ? store.create(name, expected, next, host.budget().tenantsOf(name))
            : store.replace(name, expected, next, carryOver))
        .thenApply(
            replaced -> {
              if (!replaced) {
                throw Refusal.unavailable(
                    "the world was changed from another node at the same time");
              }
              return next;
            });
  }
}
