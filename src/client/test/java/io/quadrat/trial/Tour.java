package io.quadrat.trial;

import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.vector;

import io.grpc.StatusRuntimeException;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.Stepper;
import io.quadrat.client.WatchGroup;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.DbscanRequest;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.WatchSpec;
import io.quadrat.v1.World;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Makes each kind of call on a real node, with nothing but the client's jars at hand. */
public final class Tour {
  private Tour() {}

  /** Takes the launcher and an empty folder. */
  public static void main(String[] args) throws IOException {
    try (Servers servers = new Servers(Path.of(args[1]));
        Quadrat quadrat = Quadrat.connect(servers.quadrat(args[0], "0"))) {
      WorldClient arena =
          quadrat
              .create(
                  World.newBuilder()
                      .setName("arena")
                      .setBounds(Shapes.bounds(0, 0, 100, 100))
                      .setHistory(5))
              .withKeys();
      arena
          .at(1)
          .put(
              collider("hero", circle(10, 10, 1))
                  .setProperties(Shapes.properties(Map.of("hp", 3)))
                  .build(),
              collider(-1, circle(11, 10, 1)).build());
      expect(List.of("hero", ""), arena.intersectKeys(circle(12, 10, 2)));
      expect(-1L, arena.get(-1).get(0).getId());
      expect(
          List.of(0, 0),
          arena.dbscan(DbscanRequest.newBuilder().setEps(2).setMinPoints(2)).getClustersList());
      play(arena);
      IntStream.range(0, 200)
          .parallel()
          .forEach(id -> arena.put(collider(id, point(id / 2.0, 90)).build()));
      expect(200, arena.intersect(Shapes.rect(0, 89, 100, 91)).length);
      expect(true, refusal(() -> arena.intersect(circle(0, 0, -1))).contains("circle.radius"));
    }
    System.out.println("The Java client works.");
  }

  private static void play(WorldClient arena) {
    StepRequest.Builder tick = StepRequest.newBuilder().setContacts(ContactOptions.newBuilder());
    try (Stepper stepper = arena.stepper();
        WatchGroup watches = arena.watchMany()) {
      watches.set(WatchSpec.newBuilder().setId(1).setRegion(circle(10, 10, 5)));
      expect(2, watches.next().get(0).getEnteredCount());
      expect(List.of("hero"), stepper.step(tick).getBegan().getAKeysList());
      arena.at(2).move("hero", 10, 50);
      expect(List.of("hero"), stepper.step(tick).getEnded().getAKeysList());
      expect(List.of("hero"), watches.next().get(0).getExitedKeysList());
      expect(9.0, arena.at(1.5).cast(point(0, 30), vector(32, 0, 0)).orElseThrow().getDistance());
    }
  }

  private static String refusal(Runnable call) {
    try {
      call.run();
      return "";
    } catch (StatusRuntimeException e) {
      return String.valueOf(e.getMessage());
    }
  }

  private static void expect(Object expected, Object actual) {
    if (!expected.equals(actual)) {
      throw new AssertionError("expected " + expected + ", but got " + actual);
    }
  }
}
