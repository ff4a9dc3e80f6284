import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.Stepper;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Filter;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Shape;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.World;
import java.util.List;
import java.util.Map;

/** Each tick is one step. Run: java -cp target/quadrat.jar examples/java/Shooter.java */
final class Shooter {
  private static final long NOBODY = 0;
  private static final long WALL = 1;
  private static final long RUNNER = 2;
  private static final long GUARD = 3;
  private static final long BULLET = 4;
  private static final long MEDKIT = 5;
  private static final int SOLID = 1;
  private static final int ITEM = 2;
  private static final List<String> PARTS = List.of("head", "shoulders");

  public static void main(String[] args) {
    try (Quadrat quadrat = Quadrat.connect(args.length > 0 ? args[0] : "127.0.0.1:7420")) {
      WorldClient world =
          quadrat.create(
              World.newBuilder()
                  .setName("shooter")
                  .setBounds(Shapes.bounds(0, 0, 100, 100))
                  .setHistory(3)
                  .setDurability(Durability.DURABILITY_RELAXED));
      world
          .at(0)
          .put(
              Shapes.collider(WALL, Shapes.path(0.1, 50, 0, 50, 100)).build(),
              player(RUNNER, 40, 10),
              player(GUARD, 10, 20),
              Shapes.collider(BULLET, Shapes.point(5, 90)).build(),
              Shapes.collider(MEDKIT, Shapes.circle(49, 22, 0.5))
                  .setLayers(ITEM)
                  .setProperties(Shapes.properties(Map.of("owner", "")))
                  .build());
      try (Stepper stepper = world.stepper()) {
        play(stepper);
      }
      world.delete();
    }
  }

  private static void play(Stepper stepper) {
    double[] at = {40, 10, 10, 20};
    long atMedkit = NOBODY;
    for (int tick = 1; tick <= 6; tick++) {
      Changes.Builder changes =
          Changes.newBuilder()
              .setTime(tick)
              .setMove(Shapes.moves(new long[] {BULLET}, new double[] {5 + 14 * tick, 90}));
      if (atMedkit != NOBODY) {
        // Only the first claim finds it without an owner.
        changes.addPatch(
            Shapes.patch(MEDKIT, Map.of("owner", "player " + atMedkit))
                .setExpect(Shapes.properties(Map.of("owner", ""))));
      }
      StepResponse step =
          stepper.step(
              StepRequest.newBuilder()
                  .setChanges(changes)
                  // The runner heads north-east, and slides north along the wall. The guard stands.
                  .addWalks(
                      Shapes.walks(new long[] {RUNNER, GUARD}, at, new double[] {4, 4, 0, 0})
                          .setFilter(Filter.newBuilder().setLayers(SOLID)))
                  // The guard sees the world 2.5 ticks late, and in the end later than it is kept.
                  .addQueries(shot(at[2], at[3], tick < 6 ? Math.max(0, tick - 2.5) : 1))
                  .setKeepGoing(true)
                  .setContacts(ContactOptions.newBuilder().setSwept(true)));
      at = Shapes.ends(step.getWalked(0));

      if (atMedkit != NOBODY && step.getReport().getUnmatchedIdsCount() == 0) {
        System.out.printf("tick %d: player %d takes the medkit%n", tick, atMedkit);
      }
      // Of a pair, b has the higher id.
      int pair = step.getBegan().getBList().indexOf(MEDKIT);
      atMedkit = pair < 0 ? NOBODY : step.getBegan().getA(pair);
      QueryResult shot = step.getResults(0);
      if (shot.hasError()) {
        System.out.printf("tick %d: the shot comes too late%n", tick);
      } else if (shot.getIds(0) == RUNNER) {
        System.out.printf(
            "tick %d: the shot hits the %s of the runner, who is now at %.0f, %.0f%n",
            tick, PARTS.get(shot.getHits(0).getPart()), at[0], at[1]);
      }
      if (step.getPassed().getBList().contains(BULLET)) {
        System.out.printf("tick %d: the bullet went through the wall%n", tick);
      }
    }
  }

  /** Its parts are its hit boxes. */
  private static Collider player(long id, double x, double y) {
    Shape body =
        Shapes.compound(Shapes.circle(x, y, 0.6), Shapes.capsule(x, y - 0.7, x, y + 0.7, 0.3));
    return Shapes.collider(id, body).setGroup(id).build();
  }

  /** A ray to the east from inside the guard, into the world as it was. */
  private static Query.Builder shot(double x, double y, double seen) {
    return Shapes.cast(Shapes.point(x, y), 100, 0)
        .setFilter(Filter.newBuilder().setLayers(SOLID).addExcludeGroups(GUARD))
        .setLimit(1)
        .setAt(seen);
  }
}
