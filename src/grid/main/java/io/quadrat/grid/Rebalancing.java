package io.quadrat.grid;

import akka.actor.ActorRef;
import akka.cluster.sharding.ShardCoordinator;
import com.typesafe.config.Config;
import io.quadrat.grid.node.Stranding;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Map;
import scala.collection.immutable.Set;
import scala.concurrent.Future;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Akka's own allocation of shards, with three changes. A node that is about to leave gives its
 * shards up a few at a time, so that no world waits for all of them to load. One that is stranded
 * gives up at once all that it can. And none moves while no successor could load it. The
 * coordinator calls it from one thread at a time.
 */
final class Rebalancing implements ShardCoordinator.ActorSystemDependentAllocationStrategy {
  /** Evening out is not urgent. In quicker steps, one call on a large world waits for several. */
  private static final Duration STEP = Duration.ofMillis(900);

  private final ShardCoordinator.ShardAllocationStrategy usual;
  private final int atOnce;
  private final BooleanSupplier databaseUp;
  private final Predicate<akka.actor.Address> leaving;
  private final Stranding stranding;
  private Deadline nextStep = Deadline.after(Duration.ZERO);

  Rebalancing(
      Config config,
      BooleanSupplier databaseUp,
      Predicate<akka.actor.Address> leaving,
      Stranding stranding) {
    Config limits = config.getConfig("akka.cluster.sharding.least-shard-allocation-strategy");
    atOnce = limits.getInt("rebalance-absolute-limit");
    usual =
        ShardCoordinator.leastShardAllocationStrategy(
            atOnce, limits.getDouble("rebalance-relative-limit"));
    this.databaseUp = databaseUp;
    this.leaving = leaving;
    this.stranding = stranding;
  }

  @Override
  public void start(akka.actor.ActorSystem system) {
    ((ShardCoordinator.ActorSystemDependentAllocationStrategy) usual).start(system);
  }

  @Override
  public Future<ActorRef> allocateShard(
      ActorRef requester, String shard, Map<ActorRef, IndexedSeq<String>> present) {
    Map<ActorRef, IndexedSeq<String>> staying = staying(present);
    return usual.allocateShard(requester, shard, staying.isEmpty() ? present : staying);
  }

  @Override
  public Future<Set<String>> rebalance(
      Map<ActorRef, IndexedSeq<String>> present, Set<String> moving) {
    Map<ActorRef, IndexedSeq<String>> staying = staying(present);
    boolean up = databaseUp.getAsBoolean();
    if (!(up || stranding.hasSuccessor()) || moving.nonEmpty() || staying.isEmpty()) {
      return Future.successful(setOf(List.of()));
    }
    List<String> urgent = new ArrayList<>();
    List<String> planned = new ArrayList<>();
    CollectionConverters.asJava(present)
        .forEach(
            (region, shards) -> {
              Stranding.Departure departure = stranding.departureOf(region.path().address());
              if (departure != null) {
                CollectionConverters.asJava(shards).stream()
                    .filter(shard -> !departure.kept().get(Integer.parseInt(shard)))
                    .forEach((departure.stranded() ? urgent : planned)::add);
              }
            });
    List<String> shed = urgent.isEmpty() ? planned.stream().limit(atOnce).toList() : urgent;
    if (!shed.isEmpty() || !up || !nextStep.hasPassed()) {
      return Future.successful(setOf(shed));
    }
    nextStep = Deadline.after(STEP);
    return usual.rebalance(staying, moving);
  }

  private Map<ActorRef, IndexedSeq<String>> staying(Map<ActorRef, IndexedSeq<String>> present) {
    java.util.Map<ActorRef, IndexedSeq<String>> staying =
        new HashMap<>(CollectionConverters.asJava(present));
    staying.keySet().removeIf(region -> leaving.test(region.path().address()));
    return Map.from(CollectionConverters.asScala(staying));
  }

  private static Set<String> setOf(List<String> shards) {
    return CollectionConverters.asScala(shards).toSet();
  }
}
