package io.quadrat.client;

import io.grpc.MethodDescriptor;
import io.quadrat.v1.WriteOrder;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * How single calls become one request Q, and its reply R their answers. Calls share a batch when
 * their kinds are equal.
 *
 * @param <I> one caller's item
 * @param <A> one caller's answer
 */
interface BatchKind<I, A, Q, R> {
  /** A two-way stream is kept for the batches that follow. */
  MethodDescriptor<Q, R> rpc();

  Q request(List<I> items, WriteOrder order);

  /** The function runs on each caller's own thread, so it may block. */
  IntFunction<A> answers(List<I> items, R reply);

  /** The id of the collider that an item changes, or null for a read. */
  default @Nullable Long written(I item) {
    return null;
  }
}
