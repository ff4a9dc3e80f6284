package io.quadrat.faults;

import static io.quadrat.client.Shapes.area;
import static io.quadrat.client.Shapes.capsule;
import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.cuboid;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.mesh;
import static io.quadrat.client.Shapes.path;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.properties;
import static io.quadrat.client.Shapes.rect;
import static io.quadrat.client.Shapes.sphere;
import static io.quadrat.client.Shapes.vector;

import com.google.protobuf.Message;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.quadrat.client.Duplex;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Events;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.RawHttp2;
import io.quadrat.testing.Rides;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Durability;
import io.quadrat.v1.GetMapClustersRequest;
import io.quadrat.v1.GetStatusRequest;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.ReadFeedRequest;
import io.quadrat.v1.Shape;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.WatchManyRequest;
import io.quadrat.v1.WatchManyResponse;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.World;
import io.quadrat.v1.health.HealthCheckRequest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A client that makes a node keep ever more of one kind of thing. */
final class Hoarder implements AutoCloseable {
  private static final Shape ALL = rect(0, 0, 100, 100);

  private final String address;
  private final Quadrat quadrat;
  private final Random random = new Random(1);
  private final List<WorldClient> worlds = new ArrayList<>();
  private final List<AutoCloseable> open = new ArrayList<>();
  private long ids;
  private int time;

  /** One kind. It prepares a hoarder, and gives what adds about a megabyte or is refused. */
  record Kind(String name, Function<Hoarder, Runnable> start) {
    @Override
    public String toString() {
      return name;
    }
  }

  private static final List<Kind> KINDS =
      List.of(
          new Kind(
              "points", own -> own.putting(2, 10_000, id -> collider(id, point(own.x(), own.x())))),
          new Kind(
              "circles with keys",
              own ->
                  own.putting(2, 3000, id -> collider("car-" + id, circle(own.x(), own.x(), 0.1)))),
          new Kind("long texts", own -> own.described(500, () -> Map.of("text", "ж".repeat(1000)))),
          new Kind(
              "many small values",
              own ->
                  own.described(
                      200,
                      () ->
                          Map.of(
                              "list",
                              Collections.nCopies(100, own.x()),
                              "inner",
                              Map.of("a", "b", "c", List.of("d", "e"))))),
          new Kind(
              "small areas",
              own -> own.putting(2, 1000, id -> collider(id, area(own.line(20, 0.01))))),
          new Kind(
              "zones on the globe",
              own ->
                  own.putting(
                      own.world(Nodes.globe()),
                      1000,
                      id -> collider(id, path(5, own.line(10, 0.001))))),
          new Kind(
              "long paths",
              own -> own.putting(2, 1, id -> collider(id, path(0, own.line(50_000, 0.001))))),
          new Kind(
              "solids",
              own ->
                  own.putting(
                      3,
                      3000,
                      id ->
                          collider(
                              id,
                              id % 2 == 0
                                  ? sphere(vector(own.x(), own.x(), 1), 0.1)
                                  : cuboid(vector(own.x(), own.x(), 1), vector(0.1, 0.1, 0.1))))),
          new Kind(
              "meshes",
              own ->
                  own.putting(
                      3,
                      1,
                      id ->
                          collider(
                              id,
                              mesh(
                                  own.random.doubles(30_000, 0, 1).toArray(),
                                  own.random.ints(60_000, 0, 10_000).toArray())))),
          new Kind(
              "shapes in many cells",
              own ->
                  own.putting(
                      own.world(Nodes.square().setDepth(6)),
                      200,
                      id -> collider(id, capsule(0, own.x() / 10, 100, 100, 0)))),
          new Kind(
              "empty cells", own -> () -> own.world(Nodes.square().setDepth(7)).intersect(ALL)),
          new Kind("history", Hoarder::history),
          new Kind(
              "small watches",
              own -> own.watching(own.filled(10), 500, () -> circle(own.x(), own.x(), 1))),
          new Kind(
              "watches of large regions",
              own -> own.watching(own.filled(10), 1, () -> area(own.line(50_000, 0.001)))),
          new Kind(
              "watches of many colliders", own -> own.watching(own.filled(10_000), 1, () -> ALL)),
          new Kind("contacts", Hoarder::contacts),
          new Kind("visits", Hoarder::visits),
          new Kind("followers of a feed", Hoarder::followers),
          new Kind(
              "idle steps",
              own ->
                  own.streams(
                      Rpcs.STEP, StepRequest.newBuilder().setWorld(own.filled(1).name()).build())),
          new Kind(
              "idle watches",
              own ->
                  own.streams(
                      Rpcs.WATCH,
                      WatchRequest.newBuilder()
                          .setWorld(own.filled(1).name())
                          .setRegion(ALL)
                          .build())),
          new Kind("health watches", Hoarder::healthWatches),
          new Kind("silent streams", hoarder -> hoarder::silentStreams),
          new Kind("connections", hoarder -> hoarder::connections),
          new Kind("unread replies", Hoarder::unreadReplies),
          new Kind("map clusters", Hoarder::mapClusters));

