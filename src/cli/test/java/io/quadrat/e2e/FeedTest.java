package io.quadrat.e2e;

import static io.quadrat.client.Shapes.bounds;
import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.cuboid;
import static io.quadrat.client.Shapes.idOf;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.patch;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.polygon;
import static io.quadrat.client.Shapes.rect;
import static io.quadrat.client.Shapes.sphere;
import static io.quadrat.client.Shapes.vector;
import static io.quadrat.client.Shapes.walks;
import static io.quadrat.testing.Checks.invalid;
import static io.quadrat.testing.Checks.refused;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterators;
import com.google.protobuf.ByteString;
import io.grpc.Status;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Stepper;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Events;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Rides;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Event;
import io.quadrat.v1.Feed;
import io.quadrat.v1.Filter;
import io.quadrat.v1.Moves;
import io.quadrat.v1.ReadFeedResponse;
import io.quadrat.v1.Selection;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.World;
import io.quadrat.v1.WriteReport;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which events a feed records. {@link FeedStorageTest} has how they are kept. */
class FeedTest {
  private static final Collider VAN =
      Collider.newBuilder().setShape(point(0, 0)).setLayers(2).build();
  private static final double T = 1.7e9;

  private Quadrat quadrat = Nodes.one();
  private WorldClient world;
  private ByteString cursor = ByteString.EMPTY;

  @ParameterizedTest
  @CsvSource({"1, SYNC", "3, SYNC", "3, RELAXED"})
  void everyEventOfAFleetComesOnceThroughResendsAndNewLayouts(int nodes, String durability) {
    quadrat = Nodes.of(nodes);
    world =
        quadrat.create(
            Nodes.square().setDurability(Durability.valueOf("DURABILITY_" + durability)));
    world.createFeed(Rides.feed());
    Rides rides = new Rides(nodes, 60, 20);
    for (int batch = 0; batch < 80; batch++) {
      WorldClient writer = nodes == 1 ? world : Nodes.three(batch).world(world.name());
      Changes.Builder changes = rides.next();
      writer.write(changes);
      if (batch % 3 == 0) {
        assertThat(writer.write(changes).getStaleIdsCount()).isBetween(59, 60);
      }
      if (batch == 30) {
        // So many colliders get more registries.
        world.put(
            IntStream.range(100, 9000)
                .mapToObj(id -> collider(id, point(id % 100, id % 97)).setLayers(4).build())
                .toList());
        world.rebalance();
      } else if (batch == 55) {
        world.update(UpdateWorldRequest.newBuilder().setDepth(3).setBounds(bounds(0, 0, 60, 60)));
      }
      if (batch % 25 == 0 || batch == 79) {
        news("rides").forEach(rides::read);
        rides.check();
      }
    }
    assertThat(rides.check()).isGreaterThan(1000);
    world.delete();
  }

  @Test
  void anEventHasTheTimeAndPlaceAtWhichTheWayMeetsTheBorder() {
    start(1, feed().setDwellSeconds(15));
    fix("van", 0, T);
    fix("van", 100, T + 100);
    world.move(fixes("van", 30, T + 300).addKeys("van").addXy(0).addXy(30).addObserved(T + 290));

    assertThat(news("f"))
        .extracting(
            event ->
                Events.line(event)
                    + " "
                    + Math.round(event.getTime() - T)
                    + " "
                    + Math.round(event.getSince() - T)
                    + " "
                    + Math.round(event.getPlace().getX()))
        .containsExactly(
            "van ENTER depot MOVE 20 20 20",
            "van DWELL depot TIME 35 20 35",
            "van EXIT depot MOVE 40 20 40",
            "van ENTER depot MOVE 214 214 40",
            "van DWELL depot TIME 229 214 32",
            "van EXIT depot MOVE 252 214 20",
            "van ENTER depot MOVE 297 297 20");
  }

