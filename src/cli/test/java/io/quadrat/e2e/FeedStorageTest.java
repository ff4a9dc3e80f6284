package io.quadrat.e2e;

import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.testing.Checks.refused;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.grpc.Status;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Events;
import io.quadrat.testing.Metrics;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Rides;
import io.quadrat.testing.Tools;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.DeleteReaderRequest;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Event;
import io.quadrat.v1.FeedState;
import io.quadrat.v1.Moves;
import io.quadrat.v1.ReadFeedRequest;
import io.quadrat.v1.StoreCursorRequest;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How a feed's events and cursors are kept, and what it does at its limits. */
@Order(1)
class FeedStorageTest {
  @TempDir Path folder;

  @Test
  void aFeedAndItsReadersOutliveARestartAndAnIdleWorld() {
    Rides rides = new Rides(1, 50, 20);
    for (int run = 0; run < 2; run++) {
      try (EmbeddedNode node =
          EmbeddedNode.start(Map.of("data", folder.toString(), "idle-after", "300ms"))) {
        WorldClient world =
            run == 0
                ? create(node.client(), Durability.DURABILITY_RELAXED)
                : node.client().world("fleet");
        world.write(rides.next());
        Waits.await(
            "the world is idle", () -> Metrics.sum(node.address(), "quadrat_registries") == 0);
        world.write(rides.next());
        bill(world, rides);
        Changes.Builder unread = rides.next();
        world.write(unread);
        assertThat(world.write(unread).getStaleIdsCount()).isBetween(49, 50);
        Waits.await(
            "the lag shows",
            () ->
                Metrics.sum(
                        node.address(),
                        "quadrat_feed_lag_events{world=\"fleet\",feed=\"rides\",reader=\"billing\"}")
                    > 0);
        Waits.await(
            "the list has it", () -> world.feeds().get(0).getReaders(0).getLagSeconds() > 0);
      }
    }
  }

  @Test
  void aZoneThatExpiresWhileTheNodeIsDownEndsItsVisitsThen() {
    long put;
    try (EmbeddedNode node = EmbeddedNode.start(Map.of("data", folder.toString()))) {
      WorldClient world = node.client().create(Nodes.square().setName("fleet").setDepth(2));
      world.createFeed(Rides.feed().setDwellSeconds(2.5));
      world.put(collider("van", point(5, 5)).setLayers(2).build());
      world.put(collider("order", circle(5, 5, 1)).setTtlSeconds(2).build());
      put = System.currentTimeMillis();
    }
    Waits.await("both would be due", () -> System.currentTimeMillis() > put + 3000);
    try (EmbeddedNode node = EmbeddedNode.start(Map.of("data", folder.toString()))) {
      List<Event> events =
          Events.read(node.client(), Events.of(node.client().world("fleet"), "rides"));

      assertThat(events)
          .extracting(Events::line)
          .containsExactly("van ENTER order ZONE", "van EXIT order ZONE");
      assertThat(events.get(1).getTime() - events.get(1).getSince()).isLessThanOrEqualTo(2.001);
    }
  }

  @Test
  void aLargeFleetIsCompactedWithItsVisits() {
    Moves.Builder fixes =
        Moves.newBuilder().setCreate(Collider.newBuilder().setShape(point(0, 0)).setLayers(2));
    IntStream.range(0, 50_000).forEach(id -> fixes.addIds(id).addXy(id % 100).addXy(5));
    IntFunction<Moves.Builder> at =
        time -> fixes.clearObserved().addAllObserved(Collections.nCopies(50_000, (double) time));
    for (int run = 0; run < 2; run++) {
      try (EmbeddedNode node = EmbeddedNode.start(Map.of("data", folder.toString()))) {
        WorldClient world =
            run == 0
                ? create(node.client(), Durability.DURABILITY_SYNC)
                : node.client().world("fleet");
        world.put(collider(-1, Shapes.rect(0, 0, 49, 9)).build());
        for (int time = 0; run == 0 && time < 3; time++) {
          world.move(at.apply(time));
        }

        assertThat(world.move(at.apply(2)).getStaleIdsCount()).isEqualTo(50_000);
        assertThat(world.feeds().get(0).getEventCount()).isEqualTo(25_000);
      }
    }
  }