  /** All, or those whose names match -Dkinds. */
  static List<Kind> chosen() {
    return KINDS.stream()
        .filter(kind -> kind.name().matches(System.getProperty("kinds", ".*")))
        .toList();
  }

  Hoarder(String address) {
    this.address = address;
    quadrat = Quadrat.options().retryFor(Duration.ZERO).connect(address);
  }

  @Override
  public void close() throws Exception {
    for (AutoCloseable each : open) {
      each.close();
    }
    quadrat.close();
    try (Quadrat fresh = Quadrat.connect(address)) {
      worlds.forEach(world -> fresh.world(world.name()).delete());
    }
  }

  private double x() {
    return random.nextDouble(80);
  }

  private double[] line(int vertices, double step) {
    double x = x() / 4;
    double y = x();
    return IntStream.range(0, vertices)
        .boxed()
        .flatMapToDouble(
            i ->
                DoubleStream.of(
                    x + i * step, y + step * (i % 2) + step * i * (vertices - i) / vertices))
        .toArray();
  }

  private WorldClient world(World.Builder settings) {
    WorldClient world = quadrat.create(settings.setDurability(Durability.DURABILITY_RELAXED));
    worlds.add(world);
    return world;
  }

  private WorldClient filled(int points) {
    WorldClient world = world(Nodes.square());
    world.put(Nodes.points(random.doubles(2L * points, 0, 100).toArray()));
    world.rebalance();
    return world;
  }

  private Runnable putting(int dimensions, int count, LongFunction<Collider.Builder> collider) {
    return putting(world(Nodes.square().setDimensions(dimensions)), count, collider);
  }

  /** A cell builds its index when it is first asked. */
  private Runnable putting(WorldClient world, int count, LongFunction<Collider.Builder> collider) {
    boolean solid = world.describe().getWorld().getDimensions() == 3;
    Query everywhere =
        intersect(solid ? sphere(vector(0, 0, 0), 200) : rect(0, 0, 90, 90))
            .setDetail(Detail.DETAIL_COUNT)
            .build();
    return () -> {
      world.put(LongStream.range(0, count).mapToObj(i -> collider.apply(++ids).build()).toList());
      world.query(List.of(everywhere));
    };
  }

  private Runnable described(int count, Supplier<Map<String, ?>> values) {
    return putting(
        2, count, id -> collider(id, point(x(), x())).setProperties(properties(values.get())));
  }

  private Runnable history() {
    WorldClient world = world(Nodes.square().setHistory(1e6));
    world.put(Nodes.points(random.doubles(10_000, 0, 100).toArray()));
    long[] all = LongStream.range(0, 5000).toArray();
    return () ->
        IntStream.range(0, 8)
            .forEach(tick -> world.at(++time).move(all, random.doubles(10_000, 0, 100).toArray()));
  }

  private Runnable watching(WorldClient world, int count, Supplier<Shape> region) {
    return () -> {
      WatchManyRequest.Builder request = WatchManyRequest.newBuilder().setWorld(world.name());
      IntStream.range(0, count)
          .forEach(
              id -> request.addSetBuilder().setId(id).setRegion(region.get()).setGeofence(true));
      Duplex<WatchManyRequest, WatchManyResponse> stream = opened(Rpcs.WATCH_MANY, request.build());
      for (long whole = 0; whole < count; ) {
        whole +=
            stream.next().getUpdatesList().stream().filter(update -> !update.getMore()).count();
      }
    };
  }

