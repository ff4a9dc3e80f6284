package io.quadrat.grid.node;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.actor.Host;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.store.Store;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/**
 * Has the first node drop the events that feeds may not keep, and each node measure the readers'
 * lag. For one thread at a time.
 */
public final class FeedKeeper {
  public static final Duration TICK = Duration.ofSeconds(1);

  private final Host host;
  private final Store store;
  private final Members members;
  private CompletableFuture<Ack> trimming = completedFuture(Ack.DONE);
  private CompletableFuture<Ack> measuring = trimming;

  public FeedKeeper(Host host, Store store, Members members) {
    this.host = host;
    this.store = store;
    this.members = members;
  }

  public void tick() {
    if (!host.leased().getAsBoolean()) {
      return;
    }
    if (measuring.isDone()) {
      measuring = store.feeds().measureLags();
    }
    if (trimming.isDone() && members.voters().indexOf(members.self()) == 0) {
      trimming = store.feeds().trim(host.limits().feedBytes());
    }
  }
}
