package io.quadrat.client;

import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Iterables;
import com.google.common.collect.Streams;
import com.google.protobuf.ByteString;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ServerCalls;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Event;
import io.quadrat.v1.Feed;
import io.quadrat.v1.FeedReader;
import io.quadrat.v1.Filter;
import io.quadrat.v1.GetStatusResponse;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Node;
import io.quadrat.v1.ReadFeedRequest;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.WriteOrder;
import io.quadrat.v1.WriteReport;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

public class FeedEventsTest {
  private final Quadrat quadrat = Nodes.one();
  private final WorldClient world = quadrat.create(Nodes.square());

  public static Feed.Builder visits() {
    return Feed.newBuilder().setName("visits").setZoneLayers(2).setVisitorLayers(1);
  }

  /** Puts one visitor after another into the zone "depot". */
  public static void enter(WorldClient world, long... visitors) {
    world.put(collider("depot", Shapes.rect(0, 0, 10, 10)).setLayers(2).build());
    for (long id : visitors) {
      world.put(collider(id, point(5, 5)).setLayers(1).build());
    }
  }

  private static ReadFeedRequest.Builder read() {
    return ReadFeedRequest.newBuilder().setName("visits");
  }

  @Test
  void aNamedReaderGoesOnAfterWhatItCommitted() {
    assertThat(world.createFeed(visits()).getKeepSeconds()).isEqualTo(86400);
    enter(world, 1, 2, 3);
    try (FeedEvents feed = world.feed(read().setReader("billing"))) {
      feed.commit();
      assertThat(world.feeds().get(0).getReadersList())
          .extracting(FeedReader::getLagEvents)
          .containsExactly(3L);
      Iterator<Event> events = feed.iterator();
      Event first = events.next();
      assertThat(events.hasNext()).isTrue();
      assertThat(feed.cursor()).isEqualTo(first.getCursor());
      feed.commit();
    }
    try (FeedEvents feed = world.feed(read().setReader("billing"))) {
      assertThat(visitors(feed)).containsExactly(2L, 3L);
      enter(world, 4);
      assertThat(visitors(feed)).containsExactly(4L);
    }
    world.deleteReader("visits", "billing");
    assertThat(world.feeds().get(0).getReadersList()).isEmpty();
  }

  private static List<Long> visitors(FeedEvents feed) {
    return Streams.stream(feed).map(Event::getVisitor).toList();
  }

  @Test
  void aCursorThatLeadsNowhereIsNeverSkipped() {
    world.createFeed(visits());
    enter(world, 1);
    ByteString old;
    try (FeedEvents feed = world.feed("visits")) {
      old = Iterables.getOnlyElement(feed).getCursor();
      assertThatThrownBy(feed::commit).hasMessageContaining("named reader");
    }
    world.deleteFeed("visits");
    assertThat(world.feeds()).isEmpty();
    world.createFeed(visits());
    try (FeedEvents feed = world.feed(read().setAfter(old).setFollow(true))) {
      assertThatThrownBy(() -> visitors(feed)).hasMessageStartingWith("OUT_OF_RANGE");
      assertThatThrownBy(() -> visitors(feed)).hasMessageStartingWith("OUT_OF_RANGE");
    }
  }

  @Test
  void closingEndsALoopThatWaits() {
    world.createFeed(visits());
    CompletableFuture<List<Long>> seen;
    try (FeedEvents feed = world.feed(read().setFollow(true))) {
      seen = CompletableFuture.supplyAsync(() -> visitors(feed), task -> new Thread(task).start());
      enter(world, 7);
      ByteString end = world.feeds().get(0).getCursor();
      Waits.await("it has read all", () -> feed.cursor().equals(end));
    }
    assertThat(seen.join()).containsExactly(7L);
  }

  @Test
  void fixesThatGoInPiecesAreTakenInTheOrderOfTheirTimes() {
    int count = 2500;
    Moves.Builder fixes = Moves.newBuilder().setCreate(Collider.newBuilder().setShape(point(0, 0)));
    for (int time : new int[] {20, 10}) {
      for (int i = 0; i < count; i++) {
        fixes.addKeys("v".repeat(500) + i).addXy(time).addXy(1).addObserved(time);
      }
    }
    assertThat(Batches.ofChanges(Changes.newBuilder().setMove(fixes).build())).hasSize(2);

    assertThat(world.move(fixes)).isEqualTo(WriteReport.getDefaultInstance());
    assertThat(world.intersect(point(20, 1))).hasSize(count);
    WriteReport again = world.move(fixes);
    assertThat(again.getStaleKeysList().stream().map(Shapes::idOf).toList())
        .hasSize(count)
        .isEqualTo(again.getStaleIdsList());
  }

