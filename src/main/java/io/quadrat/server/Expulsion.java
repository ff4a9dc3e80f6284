package io.quadrat.server;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.Done;
import akka.actor.CoordinatedShutdown;
import akka.actor.typed.ActorSystem;
import io.quadrat.grid.core.Futures;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;

/**
 * Makes sure that a node that is cut off ends, so that it can be restarted. The split brain
 * resolver usually sees to that, but it can fail to decide, and a shutdown can hang on the lost
 * cluster.
 */
final class Expulsion {
  /** Well past the time that the resolver takes on the side that survives. */
  private static final int SECONDS_WITHOUT_LEASE = 35;

  private static final long SECONDS_TO_STOP = 15;

  private Expulsion() {}

  /** Runs giveUp if the node has been thrown out and has still not stopped. */
  static void watch(ActorSystem<?> system, BooleanSupplier leased, Runnable giveUp) {
    CoordinatedShutdown shutdown = CoordinatedShutdown.get(system);
    AtomicBoolean joined = new AtomicBoolean();
    AtomicInteger missed = new AtomicInteger();
    Duration second = Duration.ofSeconds(1);
    system
        .scheduler()
        .scheduleWithFixedDelay(
            second,
            second,
            () -> {
              if (leased.getAsBoolean()) {
                joined.set(true);
                missed.set(0);
              } else if (joined.get() && missed.incrementAndGet() == SECONDS_WITHOUT_LEASE) {
                Futures.always(
                    shutdown.runAll(CoordinatedShutdown.clusterDowningReason()), () -> {});
              }
            },
            system.executionContext());
    shutdown.addTask(
        CoordinatedShutdown.PhaseBeforeServiceUnbind(),
        "expulsion",
        () -> {
          if (shutdown
              .getShutdownReason()
              .filter(CoordinatedShutdown.clusterDowningReason()::equals)
              .isPresent()) {
            CompletableFuture.delayedExecutor(SECONDS_TO_STOP, TimeUnit.SECONDS).execute(giveUp);
          }
          return completedFuture(Done.done());
        });
  }
}
