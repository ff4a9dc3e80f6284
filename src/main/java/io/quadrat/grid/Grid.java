package io.quadrat.grid;

import static java.util.concurrent.CompletableFuture.failedFuture;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.DispatcherSelector;
import akka.cluster.sharding.typed.ShardingEnvelope;
import akka.cluster.typed.Cluster;
import com.typesafe.config.Config;
import io.micrometer.core.instrument.MeterRegistry;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.call.Directory;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Allowance;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Host;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Message;
import io.quadrat.grid.core.Meters;
import io.quadrat.grid.core.Post;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Request;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.node.HeapGauge;
import io.quadrat.grid.node.Lease;
import io.quadrat.grid.node.Steward;
import io.quadrat.grid.store.Store;
import io.quadrat.grid.watch.Hubs;
import io.quadrat.grid.watch.Subscription;
import io.quadrat.grid.wire.Wire;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** One node's way into the cluster's worlds. A lone node is a cluster of one. Thread-safe. */
public final class Grid {
  private final Host host;
  private final Store store;
  private final Directory directory;
  private final Steward steward;
  private final Hubs hubs;
  private final AtomicLong bytesInFlight = new AtomicLong();

  /** Starts this node's share of the actors. */
  public Grid(ActorSystem<?> system, Store store, MeterRegistry meters) {
    Config config = system.settings().config();
    Cluster cluster = Cluster.get(system);
    Limits limits = Limits.from(config);
    Duration leaseLength = config.getDuration("akka.cluster.down-removal-margin");
    Lease lease = new Lease(cluster, leaseLength);
    HeapGauge heap = new HeapGauge(limits.heapPercent());
    CompletableFuture<ActorRef<ShardingEnvelope<Message>>> region = new CompletableFuture<>();
    Post post = new Post(system, region::join, Wire.of(system)::decodeBody);
    Meters counts = new Meters(meters);
    this.store = store;
    host =
        new Host(
            post,
            limits,
            counts,
            Steward.nameOf(cluster.selfMember()),
            lease::isHeld,
            heap::isFull,
            () -> Math.max(1, lease.voters().size()),
            config.getDuration("quadrat.idle-after"),
            config.getDuration("quadrat.call-timeout"),
            counted(
                system.dispatchers().lookup(DispatcherSelector.fromConfig("quadrat-jobs")),
                counts.jobs),
            config.getDuration("quadrat.job-timeout"));
    directory = new Directory(host);
    hubs = new Hubs(host, directory);
    steward = new Steward(system, host, lease);
    steward.start();
    DeadLetters.returnToSenders(system);
    region.complete(Entities.init(system, host, store));
    every(system, leaseLength.dividedBy(8), steward::renewLease);
    every(system, Duration.ofMillis(100), heap::measure);
    every(system, host.idleAfter(), directory::forgetIdle);
  }

  private static Executor counted(Executor threads, AtomicLong open) {
    return work -> {
      open.incrementAndGet();
      threads.execute(
          () -> {
            try {
              work.run();
            } finally {
              open.decrementAndGet();
            }
          });
    };
  }

  private static void every(ActorSystem<?> system, Duration pause, Runnable work) {
    // Not on the actors' threads, where a long query could hold it up.
    var threads =
        system
            .dispatchers()
            .lookup(DispatcherSelector.fromConfig("akka.actor.internal-dispatcher"));
    system.scheduler().scheduleWithFixedDelay(Duration.ZERO, pause, work, threads);
  }

  /** Time and memory for one operation. The caller closes it. */
  public Allowance allow(Duration time) {
    return new Allowance(Deadline.after(time), bytesInFlight, host.limits());
  }

  /** Opens a stream's set of watches on a world. */
  public Subscription subscribe(WorldSpec world) {
    return hubs.subscribe(world);
  }

  public Host host() {
    return host;
  }

  public CompletableFuture<List<Steward.NodeInfo>> nodes() {
    return steward.nodes();
  }

  public CompletableFuture<List<WorldSettings>> worlds() {
    return store.worlds();
  }

  /** Sends a request to a world's own actor. */
  public <R> CompletableFuture<R> manage(String world, Request<R> request, Deadline deadline) {
    return host.post()
        .ask(new Address.OfWorld(world), request, deadline)
        .thenApply(
            reply -> {
              if (reply instanceof WorldSpec spec) {
                directory.learn(spec);
              }
              return reply;
            });
  }

  /**
   * Runs a call on a world. The work checks its input against the world's settings first; if those
   * turn out to be of a world that has since been replaced, it runs again.
   */
  public <T> CompletableFuture<T> call(
      String world, Allowance allowance, Function<Coordinator, CompletableFuture<T>> work) {
    Deadline deadline = allowance.deadline();
    return directory
        .view(world, deadline)
        .thenCompose(
            view ->
                Futures.attempt(() -> work.apply(new Coordinator(host, directory, view, allowance)))
                    .exceptionallyCompose(
                        failure -> {
                          boolean replaced =
                              Refusal.unwrap(failure) instanceof Coordinator.Replaced;
                          if (!replaced
                              && !Refusal.is(failure, Refusal.Code.INVALID_ARGUMENT)
                              && !Refusal.is(failure, Refusal.Code.FAILED_PRECONDITION)) {
                            return failedFuture(failure);
                          }
                          return directory
                              .refresh(world, deadline)
                              .thenCompose(
                                  fresh ->
                                      replaced
                                              || !fresh
                                                  .spec()
                                                  .settings()
                                                  .sameSpace(view.spec().settings())
                                          ? call(world, allowance, work)
                                          : failedFuture(failure));
                        }));
  }
}
