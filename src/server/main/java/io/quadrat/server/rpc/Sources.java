package io.quadrat.server.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.NotUsed;
import akka.japi.Pair;
import akka.stream.javadsl.Source;
import io.quadrat.grid.core.Futures;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** Streams that make each item when it is wanted, so that a slow reader holds none. */
public final class Sources {
  private Sources() {}

  /** Asks for the next item until there is none. */
  public static <T> Source<T, NotUsed> pulling(Supplier<CompletableFuture<Optional<T>>> next) {
    return Source.unfoldAsync(
        next,
        same ->
            Futures.attempt(next).thenApply(item -> item.map(found -> Pair.create(same, found))));
  }

  /** One page for each run of so many items. */
  static <T> Source<T, NotUsed> pages(int items, int size, BiFunction<Integer, Integer, T> page) {
    return Source.range(0, items - 1, size)
        .map(from -> page.apply(from, Math.min(items, from + size)));
  }

  /** The same for items that come in lists. Akka's {@code mapConcat} would keep the last list. */
  static <T> Source<T, NotUsed> pullingLists(Supplier<CompletableFuture<Optional<List<T>>>> next) {
    Deque<T> ready = new ArrayDeque<>();
    return pulling(() -> first(ready, next));
  }

  private static <T> CompletableFuture<Optional<T>> first(
      Deque<T> ready, Supplier<CompletableFuture<Optional<List<T>>>> next) {
    if (!ready.isEmpty()) {
      return completedFuture(Optional.of(ready.remove()));
    }
    return next.get()
        .thenCompose(
            list -> {
              list.ifPresent(ready::addAll);
              return list.isEmpty() ? completedFuture(Optional.empty()) : first(ready, next);
            });
  }

  /** The items of a job, which starts when the stream does. */
  static <T> Source<T, NotUsed> ofJob(Supplier<CompletableFuture<Source<T, NotUsed>>> job) {
    return Source.lazyCompletionStage(job::get)
        .flatMapConcat(pages -> pages)
        .mapMaterializedValue(started -> NotUsed.getInstance());
  }
}
