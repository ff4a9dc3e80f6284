package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThatCode;

import io.quadrat.testing.Checks;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

/** How long a world of a million colliders stands still, beside the time to put them all again. */
class RecoveryRun {
  private interface Event {
    void happen() throws Exception;
  }

  @Test
  void aMillionCollidersComeThroughEachEvent() throws Exception {
    try (Rig rig = Rig.withDefaultSettings()) {
      rig.start(0, 1, 2);
      long start = System.nanoTime();
      try (Crowd crowd = new Crowd(rig, 1_000_000, 1000, 2)) {
        double load = (System.nanoTime() - start) / 1e9;
        System.out.printf(Locale.ROOT, "fault run: putting them takes %.1f s%n", load);
        Runnable paced =
            () -> {
              crowd.tick();
              LockSupport.parkNanos(50_000_000);
            };
        Checks.during(
            List.of(paced),
            () -> {
              measure("no fault", crowd, load, () -> {});
              measure("the oldest node is killed", crowd, load, () -> rig.kill(0));
              measure("a node joins", crowd, load, () -> rig.revive(0));
              measure("a node leaves", crowd, load, () -> rig.stop(1));
              measure("a node joins", crowd, load, () -> rig.revive(1));
              measure("a node freezes", crowd, load, () -> rig.signal("STOP", 0));
            });
      }
    }
  }

  private static void measure(String name, Crowd crowd, double load, Event event) {
    crowd.longestTick();
    assertThatCode(event::happen).doesNotThrowAnyException();
    crowd.awaitTicks(60);
    double stall = crowd.longestTick();
    System.out.printf(
        Locale.ROOT, "fault run: %s: %.1f s, %.2f times that%n", name, stall, stall / load);
  }
}
