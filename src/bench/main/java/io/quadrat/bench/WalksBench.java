package io.quadrat.bench;

import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.Stepper;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Query;
import io.quadrat.v1.Slide;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.Vector;
import io.quadrat.v1.Walked;
import io.quadrat.v1.Walks;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A step of walks on a mesh, beside a step of slides and then one that moves by their answers. */
final class WalksBench {
  private static final int ROW = 100;
  private static final Slide ON_FOOT =
      Slide.newBuilder().setUp(Shapes.vector(0, 0, 1)).setStepHeight(0.3).setSnap(0.3).build();

  private final List<Collider> colliders = new ArrayList<>();
  private final Walks.Builder walks = Walks.newBuilder().setSettings(ON_FOOT);
  private final StepRequest.Builder slides = StepRequest.newBuilder();
  private Walked walked = Walked.getDefaultInstance();
  private Moves slid = Moves.getDefaultInstance();

  /** They stand too far apart to meet, so that both sides must give the same places. */
  private WalksBench() {
    for (int id = 0; id < ROW * ROW; id++) {
      double x = 20 + 2.6 * (id % ROW);
      double y = 20 + 2.6 * Math.floorDiv(id, ROW);
      double z = SolidsBench.height(x, y) + 0.94;
      Vector motion = Shapes.vector(0.1 * Math.cos(id), 0.1 * Math.sin(id), -0.05);
      Collider body =
          Shapes.collider(
                  id,
                  Shapes.capsule(Shapes.vector(x, y, z - 0.5), Shapes.vector(x, y, z + 0.5), 0.4))
              .build();
      colliders.add(body);
      walks
          .addIds(id)
          .addAllFrom(List.of(x, y, z))
          .addAllMotions(List.of(motion.getX(), motion.getY(), motion.getZ()));
      Query.Builder slide = slides.addQueriesBuilder();
      slide.getSlideBuilder().mergeFrom(ON_FOOT).setShape(body.getShape()).setMotion(motion);
      slide.getFilterBuilder().addExcludeIds(id);
    }
    colliders.add(Shapes.collider(-1, SolidsBench.terrain((int) SolidsBench.SIDE)).build());
  }

  static void run(Bench bench, Quadrat quadrat) {
    new WalksBench().contest(bench, quadrat);
  }

  private void contest(Bench bench, Quadrat quadrat) {
    StepRequest.Builder tick = StepRequest.newBuilder().addWalks(walks);
    try (Stepper walking = world(quadrat, "walking").stepper();
        Stepper sliding = world(quadrat, "sliding").stepper()) {
      Contest.run(
          bench,
          "10,000 capsules walk on a mesh",
          () -> walked = walking.step(tick).getWalked(0),
          "slides, then a move",
          () -> slideAndMove(sliding));
    }
    Contest.check(
        !walked.getGroundedList().contains(false)
            && IntStream.range(0, walks.getFromCount())
                .allMatch(i -> Math.abs(walked.getTo(i) - slid.getXy(i)) < 1e-6),
        "where the walks end");
  }

  private void slideAndMove(Stepper stepper) {
    Moves.Builder moves = Moves.newBuilder().addAllIds(walks.getIdsList());
    for (var result : stepper.step(slides).getResultsList()) {
      Vector by = result.getMotion();
      for (double along : new double[] {by.getX(), by.getY(), by.getZ()}) {
        moves.addXy(walks.getFrom(moves.getXyCount()) + along);
      }
    }
    slid = moves.build();
    StepRequest.Builder move = StepRequest.newBuilder();
    move.getChangesBuilder().setMove(slid);
    stepper.step(move);
  }

  private WorldClient world(Quadrat quadrat, String name) {
    WorldClient world = quadrat.create(Herd.square(name, SolidsBench.SIDE).setDimensions(3));
    world.put(colliders);
    return world;
  }
}
