package io.quadrat.cli;

import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.Stepper;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.Adaptive;
import io.quadrat.v1.Changes;
import io.quadrat.v1.ColliderRef;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Filter;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Pairs;
import io.quadrat.v1.Query;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Slide;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.Vector;
import io.quadrat.v1.World;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The demo's game: shapes that fly about, bounce off each other and slide along walls, through the
 * public API alone.
 */
final class Arena {
  static final int BODIES = 3000;
  private static final double[] SIZE = {1600, 1000};
  private static final int WALLS = 2;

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
    world.put(Shapes.collider("walls", walls()).setLayers(WALLS).setMask(0).build());
    stepper = world.stepper();
  }

  private static Shape walls() {
    double[] star =
        IntStream.range(0, 28)
            .mapToDouble(
                i ->
                    SIZE[i % 2] / 2
                        + (i % 4 < 2 ? 170 : 80)
                            * Math.sin(Math.PI * (Math.floorDiv(i, 2) / 7.0 + i % 2 / 2.0)))
            .toArray();
    return Shapes.compound(
        Shapes.polygon(star),
        Shapes.path(6, 200, 150, 200, 450, 420, 450, 420, 300),
        Shapes.path(6, 1150, 850, 1400, 850, 1400, 520, 1250, 400),
        Shapes.area(
            new double[] {250, 650, 480, 650, 480, 860, 250, 860},
            new double[] {280, 680, 450, 680, 450, 830, 280, 830}));
  }

  private static Shape shape(long id, double size) {
    return switch ((int) (id % 5)) {
      case 0 -> Shapes.box(0, 0, size * 1.3, size * 0.7, 0);
      case 1 -> Shapes.capsule(-size, 0, size, 0, size / 2);
      case 2 -> Shapes.polygon(-size, -size, size * 1.5, 0, -size, size);
      default -> Shapes.circle(0, 0, size);
    };
  }

  /** Runs one tick, and returns how many contacts began. */
  int step() {
    for (int i = 0; i < at.length; i++) {
      speed[i] =
          at[i] < 0 ? Math.abs(speed[i]) : at[i] > SIZE[i % 2] ? -Math.abs(speed[i]) : speed[i];
    }
    Moves.Builder moves = Shapes.moves(ids, at);
    ticks++;
    Arrays.stream(spin).forEach(rate -> moves.addRotations(rate * (double) ticks));
    StepRequest.Builder tick =
        StepRequest.newBuilder()
            .setChanges(Changes.newBuilder().setMove(moves))
            .setContacts(ContactOptions.newBuilder().setNormals(true));
    for (int id = 0; id < BODIES; id++) {
      Slide.Builder slide =
          Slide.newBuilder()
              .setCollider(ColliderRef.newBuilder().setId(id))
              .setMotion(Shapes.vector(speed[2 * id], speed[2 * id + 1], 0));
      tick.addQueries(
          Query.newBuilder().setSlide(slide).setFilter(Filter.newBuilder().setLayers(WALLS)));
    }
    StepResponse response = stepper.step(tick);
    for (int id = 0; id < BODIES; id++) {
      slide(2 * id, response.getResults(id).getMotion());
    }
    Pairs began = response.getBegan();
    for (int pair = 0; pair < began.getACount(); pair++) {
      bounce(
          2 * (int) began.getA(pair),
          2 * (int) began.getB(pair),
          began.getNormals(2 * pair),
          began.getNormals(2 * pair + 1));
    }
    return began.getACount();
  }

  /** One that a corner has stopped turns round. */
  private void slide(int body, Vector motion) {
    at[body] += motion.getX();
    at[body + 1] += motion.getY();
    if (Math.hypot(motion.getX(), motion.getY()) < Math.hypot(speed[body], speed[body + 1]) / 4) {
      speed[body] *= -1;
      speed[body + 1] *= -1;
    }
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