  @Test
  void joinedFixesKeepTheirTimesWhatTheyCreateAndTheirOwnReports() {
    Collider van = Collider.newBuilder().setShape(Shapes.polygon(0, 0, 2, 0, 2, 2, 0, 2)).build();
    world.write(fix("late", 5, 100, van).toBuilder());
    List<Changes> fixes =
        List.of(fix("late", 50, 99, van), fix("new", 20, 99, van), fix("far", 500, 99, van));
    SingleWrites kind = SingleWrites.of(quadrat, world.name(), fixes.get(0));
    assertThat(fixes).allMatch(fix -> kind.equals(SingleWrites.of(quadrat, world.name(), fix)));
    assertThat(
            Stream.of(
                fix("new", 20, 99, van.toBuilder().setLayers(4).build()),
                Changes.newBuilder()
                    .setMove(fixes.get(1).getMove().toBuilder().clearObserved())
                    .build()))
        .noneMatch(fix -> kind.equals(SingleWrites.of(quadrat, world.name(), fix)));

    StepRequest joined = kind.request(fixes, WriteOrder.getDefaultInstance());
    assertThat(joined.getChanges().getMove().getCreate()).isEqualTo(van);
    try (Stepper stepper = world.stepper()) {
      IntFunction<WriteReport> reports =
          kind.answers(fixes, stepper.step(joined.toBuilder().clearOrder()));
      assertThat(Stream.of(0, 1, 2).map(reports::apply))
          .containsExactly(
              WriteReport.newBuilder()
                  .addStaleIds(Shapes.idOf("late"))
                  .addStaleKeys("late")
                  .build(),
              WriteReport.getDefaultInstance(),
              WriteReport.newBuilder().setOutsideCount(1).build());
    }
    assertThat(world.intersectKeys(Shapes.rect(0, 0, 30, 30)))
        .containsExactlyInAnyOrder("late", "new");
  }

  private static Changes fix(String key, double x, double time, Collider create) {
    return Changes.newBuilder()
        .setMove(
            Moves.newBuilder().addKeys(key).addXy(x).addXy(5).addObserved(time).setCreate(create))
        .build();
  }

  @Test
  void fixesAreNotSentWhileANodeWouldIgnoreTheirTimes() throws IOException {
    GetStatusResponse mixed =
        GetStatusResponse.newBuilder()
            .addNodes(Node.newBuilder().setAddress("new:1").setProtocolVersion(3))
            .addNodes(Node.newBuilder().setAddress("old:1").setProtocolVersion(2))
            .build();
    Server old =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(
                ServerServiceDefinition.builder(Rpcs.GET_STATUS.getServiceName())
                    .addMethod(
                        Rpcs.GET_STATUS,
                        ServerCalls.asyncUnaryCall(
                            (request, reply) -> {
                              reply.onNext(mixed);
                              reply.onCompleted();
                            }))
                    .build())
            .build()
            .start();
    Changes fix = fix("van", 1, 1, Collider.newBuilder().setShape(point(0, 0)).build());
    try (Quadrat client = Quadrat.connect("127.0.0.1:" + old.getPort());
        Stepper stepper = client.world("w").stepper()) {
      assertThatThrownBy(() -> client.world("w").write(fix.toBuilder()))
          .hasMessageContainingAll("FAILED_PRECONDITION", "old:1");
      assertThatThrownBy(() -> stepper.step(StepRequest.newBuilder().setChanges(fix)))
          .hasMessageContainingAll("FAILED_PRECONDITION", "old:1");
    } finally {
      old.shutdownNow();
    }
  }

  @Test
  void nearestTakesAFilter() {
    enter(world, 1);
    assertThat(world.nearest(20, 5, 1, Filter.newBuilder().setLayers(1)))
        .extracting(hit -> hit.getCollider().getId())
        .containsExactly(1L);
    assertThat(world.nearest(20, 5, 1))
        .extracting(hit -> hit.getCollider().getKey())
        .containsExactly("depot");
  }
}
