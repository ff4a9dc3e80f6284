package io.quadrat.server;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.Done;
import akka.actor.CoordinatedShutdown;
import akka.actor.typed.ActorSystem;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;

/**
 * Makes sure that a node that is cut off ends, so that it can be restarted. It usually learns of
 * its expulsion from the database, but it may not reach that either, and a shutdown can hang on the
 * lost cluster.
 *
 * @param withoutLease how long a member may go without its lease
 * @param toStop how long its shutdown may then take
 */
record Expulsion(Duration withoutLease, Duration toStop) {
  /** Well past the time that the others take to expel it. */
  static final Expulsion USUAL = new Expulsion(Duration.ofSeconds(35), Duration.ofSeconds(15));

  /** Counted and not timed, so that a node that was only paused gets its chance. */
  private static final int CHECKS = 35;

  static boolean hasHappened(CoordinatedShutdown shutdown) {
    return shutdown
        .getShutdownReason()
        .filter(CoordinatedShutdown.clusterDowningReason()::equals)
        .isPresent();
  }

  static Refusal refusal() {
    return Refusal.unavailable(
        "this node was cut off from its cluster and has stopped; start it again to rejoin");
  }

  /** Runs giveUp if the node has been thrown out and has still not stopped. */
  void watch(ActorSystem<?> system, BooleanSupplier leased, Runnable giveUp) {
    CoordinatedShutdown shutdown = CoordinatedShutdown.get(system);
    AtomicBoolean joined = new AtomicBoolean();
    AtomicInteger missed = new AtomicInteger();
    Runnable check =
        () -> {
          if (leased.getAsBoolean()) {
            joined.set(true);
            missed.set(0);
          } else if (joined.get() && missed.incrementAndGet() == CHECKS) {
            Futures.always(shutdown.runAll(CoordinatedShutdown.clusterDowningReason()), () -> {});
          }
        };
    Duration pause = withoutLease.dividedBy(CHECKS);
    system.scheduler().scheduleWithFixedDelay(pause, pause, check, system.executionContext());
    shutdown.addTask(
        CoordinatedShutdown.PhaseBeforeServiceUnbind(),
        "expulsion",
        () -> {
          if (hasHappened(shutdown)) {
            CompletableFuture.delayedExecutor(toStop.toMillis(), TimeUnit.MILLISECONDS)
                .execute(giveUp);
          }
          return completedFuture(Done.done());
        });
  }
}
