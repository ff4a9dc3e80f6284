package io.quadrat.grid.node;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.cluster.Member;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.store.Store;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Starts the actors of the worlds that end when idle, which then count their own time. Nothing else
 * would start one whose node has stopped. Only the first node does it. For one thread at a time.
 */
public final class IdleWorlds {
  public static final Duration TICK = Duration.ofSeconds(1);

  /** A change in the members starts a round sooner. */
  private static final Duration ROUND = Duration.ofSeconds(30);

  private static final int PAGE = 200;

  private final Host host;
  private final Store store;
  private final Members members;
  private List<Member> voters = List.of();
  private Deadline next = Deadline.after(Duration.ZERO);
  private CompletableFuture<Ack> running = completedFuture(Ack.DONE);

  public IdleWorlds(Host host, Store store, Members members) {
    this.host = host;
    this.store = store;
    this.members = members;
  }

  public void tick() {
    List<Member> now = members.voters();
    boolean due = next.hasPassed() || !now.equals(voters) || running.isCompletedExceptionally();
    if (due
        && running.isDone()
        && host.leased().getAsBoolean()
        && now.indexOf(members.self()) == 0
        && store.isUp()) {
      voters = now;
      next = Deadline.after(ROUND);
      running = wakeFrom("");
    }
  }

  private CompletableFuture<Ack> wakeFrom(String after) {
    return store
        .worlds("", after, PAGE)
        .thenCompose(
            page ->
                Futures.all(
                        page.worlds().stream()
                            .filter(world -> world.keeping().idleSeconds() > 0)
                            .map(world -> host.isInUse(world.name(), 0))
                            .toList())
                    .thenCompose(
                        woken ->
                            page.last().isEmpty()
                                ? completedFuture(Ack.DONE)
                                : wakeFrom(page.last())));
  }
}
