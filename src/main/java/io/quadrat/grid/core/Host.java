package io.quadrat.grid.core;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;

/**
 * What a node offers to the actors on it.
 *
 * @param leased whether the node is sure that the cluster has not moved on without it
 * @param heapFull whether the node must take no more data
 * @param nodes how many nodes are up
 * @param idleAfter how long an unused world stays in memory
 * @param timeout how long an actor waits for another
 * @param jobs the threads for long jobs
 */
public record Host(
    Post post,
    Limits limits,
    Meters meters,
    String address,
    BooleanSupplier leased,
    BooleanSupplier heapFull,
    IntSupplier nodes,
    Duration idleAfter,
    Duration timeout,
    Executor jobs,
    Duration jobTimeout) {
  public Deadline deadline() {
    return Deadline.after(timeout);
  }
}
