package io.quadrat.grid.core;

import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import scala.compat.java8.FutureConverters;
import scala.concurrent.ExecutionContext;

/** Combinators for futures. */
public final class Futures {
  private static final ExecutionContext SAME_THREAD = ExecutionContext.fromExecutor(Runnable::run);

  private Futures() {}

  /** All results in order, or the first failure as soon as it happens. */
  public static <T> CompletableFuture<List<T>> all(List<CompletableFuture<T>> parts) {
    if (parts.size() == 1) {
      return parts.get(0).thenApply(List::of);
    }
    CompletableFuture<List<T>> all =
        CompletableFuture.allOf(parts.toArray(CompletableFuture<?>[]::new))
            .thenApply(done -> parts.stream().map(CompletableFuture::join).toList());
    parts.forEach(part -> then(part, value -> {}, all::completeExceptionally));
    return all;
  }

  /** Starts one future for each number below the count, and joins them. */
  public static <T> CompletableFuture<List<T>> each(
      int count, IntFunction<CompletableFuture<T>> start) {
    List<CompletableFuture<T>> parts = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      parts.add(start.apply(i));
    }
    return all(parts);
  }

  /** Turns what the supplier throws into a failed future. */
  public static <T> CompletableFuture<T> attempt(Supplier<CompletableFuture<T>> start) {
    try {
      return start.get();
    } catch (RuntimeException e) {
      return failedFuture(e);
    }
  }

  /**
   * A plain future for a stage from Akka. Akka's own stages run each callback on the common pool,
   * which with two cores starts a thread every time.
   */
  public static <T> CompletableFuture<T> direct(CompletionStage<T> stage) {
    CompletableFuture<T> plain = new CompletableFuture<>();
    FutureConverters.toScala(stage)
        .onComplete(
            outcome ->
                outcome.isSuccess()
                    ? plain.complete(outcome.get())
                    : plain.completeExceptionally(outcome.failed().get()),
            SAME_THREAD);
    return plain;
  }

  /** Ends a chain. The failure handler also gets what the success handler throws. */
  @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled here.
  public static <T> void then(
      CompletionStage<T> future, Consumer<? super T> success, Consumer<Throwable> failure) {
    future
        .thenAccept(success)
        .exceptionally(
            cause -> {
              failure.accept(Refusal.unwrap(cause));
              return null;
            });
  }

  /** Runs an action however a future ends. */
  public static void always(CompletionStage<?> future, Runnable action) {
    then(future.handle((value, failure) -> true), ended -> action.run(), Refusal::of);
  }
}