  @Test
  void lateAndRepeatedFixesAreDroppedAndListed() {
    world = quadrat.create(Nodes.square());
    fix("van", 10, T + 100);

    assertThat(fix("van", 50, T + 90).getStaleKeysList()).containsExactly("van");
    assertThat(fix("van", 50, T + 100).getStaleIdsList()).containsExactly(idOf("van"));
    assertThat(world.move(fixes("other", 5, T).clearCreate()).getUnknownKeysList())
        .containsExactly("other");
    assertThat(world.getKeys("van"))
        .containsExactly(collider("van", point(10, 30)).setId(idOf("van")).setLayers(2).build());
    world.removeKeys("van");
    assertThat(fix("van", 50, T + 90).getStaleIdsList()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void eachWayToChangeAVisitorOrAZoneHasItsCause(int nodes) {
    start(nodes, feed().setSameProperty("job"));
    world.put(visitor("van", 30).build());
    expect("van ENTER depot PUT");
    world.patch(patch("depot", Map.of("job", 7)));
    expect("van EXIT depot ZONE");
    world.patch(patch("van", Map.of("job", 7)));
    expect("van ENTER depot PUT");
    world.move("depot", 70, 30);
    expect("van EXIT depot ZONE");
    world.write(
        Changes.newBuilder()
            .addPut(collider("gate", circle(50, 30, 1)))
            .setMove(moves(List.of("van"), new double[] {70, 30})));
    expect("van ENTER gate MOVE", "van EXIT gate MOVE", "van ENTER depot MOVE");
    world.patch(patch("depot", Map.of()).setLayers(8));
    expect("van EXIT depot ZONE");
    world.put(collider("order", circle(70, 30, 1)).setTtlSeconds(0.2).build());
    await("van ENTER order ZONE", "van EXIT order ZONE");
    world.put(visitor("bike", 50).setTtlSeconds(0.2).build());
    await("bike ENTER gate PUT", "bike EXIT gate EXPIRY");
    world.put(visitor("bike", 50).build());
    world.removeKeys("bike");
    expect("bike ENTER gate PUT", "bike EXIT gate REMOVE");
    world.move("van", 50, 30);
    world.clear();
    world.put(visitor("van", 50).build(), collider("gate", circle(50, 30, 1)).build());
    expect("van ENTER gate MOVE", "van EXIT gate REMOVE", "van ENTER gate PUT");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void aWriteThatIsSentAgainAddsNothing(int nodes) {
    start(nodes, feed());
    Selection visitors = Selection.newBuilder().setFilter(Filter.newBuilder().setLayers(2)).build();
    for (Changes.Builder changes :
        List.of(
            Changes.newBuilder().addRemoveKeys("a").addPut(visitor("a", 30)),
            Changes.newBuilder().addPut(visitor("b", 0)).setMove(fixes("b", 30, T)),
            Changes.newBuilder()
                .addRemoveKeys("b")
                .setMove(fixes("b", 0, T - 9).addKeys("b").addXy(30).addXy(30).addObserved(T - 8)),
            Changes.newBuilder().addRemoveWhere(visitors).addPut(visitor("a", 31)))) {
      world.write(changes);
      world.write(changes);
    }
    expect(
        "a ENTER depot PUT",
        "b ENTER depot MOVE",
        "b EXIT depot PUT",
        "b ENTER depot MOVE",
        "b EXIT depot REMOVE");
  }

  @Test
  void aFenceOverParkedVehiclesGivesEachItsDwell() {
    start(3, feed().setDwellSeconds(0.2));
    world.put(IntStream.range(0, 12).mapToObj(i -> visitor("van" + i, 70).build()).toList());
    world.put(collider("order", circle(70, 30, 1)).build());

    Waits.await("all have dwelt", () -> world.feeds().get(0).getEventCount() == 24);
  }

  @Test
  void aNewFeedStartsWithThoseInsideAlsoInACopy() {
    start(3, feed());
    world.put(visitor("in", 30).build(), visitor("out", 90).build());
    world =
        quadrat.copy(world.name(), World.newBuilder().setName(world.name() + "-copy").setDepth(1));
    assertThat(world.feeds()).isEmpty();
    world.createFeed(feed());
    expect("in ENTER depot ZONE");
    world.createFeed(feed().setName("g").setZoneLayers(3));
    world.move("out", 30, 30);

    expect("out ENTER depot MOVE");
    assertThat(Events.read(quadrat, Events.of(world, "g")))
        .extracting(Events::line)
        .containsExactlyInAnyOrder(
            "in ENTER depot ZONE",
            "out ENTER depot MOVE",
            "out ENTER in MOVE",
            "in ENTER out ZONE");
  }

  @Test
  void aParkedVehicleOnABorderEntersOnceAndDwellsByTheClock() {
    world = quadrat.create(Nodes.globe());
    world.put(collider("depot", polygon(2.3, 48.8, 2.4, 48.8, 2.4, 48.9, 2.3, 48.9)).build());
    world.createFeed(feed().setExitMargin(10).setDwellSeconds(0.3));
    Random random = new Random(1);
    world.put(collider("van", point(2.30001, 48.85)).setLayers(2).build());
    await("van ENTER depot PUT", "van DWELL depot TIME");
    IntStream.range(0, 40)
        .forEach(i -> world.move("van", 2.3 + random.nextDouble(-7e-5, 7e-5), 48.85));
    expect();
    world.move("van", 2.2998, 48.85);
    expect("van EXIT depot MOVE");
  }

  @Test
  void inSpaceAVisitorPassesOverAZoneAndWalksIntoIt() {
    world = quadrat.create(Nodes.square().setDimensions(3).setUpAxis(UpAxis.UP_AXIS_Y));
    world.put(
        collider("room", cuboid(vector(50, 0, 20), vector(10, 3, 10))).setMask(0).build(),
        collider("drone", sphere(vector(0, 9, 20), 1)).setLayers(2).setMask(2).build());
    world.createFeed(feed());
    world.move("drone", 100, 9, 20);
    expect();
    try (Stepper stepper = world.stepper()) {
      stepper.step(
          StepRequest.newBuilder()
              .addWalks(
                  walks(List.of("drone"), new double[] {100, 9, 20}, new double[] {-50, -9, 0})));
    }

    assertThat(news("f"))
        .singleElement()
        .satisfies(
            enter ->
                assertThat(List.of(enter.getPlace().getX(), enter.getPlace().getZ()))
                    .usingElementComparator(Comparator.comparingLong(Math::round))
                    .containsExactly(61.0, 20.0));
  }

  @Test
  void aFollowerOnAnotherNodeGetsEventsAsTheyComeUntilTheFeedIsDeleted() {
    start(3, feed());
    try (Stream<ReadFeedResponse> stream =
        Nodes.three(1).stream(Rpcs.READ_FEED, Events.of(world, "f").setFollow(true).build())) {
      Iterator<ReadFeedResponse> all = stream.iterator();
      assertThat(all.next().getEventsList()).isEmpty();
      Iterator<ReadFeedResponse> pages = Iterators.filter(all, page -> page.getEventsCount() > 0);
      fix("van", 30, T);
      assertThat(pages.next().getEventsList())
          .extracting(Events::line)
          .containsExactly("van ENTER depot PUT");
      world.deleteFeed("f");
      refused(Status.Code.NOT_FOUND, "deleted", pages::next);
    }
  }

  @Test
  void whatCannotWorkIsRefusedByName() {
    start(1, feed());
    WorldClient inMemory =
        quadrat.create(Nodes.square().setDurability(Durability.DURABILITY_MEMORY));

    refused(
        Status.Code.FAILED_PRECONDITION, "DURABILITY_MEMORY", () -> inMemory.createFeed(feed()));
    refused(
        Status.Code.FAILED_PRECONDITION,
        "dimensions",
        () -> quadrat.create(Nodes.square().setDimensions(4)).createFeed(feed()));
    refused(Status.Code.ALREADY_EXISTS, "\"f\"", () -> world.createFeed(feed()));
    refused(Status.Code.NOT_FOUND, "no feed \"g\"", () -> news("g"));
    invalid("feed.zone_layers", () -> world.createFeed(feed().setZoneLayers(0)));
    invalid("feed.exit_margin", () -> world.createFeed(feed().setExitMargin(Double.NaN)));
    invalid("feed.name", () -> world.createFeed(feed().setName("a b")));
    invalid(
        "after",
        () -> Events.read(quadrat, Events.of(world, "f").setAfter(ByteString.copyFromUtf8("7"))));
    invalid("not milliseconds", () -> fix("van", 1, 1000 * T));
    invalid("move.observed: has 2 numbers", () -> world.move(fixes("van", 1, T).addObserved(T)));
    invalid(
        "move.create.key",
        () -> world.move(fixes("van", 1, T).setCreate(VAN.toBuilder().setKey("k"))));
    IntStream.range(1, 16).forEach(i -> world.createFeed(feed().setName("f" + i)));
    refused(
        Status.Code.RESOURCE_EXHAUSTED,
        "limits.feeds",
        () -> world.createFeed(feed().setName("more")));
  }

  /** On three nodes the world has four registries. */
  private void start(int nodes, Feed.Builder feed) {
    quadrat = Nodes.of(nodes);
    world = quadrat.create(Nodes.square().setDepth(nodes - 1));
    world.put(collider("depot", rect(20, 20, 40, 40)).build());
    world.createFeed(feed);
  }

  private static Feed.Builder feed() {
    return Feed.newBuilder().setName("f").setZoneLayers(1).setVisitorLayers(2);
  }

  private static Collider.Builder visitor(String key, double x) {
    return collider(key, point(x, 30)).setLayers(2);
  }

  private static Moves.Builder fixes(String key, double x, double time) {
    return moves(List.of(key), new double[] {x, 30}).addObserved(time).setCreate(VAN);
  }

  private WriteReport fix(String key, double x, double time) {
    return world.move(fixes(key, x, time));
  }

  private List<Event> news(String feed) {
    List<Event> events = Events.read(quadrat, Events.of(world, feed).setAfter(cursor));
    events.forEach(event -> cursor = event.getCursor());
    return events;
  }

  private void expect(String... lines) {
    assertThat(news("f")).extracting(Events::line).containsExactly(lines);
  }

  private void await(String... lines) {
    Waits.await(
        "the events have come",
        () -> Events.read(quadrat, Events.of(world, "f").setAfter(cursor)).size() >= lines.length);
    expect(lines);
  }
}