  private Runnable contacts() {
    WorldClient world = world(Nodes.square());
    world.put(
        LongStream.range(0, 5000)
            .mapToObj(id -> collider(id, circle(x(), x(), 1)).build())
            .toList());
    StepRequest step =
        StepRequest.newBuilder()
            .setWorld(world.name())
            .setContacts(ContactOptions.getDefaultInstance())
            .build();
    return () -> opened(Rpcs.STEP, step).next();
  }

  private Runnable visits() {
    WorldClient world = world(Nodes.square());
    world.put(LongStream.range(0, 20).mapToObj(id -> collider("zone-" + id, ALL).build()).toList());
    world.createFeed(Rides.feed());
    ReadFeedRequest.Builder end = Events.of(world, "rides");
    return () -> {
      Moves.Builder fixes =
          Moves.newBuilder().setCreate(Collider.newBuilder().setShape(point(0, 0)).setLayers(2));
      IntStream.range(0, 700)
          .forEach(i -> fixes.addIds(++ids).addXy(x()).addXy(x()).addObserved(1));
      world.move(fixes);
      // A read has the events saved.
      Events.read(quadrat, end.setAfter(world.feeds().get(0).getCursor()));
    };
  }

  private Runnable followers() {
    WorldClient world = filled(1);
    world.createFeed(Rides.feed());
    RawHttp2 client = connect();
    return () ->
        IntStream.range(0, 100)
            .forEach(
                i ->
                    ask(
                        client,
                        "FeedService/ReadFeed",
                        Events.of(world, "rides").setFollow(true).build()));
  }

  private <Q, R> Runnable streams(MethodDescriptor<Q, R> rpc, Q request) {
    return () ->
        Stream.generate(() -> opened(rpc, request)).limit(100).toList().forEach(Duplex::next);
  }

  private <Q, R> Duplex<Q, R> opened(MethodDescriptor<Q, R> rpc, Q request) {
    Duplex<Q, R> stream = quadrat.open(rpc);
    stream.send(request);
    return stream;
  }

  private Runnable healthWatches() {
    RawHttp2 client = connect();
    return () ->
        IntStream.range(0, 100)
            .forEach(
                i ->
                    ask(
                        client,
                        "/grpc.health.v1.Health/Watch",
                        HealthCheckRequest.getDefaultInstance()));
  }

  private void silentStreams() {
    IntStream.range(0, 100).forEach(i -> quadrat.open(Rpcs.STEP));
    quadrat.status();
  }

  private void connections() {
    IntStream.range(0, 5)
        .forEach(
            i -> ask(connect(), "NodeService/GetStatus", GetStatusRequest.getDefaultInstance()));
  }

  private Runnable unreadReplies() {
    QueryRequest all =
        QueryRequest.newBuilder()
            .setWorld(filled(50_000).name())
            .addQueries(intersect(ALL))
            .build();
    RawHttp2 client = connect();
    return () -> IntStream.range(0, 8).forEach(i -> ask(client, "ColliderService/Query", all));
  }

  private Runnable mapClusters() {
    WorldClient world = filled(5000);
    return () -> {
      GetMapClustersRequest.Builder request = GetMapClustersRequest.newBuilder();
      request.getOptionsBuilder().setRadius(20 + x()).setMaxZoom(6);
      IntStream.range(0, 8).forEach(zoom -> world.mapClusters(request.setZoom(zoom)));
    };
  }

  private RawHttp2 connect() {
    try {
      RawHttp2 client = new RawHttp2(Integer.parseInt(address.replaceAll(".*:", "")));
      open.add(client);
      // Each stream keeps its small window, so all replies begin, and large ones do not end.
      client.send(RawHttp2.WINDOW_UPDATE, 0, 0, new byte[] {0x70, 0, 0, 0});
      return client;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits only for the reply's headers. */
  private static void ask(RawHttp2 client, String rpc, Message request) {
    try {
      int call = client.call(rpc);
      client.send(RawHttp2.DATA, RawHttp2.END_STREAM, call, RawHttp2.framed(request));
      RawHttp2.Frame reply = client.next(RawHttp2.HEADERS, call);
      if (reply.type() == RawHttp2.CLOSED || reply.fields().containsKey("grpc-status")) {
        throw Status.fromCodeValue(
                Integer.parseInt(reply.fields().getOrDefault("grpc-status", "8")))
            .asRuntimeException();
      }
    } catch (IOException cut) {
      throw Status.RESOURCE_EXHAUSTED.withCause(cut).asRuntimeException();
    }
  }
}
