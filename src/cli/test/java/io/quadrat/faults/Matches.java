package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.Stepper;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Filter;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.Walks;
import io.quadrat.v1.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Copies of one level, stepped together. Each tick puts a collider and removes an old one, so its
 * query shows any tick that was lost. A match in memory is whole, or gone and then begun again. A
 * player walks at each of two walls in turn, and must stop there.
 */
final class Matches implements AutoCloseable {
  private static final int WALLS = 60;
  private static final int TRAIL = 20;
  private static final long PLAYER = 1L << 40;
  private static final int WALL_LAYER = 2;

  private final Quadrat quadrat;
  private final List<Match> matches = new ArrayList<>();
  private final CompletableFuture<Void> thread;
  private final AtomicInteger ticks = new AtomicInteger();
  private final AtomicInteger lost = new AtomicInteger();
  private volatile boolean stopped;

  private final class Match {
    final World.Builder world;
    Stepper stepper;
    long tick;

    Match(World.Builder world) {
      this.world = world;
      begin();
    }

    void begin() {
      stepper = quadrat.copy("level", world).stepper();
      tick = WALLS;
    }

    StepRequest.Builder next() {
      Changes.Builder changes =
          Changes.newBuilder()
              .addPut(Shapes.collider(tick, Shapes.point(tick * 7.0 % 100, tick * 13.0 % 100)));
      if (tick - TRAIL >= WALLS) {
        changes.addRemove(tick - TRAIL);
      }
      return StepRequest.newBuilder()
          .setChanges(changes.addRemove(0).addRemove(1))
          .addWalks(
              Walks.newBuilder()
                  .addIds(PLAYER)
                  .addFrom(50)
                  .addFrom(10)
                  .addMotions(tick % 2 == 0 ? 30 : -30)
                  .addMotions(0)
                  .setFilter(Filter.newBuilder().setLayers(WALL_LAYER)))
          .addQueries(Shapes.intersect(Workload.ALL).setFilter(Filter.newBuilder().setLayers(1)))
          .addQueries(Shapes.intersect(Shapes.point(wall(), 10)));
    }

    /** Where the centre of the player is when it touches the wall that it walks to. */
    double wall() {
      return tick % 2 == 0 ? 59 : 41;
    }

    void check(Supplier<StepResponse> reply) {
      try {
        assertThat(reply.get().getResults(0).getIdsList())
            .as(world.getName())
            .isEqualTo(
                LongStream.rangeClosed(2, tick)
                    .filter(id -> id < WALLS || id > tick - TRAIL)
                    .boxed()
                    .toList());
        assertThat(reply.get().getWalked(0).getTo(0)).isCloseTo(wall(), within(0.1));
        assertThat(reply.get().getResults(1).getIdsList()).contains(PLAYER);
        tick++;
      } catch (StatusRuntimeException e) {
        assertThat(e.getStatus().getCode()).as(e.getMessage()).isEqualTo(Status.Code.NOT_FOUND);
        assertThat(world.getDurability()).isEqualTo(Durability.DURABILITY_MEMORY);
        lost.incrementAndGet();
        stepper.close();
        begin();
      }
    }
  }

  Matches(Rig rig) {
    quadrat = Quadrat.options().retryFor(Duration.ofMinutes(2)).connect(rig.addresses());
    quadrat
        .create(Nodes.square().setName("level"))
        .put(Nodes.points(new Random(2).doubles(2 * WALLS, 0, 100).toArray()));
    quadrat
        .world("level")
        .put(
            List.of(
                Shapes.collider(PLAYER, Shapes.circle(50, 10, 1)).setLayers(4).build(),
                Shapes.collider(PLAYER + 1, Shapes.rect(39, 0, 40, 20))
                    .setLayers(WALL_LAYER)
                    .build(),
                Shapes.collider(PLAYER + 2, Shapes.rect(60, 0, 61, 20))
                    .setLayers(WALL_LAYER)
                    .build()));
    for (int i = 0; i < 8; i++) {
      matches.add(
          new Match(
              Nodes.square()
                  .setName("match-" + i)
                  .setDepth(i % 4 == 0 ? 2 : 0)
                  .setDurability(
                      i < 6 ? Durability.DURABILITY_MEMORY : Durability.DURABILITY_SYNC)));
    }
    thread = CompletableFuture.runAsync(this::run, task -> new Thread(task).start());
  }

  /** How many matches have been found gone, once all have been stepped again. */
  int lost() {
    int target = ticks.get() + 2;
    Waits.await("the matches tick", () -> ticks.get() >= target || thread.isDone());
    return lost.get();
  }

  private void run() {
    while (!stopped) {
      List<Supplier<StepResponse>> replies =
          Stepper.stepAll(
              matches.stream().map(match -> match.stepper).toList(),
              matches.stream().map(Match::next).toList());
      IntStream.range(0, matches.size()).forEach(i -> matches.get(i).check(replies.get(i)));
      ticks.incrementAndGet();
      LockSupport.parkNanos(100_000_000);
    }
  }

  @Override
  public void close() {
    stopped = true;
    thread.join();
    quadrat.close();
    System.out.printf(
        "fault run: the matches were whole in %s ticks, and gone %s times%n", ticks, lost);
  }
}