  @Test
  void aDumpHoldsTheFeedAndACursorFromAfterItIsRefused() throws Exception {
    Tools.assume("pg_dump", "--version");
    String first = Nodes.postgres().newDatabase();
    String second = Nodes.postgres().newDatabase();
    Rides rides = new Rides(2, 50, 20);
    Changes.Builder lost;
    ByteString undone;
    try (EmbeddedNode node = EmbeddedNode.start(Map.of("database", first))) {
      WorldClient world = create(node.client(), Durability.DURABILITY_SYNC);
      world.write(rides.next());
      bill(world, rides);
      world.write(rides.next());
      Tools.run(folder, "pg_dump", "--file=dump.sql", first.substring("jdbc:".length()));
      lost = rides.next();
      world.write(lost);
      undone = world.feeds().get(0).getCursor();
    }
    Tools.run(folder, "psql", "--quiet", "--file=dump.sql", second.substring("jdbc:".length()));
    try (EmbeddedNode node = EmbeddedNode.start(Map.of("database", second))) {
      WorldClient world = node.client().world("fleet");
      world.write(lost);
      world.write(rides.next());

      bill(world, rides);
      refused(
          Status.Code.OUT_OF_RANGE,
          "restored",
          () -> Events.read(node.client(), Events.of(world, "rides").setAfter(undone)));
    }
  }

  @Test
  void whatIsTooOldOrTooMuchGoesAndItsReaderIsTold() {
    try (EmbeddedNode node =
        EmbeddedNode.start(Map.of("limits.feed-bytes", "200kB", "limits.feed-readers", 1))) {
      Quadrat quadrat = node.client();
      WorldClient world = create(quadrat, Durability.DURABILITY_SYNC);
      world.createFeed(Rides.feed().setName("brief").setKeepSeconds(0.5));
      StoreCursorRequest.Builder start =
          StoreCursorRequest.newBuilder().setWorld("fleet").setName("rides").setReader("away");
      quadrat.call(Rpcs.STORE_CURSOR, start.build());
      refused(
          Status.Code.RESOURCE_EXHAUSTED,
          "limits.feed-readers",
          () -> quadrat.call(Rpcs.STORE_CURSOR, start.setReader("more").build()));
      Rides rides = new Rides(3, 1000, 20);
      IntStream.range(0, 10).forEach(batch -> world.write(rides.next()));
      Waits.await(
          "both are trimmed",
          () ->
              world.feeds().get(0).getKeptCount() == 0
                  && world.feeds().get(1).getKeptBytes() <= 200_000);
      FeedState brief = world.feeds().get(0);

      refused(
          Status.Code.OUT_OF_RANGE,
          "no longer kept",
          () -> Events.read(quadrat, Events.of(world, "rides").setReader("away")));
      refused(
          Status.Code.OUT_OF_RANGE,
          "another feed",
          () -> Events.read(quadrat, Events.of(world, "rides").setAfter(brief.getCursor())));
      assertThat(Events.read(quadrat, Events.of(world, "brief").setAfter(brief.getCursor())))
          .isEmpty();
      quadrat.call(
          Rpcs.DELETE_READER,
          DeleteReaderRequest.newBuilder()
              .setWorld("fleet")
              .setName("rides")
              .setReader("away")
              .build());
      assertThat(Events.read(quadrat, Events.of(world, "rides").setReader("away")))
          .hasSizeGreaterThan(2000)
          .hasSize((int) world.feeds().get(1).getKeptCount());
    }
  }

  @Test
  void tooManyVisitsRefuseTheirVisitorsAndAtLastEndTheFeed() {
    try (EmbeddedNode node = EmbeddedNode.start(Map.of("limits.kept-bytes", "2MB"))) {
      WorldClient world = node.client().create(Nodes.square());
      world.createFeed(Rides.feed());
      LongFunction<List<Collider>> vans =
          count ->
              LongStream.range(0, count)
                  .mapToObj(id -> collider(id, point(5, 5)).setLayers(2).build())
                  .toList();
      LongFunction<List<Collider>> zones =
          count ->
              LongStream.range(0, count)
                  .mapToObj(id -> collider(-1 - id, circle(5, 5, 1)).build())
                  .toList();
      world.put(zones.apply(20));

      refused(
          Status.Code.RESOURCE_EXHAUSTED, "limits.kept-bytes", () -> world.put(vans.apply(2000)));
      assertThat(world.describe().getColliderCount()).isEqualTo(20);
      refused(
          Status.Code.RESOURCE_EXHAUSTED,
          "a part of it may have been applied",
          () -> world.write(Changes.newBuilder().addRemove(-20).addAllPut(vans.apply(2000))));
      world.put(vans.apply(200));
      world.put(zones.apply(2000));
      assertThat(world.feeds().get(0).getError()).contains("limits.kept-bytes");
      refused(
          Status.Code.RESOURCE_EXHAUSTED,
          "the feed has ended",
          () -> Events.read(node.client(), Events.of(world, "rides")));
      world.put(vans.apply(2000));
    }
  }

  private static WorldClient create(Quadrat quadrat, Durability durability) {
    WorldClient world =
        quadrat.create(Nodes.square().setName("fleet").setDepth(2).setDurability(durability));
    world.createFeed(Rides.feed());
    return world;
  }

  private static void bill(WorldClient world, Rides rides) {
    try (var feed =
        world.feed(ReadFeedRequest.newBuilder().setName("rides").setReader("billing"))) {
      feed.forEach(rides::read);
      feed.commit();
    }
    rides.check();
  }
}
