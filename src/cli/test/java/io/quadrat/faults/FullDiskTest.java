package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ObjectArrays;
import com.google.protobuf.Struct;
import io.grpc.Status;
import io.quadrat.cli.Main;
import io.quadrat.cli.NodeProcess;
import io.quadrat.cli.Ports;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Tools;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Collider;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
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

  @Test
  void aWorldCanBeDeletedFromAFullDiskWhichThenHasRoomAgain() throws Exception {
    Path disk = Files.createDirectory(folder.resolve("disk"));
    // The small disk is seen only by the node, and goes with it.
    String[] onSmallDisk = {
      "unshare",
      "-rm",
      "sh",
      "-c",
      "mount -t tmpfs -o size=48m none \"$0\" && exec \"$@\"",
      disk.toString()
    };
    Tools.assume(ObjectArrays.concat(onSmallDisk, "true"));
    int port = Ports.free();
    List<String> command = new ArrayList<>(List.of(onSmallDisk));
    command.addAll(
        List.of(
            ProcessHandle.current().info().command().orElseThrow(),
            "-Xmx512m",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            Main.class.getName(),
            "serve",
            "--port=" + port,
            "--data=" + disk,
            "--set=warm-up=0"));
    Process node =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("log").toFile())
            .start();
    try (Quadrat quadrat = Quadrat.options().retryFor(Duration.ZERO).connect("127.0.0.1:" + port)) {
      Waits.await(
          "it has started",
          () -> Checks.succeeds(() -> quadrat.create(Nodes.square().setName("kept"))));
      WorldClient kept = quadrat.world("kept");
      kept.put(described(0, 15_000));
      WorldClient large = quadrat.create(Nodes.square().setName("large").setDepth(2));
      AtomicInteger next = new AtomicInteger();
      for (int size : new int[] {1000, 1}) {
        WorldClient filled = size == 1 ? kept : large;
        Checks.refused(
            Status.Code.UNAVAILABLE,
            "the database failed",
            () ->
                IntStream.range(0, 10_000)
                    .forEach(batch -> filled.put(described(next.getAndAdd(size), size))));
      }

      large.delete();

      Waits.await("writes work again", () -> Checks.succeeds(() -> kept.put(described(0, 3000))));
      assertThat(quadrat.worlds()).hasSize(1);
    } finally {
      node.destroyForcibly().waitFor();
    }
  }

  private static List<Collider> described(int first, int count) {
    Struct text = Shapes.properties(Map.of("text", "x".repeat(500)));
    return IntStream.range(first, first + count)
        .mapToObj(id -> Shapes.collider(id, Shapes.point(1, 1)).setProperties(text).build())
        .toList();
  }
}
