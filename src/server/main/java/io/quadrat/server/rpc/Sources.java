package io.quadrat.server.rpc;

import akka.NotUsed;
import akka.japi.Pair;
import akka.stream.javadsl.Source;
import com.google.common.collect.Iterables;
import java.util.ArrayDeque;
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
        next, same -> next.get().thenApply(item -> item.map(found -> Pair.create(same, found))));
  }

  /** One page for each run of so many items. */
  static <T> Source<T, NotUsed> pages(int items, int size, BiFunction<Integer, Integer, T> page) {
    return Source.range(0, items - 1, size)
        .map(from -> page.apply(from, Math.min(items, from + size)));
  }

  /** Lets go of each item as it is passed on. Akka would keep the last list. */
  static <T> Source<T, NotUsed> flatten(Source<List<T>, NotUsed> lists) {
    return lists.mapConcat(list -> Iterables.consumingIterable(new ArrayDeque<>(list)));
  }
}
