package io.quadrat.bench;

import com.google.protobuf.ByteString;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Query;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Slide;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.Vector;
import io.quadrat.v1.Walks;
import io.quadrat.v1.World;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A shooter's match on hills with crates. In each tick 16 players walk, 8 bullets fly with swept
 * contacts, and 11 rays go from player to player, 3 of them in the past.
 */
final class Match implements GameServer.Game {
  private static final int SIDE = 150;
  private static final int CRATES = 400;
  private static final int WALKERS = 16;
  private static final int BULLETS = 8;
  private static final int RAYS = 11;
  private static final int RAYS_IN_THE_PAST = 3;
  private static final int FIRST_BULLET = 100;
  private static final double STRIDE = 0.1;

  private static final int LEVEL = 1;
  private static final int WALKER = 2;
  private static final int BULLET = 4;
  private static final Slide ON_FOOT =
      Slide.newBuilder().setUp(Shapes.vector(0, 1, 0)).setStepHeight(0.3).setSnap(0.3).build();

  private final String world;
  private double[] places = new double[3 * WALKERS];
  private int tick;
  private double walked;

  /** Starts it as a copy of the level, with its players and bullets. */
  Match(Quadrat quadrat, String level, String world) {
    this.world = world;
    Changes.Builder start = Changes.newBuilder().setTime(0);
    for (int id = 0; id < WALKERS; id++) {
      double x = 45 + 4 * id;
      double z = SIDE / 2.0;
      double y = height(x, z) + 1.1;
      System.arraycopy(new double[] {x, y, z}, 0, places, 3 * id, 3);
      Shape body = Shapes.capsule(Shapes.vector(x, y - 0.5, z), Shapes.vector(x, y + 0.5, z), 0.4);
      start.addPut(Shapes.collider(id, body).setLayers(WALKER).setMask(LEVEL | WALKER));
    }
    for (int i = 0; i < BULLETS; i++) {
      Shape ball = Shapes.sphere(Shapes.vector(20, 9, i), 0.05);
      start.addPut(Shapes.collider(FIRST_BULLET + i, ball).setLayers(BULLET).setMask(LEVEL));
    }
    GameServer.copy(quadrat, level, World.newBuilder().setName(world).setHistory(30)).write(start);
  }

  /** 45,000 triangles and nearly 400 crates, with a free lane where the players start. */
  static WorldClient createLevel(Quadrat quadrat, String name) {
    List<Shape> shapes = new ArrayList<>(List.of(hills()));
    SplittableRandom random = new SplittableRandom(1);
    for (int crate = 0; crate < CRATES; crate++) {
      double x = random.nextDouble(5, SIDE - 5);
      double z = random.nextDouble(5, SIDE - 5);
      double half = random.nextDouble(0.55, 1.5);
      if (Math.abs(z - SIDE / 2.0) > 3) {
        shapes.add(
            Shapes.cuboid(Shapes.vector(x, height(x, z) - 1 + half, z), Shapes.vector(1, half, 1)));
      }
    }
    List<Collider> colliders = new ArrayList<>();
    for (Shape shape : shapes) {
      colliders.add(
          Shapes.collider(1000L + colliders.size(), shape).setMask(WALKER | BULLET).build());
    }
    WorldClient level =
        quadrat.create(
            World.newBuilder()
                .setName(name)
                .setBounds(Shapes.bounds(0, 0, SIDE, SIDE))
                .setDimensions(3)
                .setUpAxis(UpAxis.UP_AXIS_Y));
    level.put(colliders);
    return level;
  }

  @Override
  public String world() {
    return world;
  }

  @Override
  public ByteString next() {
    tick++;
    StepRequest.Builder step = StepRequest.newBuilder().setWorld(world);
    step.getContactsBuilder().setSwept(true);
    Moves.Builder bullets = step.getChangesBuilder().setTime(tick).getMoveBuilder();
    for (int i = 0; i < BULLETS; i++) {
      bullets.addIds(FIRST_BULLET + i).addXy(20 + (tick + 13 * i) % 110).addXy(2).addXy(40 + 9 * i);
    }
    // Each player runs in a circle of its own.
    Walks.Builder walks = step.addWalksBuilder().setSettings(ON_FOOT);
    for (int id = 0; id < WALKERS; id++) {
      double heading = tick / 90.0 + 2.4 * id;
      walks
          .addIds(id)
          .addFrom(places[3 * id])
          .addFrom(places[3 * id + 1])
          .addFrom(places[3 * id + 2]);
      walks
          .addMotions(STRIDE * Math.cos(heading))
          .addMotions(-0.05)
          .addMotions(STRIDE * Math.sin(heading));
    }
    for (int i = 0; i < RAYS; i++) {
      Query.Builder ray = ray((tick + i) % WALKERS, (tick + i + 5) % WALKERS);
      step.addQueries(i < RAYS_IN_THE_PAST ? ray.setAt(Math.max(0, tick - 4.5)) : ray);
    }
    return step.build().toByteString();
  }

  @Override
  public void check(StepResponse reply) {
    double[] ends = Shapes.ends(reply.getWalked(0));
    for (int at = 0; at < places.length; at += 3) {
      Contest.check(ends[at + 1] - height(ends[at], ends[at + 2]) > 0.85, "a walker has sunk");
      walked += Math.hypot(ends[at] - places[at], ends[at + 2] - places[at + 2]);
    }
    places = ends;
    // Crates are in the way at times.
    Contest.check(tick < 500 || walked > 0.6 * STRIDE * WALKERS * tick, "the walkers are stuck");
    // A ray in the past may miss, as its target was elsewhere.
    long hits = reply.getResultsList().stream().filter(ray -> ray.getIdsCount() > 0).count();
    Contest.check(hits > RAYS / 2, "rays at players hit nothing");
  }

  /** From one player's eye to another's. */
  private Query.Builder ray(int shooter, int target) {
    int from = 3 * shooter;
    int to = 3 * target;
    Vector motion =
        Shapes.vector(
            places[to] - places[from],
            places[to + 1] - places[from + 1],
            places[to + 2] - places[from + 2]);
    Query.Builder ray =
        Shapes.cast(Shapes.point(places[from], places[from + 1] + 0.6, places[from + 2]), motion);
    ray.getFilterBuilder().addExcludeIds(shooter);
    return ray.setLimit(1);
  }

  private static Shape hills() {
    int row = SIDE + 1;
    Shape.Builder shape = Shape.newBuilder();
    for (int z = 0; z < row; z++) {
      for (int x = 0; x < row; x++) {
        shape.getMeshBuilder().addXyz(x).addXyz(height(x, z)).addXyz(z);
        int v = z * row + x;
        if (x < SIDE && z < SIDE) {
          shape
              .getMeshBuilder()
              .addAllTriangles(List.of(v, v + row, v + 1, v + 1, v + row, v + row + 1));
        }
      }
    }
    return shape.build();
  }

  private static double height(double x, double z) {
    return 1.5 * Math.sin(x / 9) * Math.cos(z / 13);
  }
}
