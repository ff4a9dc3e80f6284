package io.quadrat.server;

import static org.assertj.core.api.Assertions.assertThat;

import akka.Done;
import akka.actor.CoordinatedShutdown;
import akka.actor.testkit.typed.javadsl.ActorTestKit;
import io.quadrat.testing.Waits;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ExpulsionTest {
  @Test
  void aNodeThatLosesItsLeaseIsGivenUpEvenIfItsShutdownHangs() {
    ActorTestKit kit = ActorTestKit.create();
    CoordinatedShutdown shutdown = CoordinatedShutdown.get(kit.system());
    CompletableFuture<Done> hang = new CompletableFuture<>();
    shutdown.addTask(CoordinatedShutdown.PhaseServiceStop(), "hang", () -> hang);
    AtomicInteger checks = new AtomicInteger();
    AtomicInteger checksAtTheEnd = new AtomicInteger();
    try {
      // It is slow to join, holds its lease once, and never again.
      new Expulsion(Duration.ofMillis(350), Duration.ofMillis(10))
          .watch(
              kit.system(),
              () -> checks.incrementAndGet() == 50,
              () -> checksAtTheEnd.set(checks.get()));
      Waits.await("it is given up", () -> checksAtTheEnd.get() > 0);
      assertThat(checksAtTheEnd.get()).isGreaterThanOrEqualTo(50 + 35);
      assertThat(Expulsion.hasHappened(shutdown)).isTrue();
    } finally {
      hang.complete(Done.done());
      kit.shutdownTestKit();
    }
  }
}
