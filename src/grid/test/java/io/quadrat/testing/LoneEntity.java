package io.quadrat.testing;

import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.actor.testkit.typed.javadsl.TestProbe;
import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.cluster.sharding.typed.ShardingEnvelope;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import com.typesafe.config.ConfigFactory;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.plane.Point;
import io.quadrat.grid.actor.Entity;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.actor.Messenger;
import io.quadrat.grid.actor.WorldDispatcher;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Meters;
import io.quadrat.grid.core.ProtocolGate;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Request;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.wire.Wire;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * One entity under the TestKit, with the test in the place of its shard and of all other entities.
 */
public final class LoneEntity {
  public static final ActorTestKit KIT =
      ActorTestKit.create(
          ConfigFactory.parseString(
              "akka.loglevel = WARNING, akka.daemonic = on, akka.actor.testkit.typed.single-expect-default = 60s"));

  public final AtomicBoolean leased = new AtomicBoolean(true);
  public final Host host;

  private final TestProbe<ShardingEnvelope<Object>> region = KIT.createTestProbe();
  private final TestProbe<ClusterSharding.ShardCommand> shard = KIT.createTestProbe();
  private final ActorRef<Object> actor;

  public LoneEntity(
      BiFunction<Host, ActorRef<ClusterSharding.ShardCommand>, Behavior<Object>> create) {
    this(ProtocolGate.OPEN, create);
  }

  public LoneEntity(
      ProtocolGate members,
      BiFunction<Host, ActorRef<ClusterSharding.ShardCommand>, Behavior<Object>> create) {
    host =
        new Host(
            new Messenger(KIT.system(), region::ref, Wire.of(KIT.system()), 1),
            Defaults.LIMITS,
            new Meters(new SimpleMeterRegistry()),
            Defaults.BUDGET,
            new WorldDispatcher(Defaults.BUDGET),
            "here",
            leased::get,
            () -> 1,
            members,
            () -> CompletableFuture.completedFuture(Ack.DONE),
            Duration.ofHours(1),
            Duration.ofSeconds(60),
            Duration.ZERO);
    actor = KIT.spawn(create.apply(host, shard.ref()));
  }

  public <R> FutureReply<R> ask(Function<Reply<R>, Request> request) {
    FutureReply<R> reply = new FutureReply<>();
    tell(request.apply(reply));
    return reply;
  }

  public void tell(Object message) {
    actor.tell(message);
  }

  /**
   * The next request of a type that the entity sends to another. Those before it are passed over.
   */
  public <T> T expect(Class<T> type) {
    return expect(type, any -> true);
  }

  public <T> T expect(Class<T> type, Predicate<T> wanted) {
    while (true) {
      Object message = region.receiveMessage().message();
      if (type.isInstance(message) && wanted.test(type.cast(message))) {
        return type.cast(message);
      }
    }
  }

  public void expectPassivation() {
    shard.expectMessageClass(ClusterSharding.Passivate.class);
  }

  /** Stops it as sharding does, and waits until it has gone. */
  public void stop() {
    tell(new Entity.Stop());
    shard.expectTerminated(actor, Duration.ofMinutes(1));
  }

  /** A planar world from 0 to 10, with the id 1, one registry and a fixed tree. */
  public static WorldSpec world(int depth, boolean relaxed) {
    return new WorldSpec(
        new WorldSettings(
            "w", false, 2, new Rect(0, 0, 10, 10), depth, 0, WorldSettings.Axis.X, relaxed),
        1,
        1,
        1,
        1,
        IntStream.range(1 << depth, 2 << depth).toArray());
  }

  /** Points at (1, 1). */
  public static Colliders points(long... ids) {
    return Colliders.of(
        Arrays.stream(ids).mapToObj(id -> new Collider(id, new Point(1, 1))).toList());
  }
}
