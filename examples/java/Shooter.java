import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.Stepper;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.Changes;
import io.quadrat.v1.ColliderRef;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Slide;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.Vector;
import io.quadrat.v1.World;

/** An authoritative tick. Run: java -cp target/quadrat.jar examples/java/Shooter.java */
final class Shooter {
  private static final long WALL = 1;
  private static final long RUNNER = 2;
  private static final long BULLET = 3;

  public static void main(String[] args) {
    try (Quadrat quadrat = Quadrat.connect(args.length > 0 ? args[0] : "127.0.0.1:7420")) {
      WorldClient world =
          quadrat.create(
              World.newBuilder()
                  .setName("shooter")
                  .setBounds(Shapes.bounds(0, 0, 100, 100))
                  .setHistory(30)
                  .setDurability(Durability.DURABILITY_RELAXED));
      double[] xy = {40, 10, 5, 90};
      world.write(
          Changes.newBuilder()
              .setTime(0)
              .addPut(Shapes.collider(WALL, Shapes.path(0.1, 50, 0, 50, 100)))
              .addPut(Shapes.collider(RUNNER, Shapes.circle(xy[0], xy[1], 1)))
              .addPut(Shapes.collider(BULLET, Shapes.point(xy[2], xy[3]))));
      try (Stepper stepper = world.stepper()) {
        for (int tick = 1; tick <= 6; tick++) {
          // The player wants to go north-east, and slides north along the wall.
          Vector walked =
              world
                  .slide(
                      Slide.newBuilder()
                          .setCollider(ColliderRef.newBuilder().setId(RUNNER))
                          .setMotion(Shapes.vector(4, 4, 0)))
                  .getMotion();
          xy = new double[] {xy[0] + walked.getX(), xy[1] + walked.getY(), xy[2] + 14, xy[3]};
          StepResponse step =
              stepper.step(
                  StepRequest.newBuilder()
                      .setChanges(
                          Changes.newBuilder()
                              .setTime(tick)
                              .setMove(Shapes.moves(new long[] {RUNNER, BULLET}, xy)))
                      // A shooter who sees the world 2.5 ticks late fires along y = 20.
                      .addQueries(
                          Shapes.cast(Shapes.point(0, 20), 100, 0)
                              .setLimit(1)
                              .setAt(Math.max(0, tick - 2.5)))
                      .setContacts(ContactOptions.newBuilder().setSwept(true)));
          if (step.getResults(0).getIds(0) == RUNNER) {
            System.out.printf(
                "tick %d: the shot hits the runner, who is now at %.0f, %.0f%n",
                tick, xy[0], xy[1]);
          }
          if (step.getPassed().getBList().contains(BULLET)) {
            System.out.printf("tick %d: the bullet went through the wall%n", tick);
          }
        }
      }
      world.delete();
    }
  }
}
