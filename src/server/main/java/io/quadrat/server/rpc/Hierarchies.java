package io.quadrat.server.rpc;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.cache.RemovalNotification;
import io.quadrat.clustering.Hierarchy;
import io.quadrat.clustering.MapRules;
import io.quadrat.grid.Grid;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.call.Clusterings;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Limits;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A node's cache of map cluster hierarchies, in bounded memory. Thread-safe. */
public final class Hierarchies {
  private final Grid grid;
  private final Cache<Key, Built> cache;
  private final Map<Key, Build> building = new HashMap<>();

  private record Key(String world, io.quadrat.v1.Selection selection, MapRules rules) {}

  private record Built(Hierarchy hierarchy, List<Long> stamp, long startedAt, Charge memory) {}

  /** A hierarchy in the making. It is called off when no call waits for it any more. */
  private record Build(CompletableFuture<Built> result, Deadline deadline, Set<Deadline> waiting) {}

  public Hierarchies(Grid grid) {
    this.grid = grid;
    cache =
        CacheBuilder.newBuilder()
            .concurrencyLevel(1)
            .expireAfterAccess(grid.host().idleAfter())
            .maximumWeight(grid.host().limits().bytesInFlight() >> 11)
            .weigher((Key key, Built built) -> (int) (built.memory.amount() >> 10) + 4)
            .removalListener(
                (RemovalNotification<Key, Built> gone) ->
                    requireNonNull(gone.getValue()).memory.close())
            .build();
    tidy();
  }

  /** A cache that nobody uses would keep its memory for ever. */
  private void tidy() {
    cache.cleanUp();
    grid.host().messenger().schedule(grid.host().idleAfter().dividedBy(4), this::tidy);
  }

  /** A hierarchy with every write that was acknowledged at least the staleness ago. */
  CompletableFuture<Hierarchy> get(
      Coordinator call, io.quadrat.v1.Selection selection, MapRules rules, Duration staleness) {
    Key key = new Key(call.settings().name(), selection, rules);
    long notBefore = System.nanoTime() - staleness.toNanos();
    return new Clusterings(call)
        .stamp()
        .thenCompose(
            stamp -> {
              Built known = cache.getIfPresent(key);
              if (known != null && known.stamp.equals(stamp)) {
                return completedFuture(known);
              }
              if (known == null
                  || known.startedAt - notBefore < 0
                  || !known.stamp.get(0).equals(stamp.get(0))) {
                return await(key, notBefore, call.deadline());
              }

              join(key, null);
              return completedFuture(known);
            })
        .thenApply(Built::hierarchy);
  }

  /**
   * One build at a time for each key. A caller for whom that began too early waits for the next.
   */
  private CompletableFuture<Built> await(Key key, long notBefore, Deadline caller) {
    caller.check();
    Build build = join(key, caller);
    caller.onCancel(() -> leave(key, build, caller));
    return build
        .result
        .copy()
        .orTimeout(caller.left().toNanos(), TimeUnit.NANOSECONDS)
        .thenCompose(
            built ->
                built.startedAt - notBefore >= 0
                    ? completedFuture(built)
                    : await(key, notBefore, caller));
  }

  /** Starts a build unless one is running. With no caller it goes on in the background. */
  private synchronized Build join(Key key, @Nullable Deadline caller) {
    Build build = building.get(key);
    if (build == null) {
      Build fresh =
          new Build(
              new CompletableFuture<>(), Deadline.after(grid.host().jobTimeout()), new HashSet<>());
      building.put(key, fresh);
      Futures.then(
          make(key, fresh.deadline).whenComplete((built, failure) -> end(key, fresh)),
          fresh.result::complete,
          fresh.result::completeExceptionally);
      build = fresh;
    }
    build.waiting.add(caller == null ? build.deadline : caller);
    return build;
  }

  private synchronized void leave(Key key, Build build, Deadline caller) {
    build.waiting.remove(caller);
    if (build.waiting.isEmpty()) {
      end(key, build);
    }
  }

  private synchronized void end(Key key, Build build) {
    building.remove(key, build);
    build.deadline.cancel();
  }

  private CompletableFuture<Built> make(Key key, Deadline deadline) {
    long start = System.nanoTime();
    return Coordinator.run(
        grid.directory(),
        key.world,
        deadline,
        Coordinator.Size.SMALL,
        call ->
            call.asJob(
                new Clusterings(call).snapshot(new RequestReader(call).selection(key.selection)),
                copy -> {
                  long bytes = Hierarchy.bytes(copy.colliders().size(), key.rules);
                  call.take(bytes / 4);
                  Hierarchy hierarchy =
                      new Hierarchy(copy.colliders(), copy.settings().projection(), key.rules);
                  // The cache is the node's own. It outlives a world, so its tenant must not pay.
                  Built made =
                      new Built(
                          hierarchy,
                          copy.stamp(),
                          start,
                          grid.host().budget().common().charge(Resource.DATA));
                  if (made.memory.tryResize(
                      bytes + (long) Limits.PARSED_SIZE * key.selection.getSerializedSize())) {
                    cache.put(key, made);
                  }
                  return made;
                }));
  }
}
