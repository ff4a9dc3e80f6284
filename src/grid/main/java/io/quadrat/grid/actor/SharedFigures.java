package io.quadrat.grid.actor;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.primitives.Ints;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.grid.core.Futures;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The large figures that this node has sent or fetched. A message only names them, and its receiver
 * fetches those that it lacks. So vertices cross to a node once, however often their shape moves
 * and however many cells have it. Thread-safe.
 */
public final class SharedFigures {
  private final LoadingCache<Figure, Long> ids =
      CacheBuilder.newBuilder()
          .weakKeys()
          .build(CacheLoader.from(() -> UUID.randomUUID().getLeastSignificantBits()));
  private final Cache<Long, Figure> byId = CacheBuilder.newBuilder().weakValues().build();
  private final Map<Long, CompletableFuture<Figure>> fetching = new ConcurrentHashMap<>();
  private final AtomicLong fetched = new AtomicLong();

  /**
   * A node that only coordinates queries has nothing else that keeps a level alive between them.
   */
  private final Cache<Long, Figure> lately =
      CacheBuilder.newBuilder()
          .concurrencyLevel(1)
          .expireAfterAccess(Duration.ofSeconds(10))
          .maximumWeight(Runtime.getRuntime().maxMemory() / 16)
          .<Long, Figure>weigher((id, figure) -> Ints.saturatedCast(figure.bytes()))
          .build();

  /** Call now and then. */
  public void forgetUnused() {
    lately.cleanUp();
  }

  /** How many it has fetched so far. */
  public long fetched() {
    return fetched.get();
  }

  long idOf(Figure figure) {
    long id = ids.getUnchecked(figure);
    byId.put(id, figure);
    return id;
  }

  @Nullable Figure find(long id) {
    return byId.getIfPresent(id);
  }

  /** All who need one while it is on its way share that fetch. */
  CompletableFuture<Figure> get(long id, Supplier<CompletableFuture<Figure>> fetch) {
    Figure known = find(id);
    if (known != null) {
      lately.put(id, known);
    }
    CompletableFuture<Figure> own = new CompletableFuture<>();
    CompletableFuture<Figure> earlier =
        known != null ? completedFuture(known) : fetching.putIfAbsent(id, own);
    if (earlier != null) {
      return earlier;
    }
    Futures.then(
        Futures.attempt(fetch)
            .thenApply(figure -> keep(id, figure))
            .whenComplete((figure, failure) -> fetching.remove(id)),
        own::complete,
        own::completeExceptionally);
    return own;
  }

  private Figure keep(long id, Figure figure) {
    fetched.incrementAndGet();
    ids.put(figure, id);
    lately.put(id, figure);
    return Objects.requireNonNullElse(byId.asMap().putIfAbsent(id, figure), figure);
  }
}
