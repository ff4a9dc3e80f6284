package io.quadrat.grid.cell;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.actor.testkit.typed.javadsl.TestProbe;
import akka.actor.typed.ActorRef;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.sharding.typed.ShardingEnvelope;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import com.typesafe.config.ConfigFactory;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.quadrat.geometry.Point;
import io.quadrat.geometry.Rect;
import io.quadrat.grid.cell.CellProtocol.Delta;
import io.quadrat.grid.cell.CellProtocol.Retire;
import io.quadrat.grid.cell.CellProtocol.Search;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Entity;
import io.quadrat.grid.core.Host;
import io.quadrat.grid.core.Message;
import io.quadrat.grid.core.Meters;
import io.quadrat.grid.core.Post;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Request;
import io.quadrat.grid.core.Versions;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.registry.RegistryProtocol.Slice;
import io.quadrat.index.Collider;
import io.quadrat.index.Colliders;
import io.quadrat.index.Ids;
import io.quadrat.index.Query;
import io.quadrat.index.Territory;
import io.quadrat.testing.Models;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

/** One cell, with the test in the place of its registry. */
class CellActorTest {
  private static final ActorTestKit KIT =
      ActorTestKit.create(
          ConfigFactory.parseString(
              "akka.loglevel = WARNING, akka.test.single-expect-default = 20s"));
  private static final long FIRST = Versions.first(1);
  private static final WorldSettings SETTINGS =
      new WorldSettings("w", false, 2, new Rect(0, 0, 9, 9), 0, 0, WorldSettings.Axis.AUTO, false);

  private final TestProbe<ShardingEnvelope<Message>> region = KIT.createTestProbe();
  private final TestProbe<ClusterSharding.ShardCommand> shard = KIT.createTestProbe();
  private final AtomicBoolean leased = new AtomicBoolean(true);
  private final Host host =
      new Host(
          new Post(KIT.system(), region::ref, bytes -> bytes),
          Models.LIMITS,
          new Meters(new SimpleMeterRegistry()),
          "here",
          leased::get,
          () -> false,
          () -> 1,
          Duration.ofHours(1),
          Duration.ofSeconds(20),
          Runnable::run,
          Duration.ZERO);
  private final ActorRef<Message> cell =
      KIT.spawn(
          Behaviors.setup(
              context ->
                  Behaviors.withTimers(
                      timers ->
                          new CellActor(
                              new Entity.Setup(context, timers, shard.ref(), host),
                              new Address.OfCell(1, 1, 1, 1)))));

  @AfterAll
  static void stop() {
    KIT.shutdownTestKit();
  }

  @Test
  void answersOnlyOnceLoadedAndThenWithTheDeltasThatOvertookTheSlice() {
    CompletableFuture<long[]> early = search();
    send(new Delta(0, FIRST, FIRST + 1, true, points(2), new long[0])).join();
    assertThat(early).isNotDone();
    serveSlice(FIRST, 1);
    assertThat(early.join()).containsExactly(1, 2);
  }

  @Test
  void reloadsAfterAGapAndIgnoresARepeat() {
    serveSlice(FIRST, 1);
    search().join();
    send(new Delta(0, FIRST + 1, FIRST + 2, true, points(3), new long[0])).join();
    CompletableFuture<long[]> waiting = search();
    serveSlice(FIRST + 2, 2, 3);
    assertThat(waiting.join()).containsExactly(2, 3);
    send(new Delta(0, FIRST, FIRST + 1, true, points(9), new long[0])).join();
    assertThat(search().join()).containsExactly(2, 3);
  }

  @Test
  void tellsARegistryThatItHasASuccessor() {
    serveSlice(Versions.first(2), 1);
    search().join();
    assertThat(
            send(new Delta(0, FIRST, FIRST + 1, true, points(2), new long[0])).join().superseded())
        .isTrue();
    assertThat(search().join()).containsExactly(1);
  }

  @Test
  void refusesWithoutTheLeaseAndLeavesWhenRetired() {
    serveSlice(FIRST, 1);
    send(new Retire()).join();
    assertThat(shard.receiveMessage()).isInstanceOf(ClusterSharding.Passivate.class);
    leased.set(false);
    assertThatThrownBy(() -> search().join())
        .matches(failure -> Refusal.is(failure, Refusal.Code.AGAIN));
  }

  private <R> CompletableFuture<R> send(Request<R> request) {
    return host.post().ask(cell, request, host.deadline());
  }

  private CompletableFuture<long[]> search() {
    return send(new Search(List.of(Query.intersect(SETTINGS.bounds()))))
        .thenApply(found -> Ids.sort(found.hits().get(0).ids()));
  }

  private void serveSlice(long version, long... ids) {
    ((Message.Call) region.receiveMessage().message())
        .replyTo()
        .tell(new Message.Answer(new Slice(version, points(ids), Territory.EVERYWHERE, SETTINGS)));
  }

  private static Colliders points(long... ids) {
    return Colliders.of(
        Arrays.stream(ids).mapToObj(id -> new Collider(id, new Point(1, 1))).toList());
  }
}
