package io.quadrat.server.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import io.quadrat.clustering.Hierarchy;
import io.quadrat.clustering.MapRules;
import io.quadrat.grid.Grid;
import io.quadrat.grid.call.Clusterings;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.core.Allowance;
import io.quadrat.grid.core.Futures;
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

  private record Built(Hierarchy hierarchy, List<Long> stamp, long startedAt) {}

  /** A hierarchy in the making. It is called off when no call waits for it any more. */
  private record Build(
      CompletableFuture<Built> result, Allowance allowance, Set<Allowance> waiting) {}

  public Hierarchies(Grid grid) {
    this.grid = grid;
    cache =
        CacheBuilder.newBuilder()
            .concurrencyLevel(1)
            .expireAfterAccess(grid.host().idleAfter())
            .maximumWeight(grid.host().limits().bytesInFlight() >> 11)
            .weigher(
                (Key key, Built built) ->
                    (int) (Hierarchy.bytes(built.hierarchy.size(), key.rules) >> 10) + 4)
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
              if (known == null
                  || known.startedAt - notBefore < 0
                  || !known.stamp.get(0).equals(stamp.get(0))) {
                return await(key, notBefore, call.allowance());
              }

              join(key, null);
              return completedFuture(known);
            })
        .thenApply(Built::hierarchy);
  }

  /**
   * One build at a time for each key. A caller for whom that began too early waits for the next.
   */
  private CompletableFuture<Built> await(Key key, long notBefore, Allowance context) {
    context.deadline().check();
    Build build = join(key, context);
    context.onClose(() -> leave(key, build, context));
    return build
        .result
        .copy()
        .orTimeout(context.deadline().left().toNanos(), TimeUnit.NANOSECONDS)
        .thenCompose(
            built ->
                built.startedAt - notBefore >= 0
                    ? completedFuture(built)
                    : await(key, notBefore, context));
  }

  /** Starts a build unless one is running. With no caller it goes on in the background. */
  private synchronized Build join(Key key, @Nullable Allowance context) {
    Build build = building.get(key);
    if (build == null) {
      Build fresh =
          new Build(
              new CompletableFuture<>(),
              grid.allow(grid.host().accounts().of(key.world), grid.host().jobTimeout()),
              new HashSet<>());
      building.put(key, fresh);
      Futures.then(
          make(key, fresh.allowance).whenComplete((built, failure) -> end(key, fresh)),
          fresh.result::complete,
          fresh.result::completeExceptionally);
      build = fresh;
    }
    build.waiting.add(context == null ? build.allowance : context);
    return build;
  }

  private synchronized void leave(Key key, Build build, Allowance context) {
    build.waiting.remove(context);
    if (build.waiting.isEmpty()) {
      end(key, build);
    }
  }

  private synchronized void end(Key key, Build build) {
    building.remove(key, build);
    build.allowance.close();
  }

  private CompletableFuture<Built> make(Key key, Allowance allowance) {
    long start = System.nanoTime();
    return Coordinator.run(
            grid.directory(),
            key.world,
            allowance,
            call ->
                new Clusterings(call).snapshot(new RequestReader(call).selection(key.selection)))
        .thenApplyAsync(
            copy -> {
              allowance.take(Hierarchy.bytes(copy.colliders().size(), key.rules) / 4);
              Built made =
                  new Built(
                      new Hierarchy(
                          copy.colliders(),
                          copy.settings().projection(),
                          key.rules,
                          allowance.deadline()::check),
                      copy.stamp(),
                      start);
              cache.put(key, made);
              return made;
            },
            grid.host().accounts().of(key.world).jobs());
  }
}
