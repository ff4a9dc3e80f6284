package io.quadrat.server;

import static io.quadrat.api.PlaneShapes.box;
import static io.quadrat.api.PlaneShapes.circle;
import static io.quadrat.api.PlaneShapes.point;

import io.quadrat.grid.Grid;
import io.quadrat.grid.call.WriteQueue;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.RegistryProtocol;
import io.quadrat.server.convert.Columnar;
import io.quadrat.server.rpc.Access;
import io.quadrat.server.rpc.CallContext;
import io.quadrat.server.rpc.ColliderServiceImpl;
import io.quadrat.server.rpc.WorldServiceImpl;
import io.quadrat.server.security.Grant;
import io.quadrat.v1.Cast;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.CreateWorldRequest;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Durability;
import io.quadrat.v1.GetContactsRequest;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Nearest;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.Rect;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Space;
import io.quadrat.v1.Vector;
import io.quadrat.v1.World;
import io.quadrat.v1.WriteRequest;
import io.quadrat.work.Deadline;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** The calls that most users make: the ticks of a live map and of a game, and a reload of each. */
final class SampleTraffic {
  private static final int VEHICLES = 20_000;
  private static final int BODIES = 400;
  private static final int FRAMES = 3;
  private static final int ROUNDS_A_RELOAD = 16;

  private final Grid grid;
  private final SplittableRandom random = new SplittableRandom(1);
  private final Sample map;
  private final Sample game;
  private int rounds;

  /** A world's requests, encoded, as parsing is part of the work. */
  private record Sample(String world, List<byte[]> moves, byte[] queries) {}

  SampleTraffic(Grid grid) {
    this.grid = grid;
    map =
        create(
            World.newBuilder()
                .setName("map")
                .setSpace(Space.SPACE_GEOGRAPHIC)
                .setDurability(Durability.DURABILITY_RELAXED),
            0.04,
            VEHICLES,
            (x, y) -> point(x, y),
            (x, y) -> Query.newBuilder().setIntersect(circle(x, y, 80)).setUnordered(true));
    game = create(World.newBuilder().setName("game"), 100, BODIES, this::body, this::question);
  }

  void round() {
    for (Sample sample : List.of(map, game)) {
      byte[] moves = sample.moves.get(rounds % FRAMES);
      await(new ColliderServiceImpl(context()).writeColumns(Columnar.write(moves, 0)));
      await(new ColliderServiceImpl(context()).queryEncoded(Columnar.query(sample.queries, 0)));
      if (rounds % ROUNDS_A_RELOAD == 1) {
        reload(sample.world);
      }
    }
    await(
        new ColliderServiceImpl(context())
            .getContacts(GetContactsRequest.newBuilder().setWorld(game.world).build()));
    rounds++;
  }

  /** As when a shard arrives from another node. */
  private void reload(String world) {
    Deadline deadline = grid.host().deadline();
    WorldSpec spec = await(grid.directory().view(world, deadline)).spec();
    await(grid.host().messenger().to(spec.registry(0)).ask(RegistryProtocol.Drop::new, deadline));
  }

  private Sample create(
      World.Builder world,
      double side,
      int count,
      BiFunction<Double, Double, Shape> shape,
      BiFunction<Double, Double, Query.Builder> query) {
    world.setDepth(2).setBounds(Rect.newBuilder().setMaxX(side).setMaxY(side));
    await(
        new WorldServiceImpl(context())
            .createWorld(CreateWorldRequest.newBuilder().setWorld(world).build()));
    double[] xy = random.doubles(2L * count, 0, side).toArray();
    Changes.Builder put = Changes.newBuilder();
    QueryRequest.Builder queries = QueryRequest.newBuilder().setWorld(world.getName());
    for (int id = 0; id < count; id++) {
      put.addPut(Collider.newBuilder().setId(id).setShape(shape.apply(xy[2 * id], xy[2 * id + 1])));
      if (id % 8 == 0) {
        queries.addQueries(query.apply(xy[2 * id], xy[2 * id + 1]));
      }
    }
    WriteRequest.Builder write = WriteRequest.newBuilder().setWorld(world.getName());
    await(new ColliderServiceImpl(context()).write(write.setChanges(put).build()));
    List<byte[]> moves = new ArrayList<>();
    for (int frame = 0; frame < FRAMES; frame++) {
      Moves.Builder move = Moves.newBuilder();
      IntStream.range(0, count).forEach(move::addIds);
      Arrays.stream(xy).forEach(at -> move.addXy(at + side * random.nextDouble(-1e-3, 1e-3)));
      moves.add(write.setChanges(Changes.newBuilder().setMove(move)).build().toByteArray());
    }
    return new Sample(world.getName(), moves, queries.build().toByteArray());
  }

  private Shape body(double x, double y) {
    return random.nextBoolean() ? circle(x, y, 1) : box(x, y, 1, 2, 0);
  }

  private Query.Builder question(double x, double y) {
    Query.Builder query = Query.newBuilder().setDetail(Detail.DETAIL_HITS);
    Shape from = point(x, y);
    return switch (random.nextInt(3)) {
      case 0 -> query.setIntersect(circle(x, y, 4));
      case 1 -> query.setNearest(Nearest.newBuilder().setPoint(from.getPoint()));
      default ->
          query
              .setLimit(1)
              .setCast(
                  Cast.newBuilder()
                      .setShape(from)
                      .setMotion(Vector.newBuilder().setX(y - 50).setY(50 - x)));
    };
  }

  private CallContext context() {
    return new CallContext(
        grid, Grant.ALL, Access.Kind.MANAGE, Deadline.never(), new WriteQueue()::take);
  }

  private static <T> T await(CompletionStage<T> call) {
    return call.toCompletableFuture().join();
  }
}
