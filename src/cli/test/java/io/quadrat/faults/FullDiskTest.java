package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.quadrat.cli.NodeProcess;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Tools;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Collider;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FullDiskTest {
  private static final int BATCH = 20_000;

  @TempDir Path folder;

  @Test
  void whileTheDatabaseCannotGrowSyncWritesFailAndNothingAcknowledgedIsLost() throws Exception {
    Tools.assume("prlimit", "--version");
    AtomicInteger acknowledged = new AtomicInteger();
    NodeProcess node = NodeProcess.alone(folder, "256m", "--set=warm-up=0");
    try (Quadrat quadrat = Quadrat.options().retryFor(Duration.ZERO).connect(node.address())) {
      WorldClient world = quadrat.create(Nodes.square().setName("w").setDepth(2));
      Runnable putBatch =
          () -> {
            world.put(batch(acknowledged.get()));
            acknowledged.incrementAndGet();
          };
      putBatch.run();
      limitFiles(node, "2000000");
      Checks.refused(
          Status.Code.UNAVAILABLE,
          "the database failed",
          () -> IntStream.range(0, 100).forEach(i -> putBatch.run()));
      assertThat(world.intersect(Shapes.point(0, 0))).containsExactly(0);
      limitFiles(node, "unlimited");
      Waits.await("writes work again", () -> Checks.succeeds(putBatch));
    } finally {
      node.kill();
    }
    try (EmbeddedNode next =
        EmbeddedNode.start(Map.of("data", folder.resolve("data").toString()))) {
      assertThat(next.client().world("w").describe().getColliderCount())
          .isEqualTo((long) BATCH * acknowledged.get());
    }
  }

  private static List<Collider> batch(int number) {
    return IntStream.range(0, BATCH)
        .mapToObj(
            i ->
                Shapes.collider((long) number * BATCH + i, Shapes.point(100.0 * i / BATCH, number))
                    .build())
        .toList();
  }

  /** The system then refuses to write any of the node's files past this size. */
  private void limitFiles(NodeProcess node, String bytes) throws Exception {
    Tools.run(folder, "prlimit", "--pid", "" + node.process().pid(), "--fsize=" + bytes + ":");
  }
}
