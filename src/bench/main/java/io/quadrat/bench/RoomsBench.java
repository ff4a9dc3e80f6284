package io.quadrat.bench;

import com.google.protobuf.ByteString;
import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Rect;
import io.quadrat.v1.Shape;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.World;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A hundred copies of a level of 600 walls, each with 200 bodies that move 60 times a second. */
final class RoomsBench {
  private static final int ROOMS = 100;
  private static final int WALLS = 600;
  private static final int BODIES = 200;
  private static final int SECONDS = 20;
  private static final double RADIUS = 1;

  /** The bodies circle, and are back after so many steps. */
  private static final int FRAMES = 120;

  /** A step without its world, and the contacts that there are after it. */
  private record Frame(ByteString request, long contacts) {}

  private final List<Rect> walls = new ArrayList<>();
  private final List<Frame> frames = new ArrayList<>();

  private RoomsBench() {
    SplittableRandom random = new SplittableRandom(1);
    double[] homes = random.doubles(2 * BODIES, 5, 95).toArray();
    for (int wall = 0; wall < WALLS; wall++) {
      double x = random.nextDouble(98);
      double y = random.nextDouble(98);
      boolean across = wall % 2 == 0;
      walls.add(Shapes.bounds(x, y, x + (across ? 2 : 0.4), y + (across ? 0.4 : 2)));
    }
    for (int frame = 0; frame < FRAMES; frame++) {
      double turn = 2 * Math.PI * frame / FRAMES;
      double[] xy = new double[2 * BODIES];
      Arrays.setAll(
          xy, i -> homes[i] + 3 * (i % 2 == 0 ? Math.cos(turn + i) : Math.sin(turn + i - 1)));
      StepRequest request =
          StepRequest.newBuilder()
              .setChanges(
                  Changes.newBuilder()
                      .setMove(Shapes.moves(LongStream.range(0, BODIES).toArray(), xy)))
              .setContacts(ContactOptions.getDefaultInstance())
              .build();
      frames.add(new Frame(request.toByteString(), contactsIn(xy)));
    }
  }

  static void run(Bench bench) throws IOException, InterruptedException {
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "1g");
        Quadrat quadrat = Quadrat.connect(node.address());
        GameServer server = new GameServer(node.address())) {
      List<Room> rooms = new RoomsBench().open(quadrat);
      server.play(rooms, SECONDS);
      bench.report(
          "100 rooms of 200 bodies and 600 walls at 60 Hz", server.play(rooms, SECONDS), "", null);
    }
  }

  private List<Room> open(Quadrat quadrat) {
    quadrat
        .create(World.newBuilder().setName("level").setBounds(Shapes.bounds(0, 0, 100, 100)))
        .put(
            IntStream.range(0, WALLS)
                .mapToObj(
                    i ->
                        Shapes.collider(
                                BODIES + i, Shape.newBuilder().setRect(walls.get(i)).build())
                            .setLayers(2)
                            .setMask(1)
                            .build())
                .toList());
    return IntStream.range(0, ROOMS).mapToObj(number -> new Room(quadrat, number)).toList();
  }

  private long contactsIn(double[] xy) {
    long contacts = 0;
    for (int body = 0; body < BODIES; body++) {
      double x = xy[2 * body];
      double y = xy[2 * body + 1];
      for (int other = 0; other < body; other++) {
        contacts += Math.hypot(x - xy[2 * other], y - xy[2 * other + 1]) <= 2 * RADIUS ? 1 : 0;
      }
      for (Rect wall : walls) {
        double dx = Math.max(0, Math.max(wall.getMinX() - x, x - wall.getMaxX()));
        double dy = Math.max(0, Math.max(wall.getMinY() - y, y - wall.getMaxY()));
        contacts += dx * dx + dy * dy <= RADIUS * RADIUS ? 1 : 0;
      }
    }
    return contacts;
  }

  private final class Room implements GameServer.Game {
    private final String world;
    private final ByteString named;
    private int frame;
    private long contacts;

    Room(Quadrat quadrat, int number) {
      world = "room" + number;
      named = StepRequest.newBuilder().setWorld(world).build().toByteString();
      GameServer.copy(quadrat, "level", World.newBuilder().setName(world))
          .put(
              IntStream.range(0, BODIES)
                  .mapToObj(
                      id -> Shapes.collider(id, Shapes.circle(id / 2.0, id / 2.0, RADIUS)).build())
                  .toList());
    }

    @Override
    public String world() {
      return world;
    }

    @Override
    public ByteString next() {
      frame = (frame + 1) % FRAMES;
      // Two encoded messages in a row read as one with the fields of both.
      return named.concat(frames.get(frame).request);
    }

    @Override
    public void check(StepResponse reply) {
      contacts += reply.getBegan().getACount() - reply.getEnded().getACount();
      Contest.check(contacts == frames.get(frame).contacts, "a room's contacts");
    }
  }
}
