package io.quadrat.cli;

import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.Stepper;
import io.quadrat.client.WorldClient;
import io.quadrat.grid.core.Deadline;
import io.quadrat.v1.Adaptive;
import io.quadrat.v1.Changes;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Pairs;
import io.quadrat.v1.Shape;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.World;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The demo's game: shapes that fly about and bounce off each other, through the public API alone.
 */
final class Arena {
  static final int BODIES = 3000;
  private static final double[] SIZE = {1600, 1000};
  private static final Duration TICK = Duration.ofMillis(50);

  private final Random random = new Random(1);
  private final long[] ids = LongStream.range(0, BODIES).toArray();
  private final double[] at =
      IntStream.range(0, 2 * BODIES).mapToDouble(i -> random.nextDouble(SIZE[i % 2])).toArray();
  private final double[] speed = random.doubles(2 * BODIES, -1.5, 1.5).toArray();
  private final double[] spin = random.doubles(BODIES, -0.06, 0.06).toArray();
  private final Stepper stepper;
  private long ticks;

  Arena(Quadrat quadrat) {
    WorldClient world =
        quadrat.create(
            World.newBuilder()
                .setName("arena")
                .setBounds(Shapes.bounds(0, 0, SIZE[0], SIZE[1]))
                .setDurability(Durability.DURABILITY_RELAXED)
                .setAdaptive(Adaptive.newBuilder().setCapacity(300)));
    world.put(
        Arrays.stream(ids)
            .mapToObj(id -> Shapes.collider(id, shape(id, random.nextDouble(2.5, 5.5))).build())
            .toList());
    stepper = world.stepper();
  }

  private static Shape shape(long id, double size) {
    return switch ((int) (id % 5)) {
      case 0 -> Shapes.box(0, 0, size * 1.3, size * 0.7, 0);
      case 1 -> Shapes.capsule(-size, 0, size, 0, size / 2);
      case 2 -> Shapes.polygon(-size, -size, size * 1.5, 0, -size, size);
      default -> Shapes.circle(0, 0, size);
    };
  }

  void play(Duration time) throws InterruptedException {
    for (Deadline end = Deadline.after(time); !end.hasPassed(); ) {
      Deadline next = Deadline.after(TICK);
      step();
      TimeUnit.NANOSECONDS.sleep(next.left().toNanos());
    }
  }

  /** Runs one tick, and returns how many contacts began. */
  int step() {
    for (int i = 0; i < at.length; i++) {
      speed[i] =
          at[i] < 0 ? Math.abs(speed[i]) : at[i] > SIZE[i % 2] ? -Math.abs(speed[i]) : speed[i];
      at[i] += speed[i];
    }
    Moves.Builder moves = Shapes.moves(ids, at);
    ticks++;
    Arrays.stream(spin).forEach(rate -> moves.addRotations(rate * (double) ticks));
    Pairs began =
        stepper
            .step(
                StepRequest.newBuilder()
                    .setChanges(Changes.newBuilder().setMove(moves))
                    .setContacts(ContactOptions.newBuilder().setNormals(true)))
            .getBegan();
    for (int pair = 0; pair < began.getACount(); pair++) {
      bounce(
          2 * (int) began.getA(pair),
          2 * (int) began.getB(pair),
          began.getNormals(2 * pair),
          began.getNormals(2 * pair + 1));
    }
    return began.getACount();
  }

  /** Equal masses swap their speeds along the normal. A user may have put other shapes in. */
  private void bounce(int a, int b, double nx, double ny) {
    if (Math.min(a, b) >= 0 && Math.max(a, b) < speed.length) {
      double closing = Math.min(0, (speed[a] - speed[b]) * nx + (speed[a + 1] - speed[b + 1]) * ny);
      speed[a] -= closing * nx;
      speed[a + 1] -= closing * ny;
      speed[b] += closing * nx;
      speed[b + 1] += closing * ny;
    }
  }
}
