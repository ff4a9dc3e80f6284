package io.quadrat.cli;

import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.Stepper;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Slide;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.Walked;
import io.quadrat.v1.World;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The demo's 3-D level: hills, stairs and crates, and characters that walk among them. */
final class Yard {
  static final int WALKERS = 40;
  private static final int SIDE = 40;
  private static final double PACE = 0.12;
  private static final int LEVEL = 2;

  private final Random random = new Random(2);
  private final long[] ids = LongStream.range(0, WALKERS).toArray();
  private double[] at =
      IntStream.range(0, 3 * WALKERS)
          .mapToDouble(i -> i % 3 == 1 ? 7 : random.nextDouble(3, SIDE - 3))
          .toArray();
  private final double[] headings = random.doubles(WALKERS, 0, 2 * Math.PI).toArray();
  private final Stepper stepper;

  Yard(Quadrat quadrat) {
    WorldClient world =
        quadrat.create(
            World.newBuilder()
                .setName("yard")
                .setDimensions(3)
                .setUpAxis(UpAxis.UP_AXIS_Y)
                .setBounds(Shapes.bounds(0, 0, SIDE, SIDE))
                .setDurability(Durability.DURABILITY_RELAXED));
    List<Collider> all = new ArrayList<>();
    level()
        .forEach(
            (key, shape) ->
                all.add(Shapes.collider(key, shape).setLayers(LEVEL).setMask(0).build()));
    Arrays.stream(ids)
        .forEach(
            id ->
                all.add(
                    Shapes.collider(
                            id,
                            Shapes.capsule(
                                Shapes.vector(0, -0.5, 0), Shapes.vector(0, 0.5, 0), 0.4))
                        .build()));
    world.put(all);
    stepper = world.stepper();
  }

  /** Runs one tick, and returns how many are on the ground. One that is held up turns away. */
  int step() {
    double[] motions = new double[at.length];
    for (int id = 0; id < WALKERS; id++) {
      motions[3 * id] = PACE * Math.cos(headings[id]);
      motions[3 * id + 1] = -0.3;
      motions[3 * id + 2] = PACE * Math.sin(headings[id]);
    }
    Slide.Builder settings = Slide.newBuilder().setUp(Shapes.vector(0, 1, 0)).setStepHeight(0.4);
    Walked walked =
        stepper
            .step(
                StepRequest.newBuilder()
                    .addWalks(Shapes.walks(ids, at, motions).setSettings(settings)))
            .getWalked(0);
    double[] to = Shapes.ends(walked);
    for (int id = 0; id < WALKERS; id++) {
      headings[id] +=
          Math.hypot(to[3 * id] - at[3 * id], to[3 * id + 2] - at[3 * id + 2]) < PACE / 3
              ? random.nextDouble(1, 5)
              : random.nextDouble(-0.05, 0.05);
    }
    at = to;
    return Collections.frequency(walked.getGroundedList(), true);
  }

  private static Map<String, Shape> level() {
    Map<String, Shape> level = new LinkedHashMap<>();
    level.put("hills", Terrain.of(SIDE, SIDE, (x, z) -> 0.8 * Math.sin(x / 4) * Math.cos(z / 5)));
    double half = SIDE / 2.0;
    level.put(
        "fence",
        Shapes.compound(
            IntStream.range(0, 4)
                .mapToObj(
                    side ->
                        Shapes.cuboid(
                            Shapes.vector(
                                side < 2 ? half : side % 2 * SIDE,
                                0.5,
                                side < 2 ? side * SIDE : half),
                            Shapes.vector(side < 2 ? half : 0.2, 1.5, side < 2 ? 0.2 : half)))
                .toArray(Shape[]::new)));
    level.put(
        "stairs",
        Shapes.compound(
            IntStream.range(0, 12)
                .mapToObj(
                    step ->
                        Shapes.cuboid(
                            Shapes.vector(half, 0.3 * step - 1, half),
                            Shapes.vector(9 - 0.65 * step, 0.15, 9 - 0.65 * step)))
                .toArray(Shape[]::new)));
    level.put(
        "crate",
        Shapes.cuboid(
            Shapes.vector(6, 1, 7),
            Shapes.vector(1.5, 1.5, 1.5),
            Shapes.rotation(Shapes.vector(0, 1, 0), 0.6)));
    level.put(
        "rock", Shapes.hull(31, -1, 30, 37, -1, 31, 36, -1, 37, 30, -1, 35, 33, 3, 33, 35, 2, 34));
    return level;
  }
}
