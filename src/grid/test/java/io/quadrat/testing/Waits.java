package io.quadrat.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Tests wait for conditions, not for time. */
public final class Waits {
  private Waits() {}

  public static void await(String what, BooleanSupplier condition) {
    long giveUp = System.nanoTime() + Duration.ofSeconds(90).toNanos();
    while (!condition.getAsBoolean()) {
      assertThat(giveUp - System.nanoTime()).as("time left to wait until " + what).isPositive();
      LockSupport.parkNanos(20_000_000);
    }
  }
}
