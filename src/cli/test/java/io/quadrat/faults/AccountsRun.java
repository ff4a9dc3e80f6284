package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.cli.NodeProcess;
import io.quadrat.testing.Metrics;
import io.quadrat.testing.Waits;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Holds what a node charges for each kind of thing to its live heap, on less than {@link
 * OverloadRun} takes.
 */
class AccountsRun {
  /** Far more than a node's own heap varies by. */
  private static final int BYTES = 16_000_000;

  private static NodeProcess node;

  /** Taken while the charge stands still. */
  record Reading(long heap, double charged) {
    static Reading of(NodeProcess node) throws IOException {
      double before = AccountsRun.charged(node.address());
      Reading now = new Reading(liveBytes(node), AccountsRun.charged(node.address()));
      return Math.abs(now.charged - before) <= now.charged / 50 + 100_000 ? now : of(node);
    }
  }

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    node = NodeProcess.alone(folder, "512m", "--set=warm-up=0");
  }

  @AfterAll
  static void stop() {
    node.kill();
  }

  static List<Hoarder.Kind> kinds() {
    return Hoarder.chosen();
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void theChargeIsWithinAFactorOfOneAndAHalfOfTheHeap(Hoarder.Kind kind) throws Exception {
    try (Hoarder hoarder = new Hoarder(node.address())) {
      Runnable more = kind.start().apply(hoarder);
      more.run();
      Reading start = Reading.of(node);
      Reading end = start;
      // A world that gets more registries is charged twice, then not at all until its next call.
      while (end.charged < start.charged + BYTES) {
        do {
          more.run();
        } while (charged(node.address()) < start.charged + BYTES);
        end = Reading.of(node);
      }
      double ratio = (double) (end.heap - start.heap) / (end.charged - start.charged);
      assertThat(ratio)
          .as("live heap for each byte charged, from %s to %s", start, end)
          .isBetween(1 / 1.5, 1.5);
    }
    Waits.await(
        "all is freed", () -> Metrics.sum(node.address(), "quadrat_world_memory_bytes") == 0);
  }

  /**
   * Once it has settled. A collection is skipped while a thread is in the native code of the
   * database, as when the last kind's pages are being deleted.
   */
  static long liveBytes(NodeProcess node) throws IOException {
    long before = node.liveBytes();
    long now = node.liveBytes();
    for (int tries = 0; tries < 20 && Math.abs(now - before) > now / 200; tries++) {
      before = now;
      now = node.liveBytes();
    }
    return Math.min(before, now);
  }

  /** Without what the node has only measured. */
  static double charged(String address) {
    return Metrics.sum(address, "quadrat_memory_bytes")
        - Metrics.sum(address, "quadrat_memory_bytes{kind=\"other\"");
  }
}
