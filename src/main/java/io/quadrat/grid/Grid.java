package io.quadrat.grid;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.DispatcherSelector;
import akka.cluster.sharding.typed.ShardingEnvelope;
import akka.cluster.typed.Cluster;
import com.typesafe.config.Config;
import io.micrometer.core.instrument.MeterRegistry;
import io.quadrat.grid.actor.DeadLetters;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.actor.Messenger;
import io.quadrat.grid.actor.WorldDispatcher;
import io.quadrat.grid.call.Directory;
import io.quadrat.grid.core.Accounts;
import io.quadrat.grid.core.Allowance;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Meters;
import io.quadrat.grid.core.WorldAccount;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.node.HeapGauge;
import io.quadrat.grid.node.Lease;
import io.quadrat.grid.node.Peers;
import io.quadrat.grid.store.Store;
import io.quadrat.grid.watch.Subscription;
import io.quadrat.grid.watch.Subscriptions;
import io.quadrat.grid.wire.Wire;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** One node's way into the cluster's worlds. A lone node is a cluster of one. Thread-safe. */
public final class Grid {
  private final Host host;
  private final Store store;
  private final Directory directory;
  private final Peers peers;
  private final Subscriptions subscriptions;

  /** Starts this node's share of the actors. */
  public Grid(ActorSystem<?> system, Store store, MeterRegistry meters) {
    Config config = system.settings().config();
    Cluster cluster = Cluster.get(system);
    Limits limits = Limits.from(config);
    Duration leaseLength = config.getDuration("akka.cluster.down-removal-margin");
    Lease lease = new Lease(cluster, leaseLength);
    HeapGauge heap = new HeapGauge(limits.heapPercent());
    CompletableFuture<ActorRef<ShardingEnvelope<Object>>> region = new CompletableFuture<>();
    Messenger messenger = new Messenger(system, region::join, Wire.of(system));
    Meters counts = new Meters(meters);
    Accounts accounts = new Accounts(limits, counts);
    system.classicSystem().registerOnTermination(accounts::close);
    this.store = store;
    host =
        new Host(
            messenger,
            limits,
            counts,
            accounts,
            new WorldDispatcher(accounts),
            Peers.nameOf(cluster.selfMember()),
            lease::isHeld,
            heap::isFullFor,
            () -> Math.max(1, lease.voters().size()),
            config.getDuration("quadrat.idle-after"),
            config.getDuration("quadrat.call-timeout"),
            config.getDuration("quadrat.job-timeout"));
    directory = new Directory(host);
    subscriptions = new Subscriptions(host, directory);
    peers = new Peers(system, host, lease);
    DeadLetters.returnToSenders(system);
    region.complete(Entities.init(system, host, store));
    every(system, leaseLength.dividedBy(8), peers::renewLease);
    every(system, Duration.ofMillis(100), heap::measure);
    every(system, Duration.ofSeconds(10), accounts::forgetUnused);
    every(system, host.idleAfter(), directory::forgetIdle);
  }

  private static void every(ActorSystem<?> system, Duration pause, Runnable work) {
    // Not on the actors' threads, where a long query could hold it up.
    var threads =
        system
            .dispatchers()
            .lookup(DispatcherSelector.fromConfig("akka.actor.internal-dispatcher"));
    system.scheduler().scheduleWithFixedDelay(Duration.ZERO, pause, work, threads);
  }

  /** Time and memory for one operation on a world. The caller closes it. */
  public Allowance allow(WorldAccount account, Duration time) {
    return new Allowance(Deadline.after(time), account.bytesInFlight, host.limits());
  }

  /** Opens a stream's set of watches on a world. */
  public Subscription subscribe(WorldSpec world) {
    return subscriptions.subscribe(world);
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

  public CompletableFuture<List<WorldSettings>> worlds() {
    return store.worlds();
  }

  public Directory directory() {
    return directory;
  }
}
