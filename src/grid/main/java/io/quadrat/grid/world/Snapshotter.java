package io.quadrat.grid.world;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.quadrat.grid.actor.Host;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.RegistryProtocol.CopyAll;
import io.quadrat.grid.protocol.RegistryProtocol.Count;
import io.quadrat.grid.protocol.RegistryProtocol.Counted;
import io.quadrat.grid.protocol.RegistryProtocol.Looked;
import io.quadrat.grid.store.Store;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.work.Deadline;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes one world's snapshots, one at a time, and only when it has changed. Thread-safe. */
final class Snapshotter {
  private final Host host;
  private final Store store;
  private @Nullable Taken latest;

  /** One that has not begun will hold all that has been written so far. */
  private static final class Taken {
    final CompletableFuture<Long> id = new CompletableFuture<>();
    List<Long> stamp;
    boolean begun;

    Taken(List<Long> stamp) {
      this.stamp = stamp;
    }
  }

  Snapshotter(Host host, Store store) {
    this.host = host;
    this.store = store;
  }

  /** The id of one with every write that has been acknowledged. */
  CompletableFuture<Long> take(WorldSpec spec, Deadline deadline) {
    return Futures.<Counted>each(
            spec.registries(),
            index ->
                host.messenger()
                    .to(spec.registry(index))
                    .insist(reply -> new Count(spec.generation(), reply), deadline))
        .thenCompose(
            counts ->
                join(
                    spec,
                    Stream.concat(
                            Stream.of(spec.id()),
                            counts.stream()
                                .flatMap(
                                    each -> Stream.of(each.version(), each.writes(), each.count())))
                        .toList()))
        .exceptionallyCompose(
            failure ->
                failedFuture(Refusal.is(failure, Refusal.Code.STALE) ? Refusal.again() : failure));
  }

  /** The database may have lost the last one. */
  synchronized void forget() {
    latest = null;
  }

  private synchronized CompletableFuture<Long> join(WorldSpec spec, List<Long> stamp) {
    Taken last = latest;
    if (last != null
        && !last.id.isCompletedExceptionally()
        && (last.stamp.equals(stamp) || !last.begun)) {
      last.stamp = stamp;
      return last.id;
    }
    Taken next = new Taken(stamp);
    latest = next;
    CompletableFuture<Long> before =
        last == null ? completedFuture(0L) : last.id.exceptionally(failure -> 0L);
    Futures.then(
        before.thenCompose(previous -> make(spec, next, previous)),
        next.id::complete,
        next.id::completeExceptionally);
    return next.id;
  }

  private CompletableFuture<Long> make(WorldSpec spec, Taken taken, long previous) {
    synchronized (this) {
      taken.begun = true;
    }
    String name = spec.settings().name();
    Deadline deadline = Deadline.after(host.jobTimeout());
    long id = Generations.newId();
    return Futures.each(spec.registries(), index -> copy(spec, index, deadline))
        .thenComposeAsync(
            parts ->
                store
                    .snapshots()
                    .make(
                        spec,
                        id,
                        previous,
                        ColliderTable.of(Colliders.inIdOrder(parts)),
                        host.budget().newAccountBeside(name)),
            host.budget().of(name).work.on(deadline))
        .thenApply(stored -> id);
  }

  private CompletableFuture<Colliders> copy(WorldSpec spec, int index, Deadline deadline) {
    return host.messenger()
        .to(spec.registry(index))
        .<Looked>insist(reply -> new CopyAll(spec.generation(), reply), deadline)
        .thenApply(Looked::colliders);
  }
}
