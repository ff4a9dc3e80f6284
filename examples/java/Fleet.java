import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.Stepper;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.Changes;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Pairs;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;

/** Drives a van among the zones of the world "fleet". See docs/zones.md. */
final class Fleet {
  private static final double[] LONGITUDES = {2.2, 2.35, 2.5, 2.2};

  public static void main(String[] args) {
    try (Quadrat quadrat = Quadrat.connect(args.length > 0 ? args[0] : "127.0.0.1:7420")) {
      WorldClient world = quadrat.world("fleet");
      world.put(Shapes.collider("van", Shapes.point(2.2, 48.82)).setLayers(2).setMask(1).build());
      try (Stepper stepper = world.stepper()) {
        for (double longitude : LONGITUDES) {
          StepResponse step =
              stepper.step(
                  StepRequest.newBuilder()
                      .setChanges(
                          Changes.newBuilder()
                              .setMove(
                                  Moves.newBuilder().addKeys("van").addXy(longitude).addXy(48.82)))
                      .setContacts(ContactOptions.newBuilder().setSwept(true))
                      .setWithKeys(true));
          print(step.getBegan(), "entered");
          print(step.getEnded(), "left");
          print(step.getPassed(), "drove through");
        }
      }
    }
  }

  /** A pair comes in the order of its ids, so the van may be either side. */
  private static void print(Pairs pairs, String event) {
    for (int i = 0; i < pairs.getAKeysCount(); i++) {
      if (pairs.getAKeys(i).equals("van") || pairs.getBKeys(i).equals("van")) {
        System.out.println(
            "van "
                + event
                + " "
                + (pairs.getAKeys(i).equals("van") ? pairs.getBKeys(i) : pairs.getAKeys(i)));
      }
    }
  }
}
