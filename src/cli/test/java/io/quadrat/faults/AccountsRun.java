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

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    node = NodeProcess.alone(folder, "512m", "--set=warm-up=0");
  }

  @AfterAll
  static void stop() {
    node.kill();
  }

  static List<Hoarder.Kind> kinds() {
    return Hoarder.KINDS;
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void theChargeIsWithinAFactorOfOneAndAHalfOfTheHeap(Hoarder.Kind kind) throws Exception {
    try (Hoarder hoarder = new Hoarder(node.address())) {
      Runnable more = kind.start().apply(hoarder);
      more.run();
      long heap = liveBytes(node);
      double before = charged(node.address());
      while (charged(node.address()) < before + BYTES) {
        more.run();
      }
      double ratio = (double) (liveBytes(node) - heap) / (charged(node.address()) - before);
      assertThat(ratio).as("live heap for each byte charged").isBetween(1 / 1.5, 1.5);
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
