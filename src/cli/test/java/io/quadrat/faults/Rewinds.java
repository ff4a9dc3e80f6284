package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * A world with history whose points all go along x by one unit a tick. Whatever the faults, a
 * question about the past gets the truth or OUT_OF_RANGE.
 */
final class Rewinds implements AutoCloseable {
  private static final int POINTS = 50;
  private static final int HISTORY = 20;
  private static final int LAP = 90;

  private final Quadrat quadrat;
  private final WorldClient world;
  private final Random random = new Random(5);
  private final CompletableFuture<Void> thread;
  private volatile boolean stopped;
  private int answered;
  private int lost;

  Rewinds(Rig rig) {
    quadrat = Quadrat.options().retryFor(Duration.ofMinutes(2)).connect(rig.addresses());
    world = quadrat.create(Nodes.square().setName("past").setDepth(3).setHistory(HISTORY));
    world.put(Nodes.points(places(0)));
    thread = CompletableFuture.runAsync(this::run, task -> new Thread(task).start());
  }

  private void run() {
    for (int tick = 0; !stopped; tick++) {
      world.write(
          Changes.newBuilder()
              .setTime(tick)
              .setMove(Shapes.moves(LongStream.range(0, POINTS).toArray(), places(tick))));
      ask(Math.max(0, tick - random.nextDouble(HISTORY)));
      LockSupport.parkNanos(100_000_000);
    }
  }

  private void ask(double time) {
    double x = time % LAP <= LAP - 1 ? time % LAP : (LAP - time % LAP) * (LAP - 1);
    try {
      assertThat(
              world
                  .query(Shapes.intersect(Shapes.rect(x - 1e-6, 0, x + 1e-6, 100)).setAt(time))
                  .getIdsList())
          .as("the points at %s", time)
          .hasSize(POINTS);
      answered++;
    } catch (StatusRuntimeException e) {
      assertThat(e.getStatus().getCode()).isEqualTo(Status.Code.OUT_OF_RANGE);
      lost++;
    }
  }

  private static double[] places(int tick) {
    return IntStream.range(0, 2 * POINTS).mapToDouble(i -> i % 2 == 0 ? tick % LAP : i).toArray();
  }

  @Override
  public void close() {
    stopped = true;
    thread.join();
    quadrat.close();
    assertThat(answered).isPositive();
    System.out.printf("fault run: %d rewinds were right, and %d out of range%n", answered, lost);
  }
}
