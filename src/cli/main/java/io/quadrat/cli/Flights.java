package io.quadrat.cli;

import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.Stepper;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Point;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Space;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.World;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The demo's map: aircraft that fly between its airports, into and out of zones. */
final class Flights {
  static final int AIRCRAFT = 300;

  private static final int FLYING = 1;
  private static final int ZONES = 2;
  private static final double DEGREES_A_TICK = 0.03;

  private final Random random = new Random(3);
  private final List<String> keys =
      IntStream.rangeClosed(1, AIRCRAFT).mapToObj(number -> "flight-" + number).toList();
  private final List<Point> airports;
  private final Point[] at = new Point[AIRCRAFT];
  private final Point[] goals = new Point[AIRCRAFT];
  private final Stepper stepper;

  Flights(Quadrat quadrat) {
    WorldClient ground = quadrat.world("airports");
    airports =
        ground
            .query(Shapes.intersect(Shapes.rect(-125, 25, -67, 49)).setDetail(Detail.DETAIL_HITS))
            .getHitsList()
            .stream()
            .map(hit -> hit.getCollider().getShape().getPoint())
            .toList();
    Arrays.setAll(at, i -> anyAirport());
    Arrays.setAll(goals, i -> anyAirport());
    List<Collider> all = new ArrayList<>();
    for (int i = 0; i < AIRCRAFT; i++) {
      all.add(
          Shapes.collider(keys.get(i), Shapes.point(at[i].getX(), at[i].getY()))
              .setLayers(FLYING)
              .setMask(ZONES)
              .build());
    }
    for (Collider hub : ground.getKeys("ATL", "DFW", "JFK", "MIA", "SEA", "SFO")) {
      Point centre = hub.getShape().getPoint();
      all.add(zone(hub.getKey(), "approach", Shapes.circle(centre.getX(), centre.getY(), 180_000)));
    }
    all.add(zone("Wyoming", "state", Shapes.rect(-111.05, 41, -104.05, 45)));
    all.add(
        zone(
            "Utah",
            "state",
            Shapes.polygon(
                -114.05, 37, -109.05, 37, -109.05, 41, -111.05, 41, -111.05, 42, -114.05, 42)));
    all.add(zone("storm", "weather", Shapes.area(storm(4, 0.25), storm(0.8, 0))));
    all.add(
        zone(
            "Route 66",
            "corridor",
            Shapes.path(
                45_000, -87.6, 41.9, -90.2, 38.6, -96, 36.2, -97.5, 35.5, -101.8, 35.2, -106.6,
                35.1, -111.7, 35.2, -117, 34.9, -118.2, 34.1)));
    WorldClient world =
        quadrat.create(
            World.newBuilder()
                .setName("flights")
                .setSpace(Space.SPACE_GEOGRAPHIC)
                .setDurability(Durability.DURABILITY_RELAXED));
    world.put(all);
    stepper = world.stepper();
  }

  /** Runs one tick. Its contacts are the aircraft that entered and left zones. */
  StepResponse step() {
    Moves.Builder moves = Moves.newBuilder().addAllKeys(keys);
    for (int i = 0; i < AIRCRAFT; i++) {
      double east = goals[i].getX() - at[i].getX();
      double north = goals[i].getY() - at[i].getY();
      double share = Math.min(1, DEGREES_A_TICK / Math.hypot(east, north));
      at[i] = Shapes.point(at[i].getX() + share * east, at[i].getY() + share * north).getPoint();
      goals[i] = share < 1 ? goals[i] : anyAirport();
      moves.addXy(at[i].getX()).addXy(at[i].getY());
    }
    return stepper.step(
        StepRequest.newBuilder()
            .setChanges(Changes.newBuilder().setMove(moves))
            .setContacts(ContactOptions.getDefaultInstance()));
  }

  private Point anyAirport() {
    return airports.get(random.nextInt(airports.size()));
  }

  private static Collider zone(String key, String kind, Shape shape) {
    return Shapes.collider(key, shape)
        .setLayers(ZONES)
        .setMask(FLYING)
        .setProperties(Shapes.properties(Map.of("kind", kind)))
        .build();
  }

  private static double[] storm(double degrees, double lobes) {
    return IntStream.range(0, 72)
        .mapToDouble(corner -> corner * Math.PI / 36)
        .flatMap(
            turn -> {
              double reach =
                  degrees * (1 + lobes * Math.sin(3 * turn) + lobes / 3 * Math.cos(5 * turn));
              return DoubleStream.of(
                  -96.5 + reach * Math.cos(turn), 43.5 + 0.72 * reach * Math.sin(turn));
            })
        .toArray();
  }
}
