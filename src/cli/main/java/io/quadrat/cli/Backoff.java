package io.quadrat.cli;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;

/** The growing waits between the attempts at one thing. */
final class Backoff {
  private static final long FIRST_MILLIS = 250;
  private static final long LONGEST_MILLIS = 60_000;

  private final PrintWriter log;
  private long millis = FIRST_MILLIS;

  Backoff(PrintWriter log) {
    this.log = log;
  }

  /** Says what went wrong, and waits. */
  void after(String problem, Duration atLeast) throws InterruptedException {
    // Chance keeps senders that failed together from coming back together.
    long wait =
        Math.max(atLeast.toMillis(), millis + ThreadLocalRandom.current().nextLong(millis / 5));
    millis = Math.min(LONGEST_MILLIS, 2 * millis);
    log.printf(
        Locale.ROOT, "quadrat: %s; trying again in %.1f s%n", Printer.safe(problem), wait / 1e3);
    log.flush();
    Thread.sleep(wait);
  }
}
