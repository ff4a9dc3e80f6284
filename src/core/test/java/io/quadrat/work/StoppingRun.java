package io.quadrat.work;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Maps;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/**
 * Every question about every pair of shapes of 100,000 vertices, with the longest stretch that no
 * deadline could have stopped. Its name keeps it out of {@code mvn verify}.
 */
class StoppingRun {
  private static final Duration PATIENCE = Duration.ofMillis(Integer.getInteger("patience", 1000));
  private static final ThreadMXBean CLOCK = ManagementFactory.getThreadMXBean();

  @Test
  void eachStopsWithinATenthOfASecond() {
    Map<String, Long> longest = new TreeMap<>();
    new LargeShapes(100_000)
        .cases()
        .filter(each -> each.name().matches(System.getProperty("only", ".*")))
        .forEach(each -> longest.put(each.name(), longestStretchMillis(each)));
    System.out.println(
        "stopping run: "
            + longest.size()
            + " cases, none unstoppable for over "
            + Collections.max(longest.values())
            + " ms");
    assertThat(Maps.filterValues(longest, millis -> millis > 100)).isEmpty();
  }

  /** In processor time, which leaves out the pauses of a busy machine. */
  private static long longestStretchMillis(LargeShapes.Case each) {
    long start = CLOCK.getCurrentThreadCpuTime();
    long[] last = {start};
    long[] lastRead = {0};
    long[] longest = {0};
    Runnable read =
        () -> {
          long now = CLOCK.getCurrentThreadCpuTime();
          longest[0] = Math.max(longest[0], now - last[0]);
          last[0] = now;
        };
    String outcome = "answered";
    try {
      Deadline.after(PATIENCE)
          .run(
              each.work(),
              nanos -> {
                if (nanos - lastRead[0] > 1_000_000) {
                  lastRead[0] = nanos;
                  read.run();
                }
              });
    } catch (Deadline.Passed stopped) {
      outcome = "stopped";
    }
    read.run();
    if (last[0] - start > 300_000_000) {
      System.out.println(
          "stopping run: "
              + each
              + ": "
              + outcome
              + " after "
              + (last[0] - start) / 1_000_000
              + " ms");
    }
    return longest[0] / 1_000_000;
  }
}
