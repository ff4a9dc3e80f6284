package io.quadrat.grid;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.DispatcherSelector;
import akka.cluster.sharding.typed.ShardingEnvelope;
import com.typesafe.config.Config;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.quadrat.grid.actor.DeadLetters;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.actor.Messenger;
import io.quadrat.grid.actor.WorldDispatcher;
import io.quadrat.grid.budget.Budget;
import io.quadrat.grid.budget.HeapGauge;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.call.Directory;
import io.quadrat.grid.call.Relay;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Meters;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.node.FeedKeeper;
import io.quadrat.grid.node.IdleWorlds;
import io.quadrat.grid.node.Members;
import io.quadrat.grid.node.Membership;
import io.quadrat.grid.node.NodeActor;
import io.quadrat.grid.node.Peers;
import io.quadrat.grid.store.FeedLog;
import io.quadrat.grid.store.Roster;
import io.quadrat.grid.store.Store;
import io.quadrat.grid.watch.Subscription;
import io.quadrat.grid.watch.Subscriptions;
import io.quadrat.grid.wire.Wire;
import java.time.Duration;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** One node's way into the cluster's worlds. A lone node is a cluster of one. Thread-safe. */
public final class Grid {
  /** Time for all nodes to find the last shards, as the coordinator may be about to move. */
  private static final Duration LOCATING = Duration.ofMillis(600);

  private final Host host;
  private final Wire wire;
  private final Store store;
  private final Directory directory;
  private final Peers peers;
  private final Relay relay;
  private final @Nullable Membership membership;
  private final Subscriptions subscriptions;
  private volatile String clientAddress = "";

  /** Starts this node's share of the actors. */
  public Grid(ActorSystem<?> system, Store store, MeterRegistry meters) {
    Config config = system.settings().config();
    Members members = new Members(system);
    int shards = config.getInt("akka.cluster.sharding.number-of-shards");
    Limits limits = Limits.from(config);

    CompletableFuture<ActorRef<ShardingEnvelope<Object>>> region = new CompletableFuture<>();
    wire = Wire.of(system);
    Messenger messenger = new Messenger(system, () -> region.getNow(null), wire, shards);
    Meters counts = new Meters(meters);
    Budget budget = new Budget(limits, counts);
    system.classicSystem().registerOnTermination(budget::close);
    this.store = store;
    peers = new Peers(system, messenger);
    Roster roster = store.roster();
    membership =
        roster == null ? null : new Membership(members, roster, peers, messenger, counts, shards);
    host =
        new Host(
            messenger,
            limits,
            counts,
            budget,
            new WorldDispatcher(budget),
            Members.nameOf(members.self()),
            membership == null ? () -> Members.isVoter(members.self()) : membership::isLeased,
            () -> Math.max(1, members.voters().size()),
            members,
            store::raiseFormat,
            config.getDuration("quadrat.idle-after"),
            config.getDuration("quadrat.call-timeout"),
            config.getDuration("quadrat.job-timeout"));
    directory = new Directory(host);
    relay = new Relay(system, host, directory, members);
    subscriptions = new Subscriptions(host, directory);
    NodeActor.start(
        system,
        host,
        membership,
        new NodeActor.Holdings(
            messenger::shardsHere,
            () -> shardsOf(store.lastSaves().kept(), shards),
            () -> membership != null && membership.isLeaving(),
            () -> clientAddress,
            store::isUp));
    Gauge.builder("quadrat.database.up", () -> store.isUp() ? 1 : 0).register(meters);
    Map.of("nodes", wire.aboutNodes, "worlds", wire.aboutWorlds)
        .forEach(
            (about, sent) -> {
              FunctionCounter.builder("quadrat.wire.messages", sent.messages(), LongAdder::sum)
                  .tag("about", about)
                  .register(meters);
              FunctionCounter.builder("quadrat.wire.bytes", sent.bytes(), LongAdder::sum)
                  .tag("about", about)
                  .register(meters);
            });
    DeadLetters.returnToSenders(system, messenger);
    messenger.post.open();
    ActorRef<ShardingEnvelope<Object>> sharding =
        Entities.init(
            system, host, store, node -> membership != null && membership.isLeaving(node));
    akka.cluster.Cluster.get(system).registerOnMemberUp(() -> region.complete(sharding));
    if (membership != null) {
      membership.introduce();
      store.awaitOthers(membership::isUnsavedElsewhere);
      every(system, Membership.TICK, membership::tick);
    }
    every(system, Duration.ofMillis(100), new HeapGauge(budget, meters)::measure);
    every(system, Duration.ofSeconds(10), budget::forgetUnused);
    every(system, Duration.ofSeconds(10), messenger.figures()::forgetUnused);
    every(system, host.idleAfter(), directory::forgetIdle);
    every(system, Duration.ofMillis(200), directory::reportStreams);
    every(system, Duration.ofMillis(100), relay::giveUpLost);
    every(system, Duration.ofSeconds(5), store.snapshots()::forgetUnused);
    IdleWorlds idle = new IdleWorlds(host, store, members);
    every(system, IdleWorlds.TICK, idle::tick);
    every(system, FeedKeeper.TICK, new FeedKeeper(host, store, members)::tick);
    every(system, Duration.ofMillis(50), store.feeds()::lookForNews);
    every(
        system,
        Duration.ofMinutes(1),
        () -> {
          if (host.leased().getAsBoolean() && store.isUp()) {
            store.sweepFences();
          }
        });
  }

