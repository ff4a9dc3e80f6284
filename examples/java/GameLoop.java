import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.Stepper;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.Durability;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.World;

/** A ball rolls through a wall. Run: java -cp target/quadrat.jar examples/java/GameLoop.java */
final class GameLoop {
  public static void main(String[] args) {
    try (Quadrat quadrat = Quadrat.connect(args.length > 0 ? args[0] : "127.0.0.1:7420")) {
      WorldClient world =
          quadrat.create(
              World.newBuilder()
                  .setName("java-example")
                  .setBounds(Shapes.bounds(0, 0, 100, 100))
                  .setDurability(Durability.DURABILITY_RELAXED));
      world.put(
          Shapes.collider(1, Shapes.circle(0, 50, 6)).build(),
          Shapes.collider(2, Shapes.rect(45, 0, 55, 100)).build());
      try (Stepper stepper = world.stepper()) {
        for (int tick = 0; tick < 10; tick++) {
          StepRequest.Builder request = StepRequest.newBuilder();
          request.getChangesBuilder().getMoveBuilder().addIds(1).addXy(10.0 * tick).addXy(50);
          request.getContactsBuilder();
          StepResponse step = stepper.step(request);
          for (int i = 0; i < step.getBegan().getACount(); i++) {
            System.out.printf(
                "tick %d: %d touches %d%n", tick, step.getBegan().getA(i), step.getBegan().getB(i));
          }
          for (int i = 0; i < step.getEnded().getACount(); i++) {
            System.out.printf(
                "tick %d: %d has left %d%n",
                tick, step.getEnded().getA(i), step.getEnded().getB(i));
          }
        }
      }
      world.delete();
    }
  }
}
