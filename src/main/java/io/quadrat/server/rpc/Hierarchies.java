package io.quadrat.server.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import io.quadrat.clustering.Hierarchy;
import io.quadrat.clustering.MapRules;
import io.quadrat.clustering.Projection;
import io.quadrat.grid.Grid;
import io.quadrat.grid.call.Clusterings;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.core.Allowance;
import io.quadrat.grid.core.Futures;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** A node's cache of map cluster hierarchies, in bounded memory. Thread-safe. */
public final class Hierarchies {
  private final Grid grid;
  private final Cache<Key, Built> cache;
  private final Map<Key, CompletableFuture<Built>> building = new ConcurrentHashMap<>();

  private record Key(String world, io.quadrat.v1.Selection selection, MapRules rules) {}

  private record Built(Hierarchy hierarchy, List<Long> stamp, long startedAt) {}

  public Hierarchies(Grid grid) {
    this.grid = grid;
    cache =
        CacheBuilder.newBuilder()
            .concurrencyLevel(1)
            .expireAfterAccess(grid.host().idleAfter())
            .maximumWeight(grid.host().limits().bytesInFlight() >> 11)
            .weigher(
                (Key key, Built built) ->
                    (int) (Hierarchy.bytes(built.hierarchy.colliders().size(), key.rules) >> 10)
                        + 4)
            .build();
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
              CompletableFuture<Built> fresh = build(key, notBefore);
              return known != null
                      && known.startedAt - notBefore >= 0
                      && known.stamp.get(0).equals(stamp.get(0))
                  ? completedFuture(known)
                  : fresh;
            })
        .thenApply(Built::hierarchy);
  }

  /**
   * One build at a time for each key. A caller for whom that began too early waits for the next.
   */
  private CompletableFuture<Built> build(Key key, long notBefore) {
    CompletableFuture<Built> own = new CompletableFuture<>();
    CompletableFuture<Built> running = building.putIfAbsent(key, own);
    if (running != null) {
      return running.thenCompose(
          built ->
              built.startedAt - notBefore >= 0 ? completedFuture(built) : build(key, notBefore));
    }
    long start = System.nanoTime();
    Allowance allowance = grid.allow(grid.host().jobTimeout());
    CompletableFuture<Built> built =
        grid.call(
                key.world,
                allowance,
                call ->
                    new Clusterings(call)
                        .snapshot(ColliderRpc.selection(key.selection, ColliderRpc.shapes(call))))
            .thenApplyAsync(
                copy -> {
                  allowance.take(Hierarchy.bytes(copy.colliders().size(), key.rules) / 4);
                  Projection projection =
                      new Projection(copy.settings().geographic(), copy.settings().bounds());
                  Built made =
                      new Built(
                          new Hierarchy(
                              copy.colliders(), projection, key.rules, allowance.deadline()::check),
                          copy.stamp(),
                          start);
                  cache.put(key, made);
                  return made;
                },
                grid.host().jobs());
    Futures.then(
        built.whenComplete(
            (made, failure) -> {
              allowance.close();
              building.remove(key);
            }),
        own::complete,
        own::completeExceptionally);
    return own;
  }
}