  private static BitSet shardsOf(Set<Address.OfRegistry> registries, int shards) {
    BitSet found = new BitSet();
    registries.forEach(registry -> found.set(registry.shard(shards)));
    return found;
  }

  private static void every(ActorSystem<?> system, Duration pause, Runnable work) {
    // Not on the actors' threads, where a long query could hold it up.
    var threads =
        system
            .dispatchers()
            .lookup(DispatcherSelector.fromConfig("akka.actor.internal-dispatcher"));
    system.scheduler().scheduleWithFixedDelay(Duration.ZERO, pause, work, threads);
  }

  /**
   * Has the other nodes take this one's shards, a few at a time. Completes when none is left that
   * can go.
   */
  public CompletableFuture<Ack> shed() {
    if (membership == null) {
      return completedFuture(Ack.DONE);
    }
    membership.announceLeaving();
    if (!store.isUp() || !membership.canShed()) {
      return completedFuture(Ack.DONE);
    }
    return host.messenger().shardsHere().isEmpty()
        ? host.messenger().later(LOCATING, () -> completedFuture(Ack.DONE))
        : host.messenger().later(Duration.ofMillis(50), this::shed);
  }

  /** Opens a stream's set of watches on a world. */
  public Subscription subscribe(WorldSpec world) {
    return subscriptions.subscribe(world);
  }

  /** False while this node is cut off from most of its cluster. */
  public boolean isConnected() {
    return membership == null || membership.hasMajority();
  }

  /** Says where this node listens for clients. */
  public void announce(String address) {
    clientAddress = address;
  }

  public Host host() {
    return host;
  }

  public CompletableFuture<List<Peers.NodeInfo>> nodes() {
    return peers.nodes();
  }

  /** What each world uses, summed over the nodes that answer. */
  public CompletableFuture<Collection<WorldAccount.Used>> usage() {
    return peers.usage();
  }

  /** At most so many of the worlds whose names begin with a prefix and come after a name. */
  public CompletableFuture<Store.Listing> worlds(String prefix, String after, int most) {
    return store.worlds(prefix, after, most);
  }

  public FeedLog feeds() {
    return store.feeds();
  }

  public Wire wire() {
    return wire;
  }

  public Relay relay() {
    return relay;
  }

  public Directory directory() {
    return directory;
  }
}
