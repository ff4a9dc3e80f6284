package io.quadrat.server;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.actor.CoordinatedShutdown;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.DispatcherSelector;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Join;
import akka.cluster.typed.JoinSeedNodes;
import akka.discovery.Discovery;
import akka.discovery.ServiceDiscovery;
import akka.management.javadsl.AkkaManagement;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.node.Members;
import io.quadrat.grid.store.Roster;
import io.quadrat.grid.store.Store;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gets a node into its cluster. It founds one only when the database has none, and until then keeps
 * trying to join.
 */
final class Joiner {
  private static final Logger LOG = LoggerFactory.getLogger(Joiner.class);
  private static final Duration PAUSE = Duration.ofMillis(50);
  private static final Duration REMINDER = Duration.ofSeconds(15);

  /** A lone node outwaits a cluster that has just died, and no other. */
  private static final Duration LONE_PATIENCE = Roster.LAPSE.plusSeconds(1);

  private final ActorSystem<?> system;
  private final Settings settings;
  private final Store store;
  private final Roster roster;
  private final Members members;
  private final CompletableFuture<Ack> joined = new CompletableFuture<>();
  private Deadline patience = Deadline.after(LONE_PATIENCE);
  private final Deadline mayFound;
  private Deadline reminder = Deadline.after(Duration.ofSeconds(5));
  private List<List<String>> tried = List.of();

  private Joiner(ActorSystem<?> system, Settings settings, Store store, Roster roster) {
    this.store = store;
    this.system = system;
    this.settings = settings;
    this.roster = roster;
    members = new Members(system);
    mayFound = Deadline.after(waitToFound());
  }

  /** Fails if the node must stay out. */
  static CompletableFuture<Ack> join(ActorSystem<?> system, Settings settings, Store store) {
    Roster roster = store.roster();
    if (CoordinatedShutdown.get(system).getShutdownReason().isPresent()) {
      return new CompletableFuture<>();
    }
    if (roster == null) {
      return found(system, store);
    }
    if (settings.has("bootstrap")) {
      AkkaManagement.get(system).start().toCompletableFuture().join();
    }
    Joiner joiner = new Joiner(system, settings, store, roster);
    joiner.step();
    return joiner.joined;
  }

  /**
   * Only a node that the others can find may found a cluster, and the first in their list first.
   */
  private Duration waitToFound() {
    List<String> seeds = settings.list("join");
    int place = seeds.indexOf(Members.nameOf(members.self()));
    if (seeds.isEmpty() || (place == 0 && seeds.size() == 1)) {
      return Duration.ZERO;
    }
    // Nodes of release 1.0 are not in the roster, so the seeds get time to answer.
    Duration answer = settings.config().getDuration("akka.cluster.seed-node-timeout");
    return place < 0 ? ChronoUnit.CENTURIES.getDuration() : answer.multipliedBy(place == 0 ? 1 : 4);
  }

  private void step() {
    List<String> users = roster.users();
    if (users.isEmpty()) {
      // Rows age only while the database shows them.
      patience = Deadline.after(LONE_PATIENCE);
    }
    if (roster.standing() == Roster.Standing.MISPLACED) {
      refuse(
          "the cluster that this node joined does not use its database; give all nodes the same --database");
    } else if (!members.all().isEmpty()) {
      awaitStanding();
    } else if (!settings.isClustered() && patience.hasPassed() && !users.isEmpty()) {
      refuse(inUse(users) + ". Stop that, join it with --join, or use another database");
    } else {
      Futures.then(
          seeds(users).thenCompose(seeds -> joinOrFound(seeds, users)),
          founded -> later(founded ? this::awaitStanding : this::step),
          failure -> later(this::step));
    }
  }

  private void awaitStanding() {
    switch (roster.standing()) {
      case OUTSIDE -> later(this::awaitStanding);
      case MISPLACED -> step();
      case MEMBER, EXPELLED -> joined.complete(Ack.DONE);
    }
  }

  private CompletableFuture<Boolean> joinOrFound(List<String> seeds, List<String> users) {
    // A change in the roster is worth a new attempt, before Akka's own.
    if (!seeds.isEmpty() && !tried.equals(List.of(seeds, users))) {
      tried = List.of(seeds, users);
      Cluster.get(system)
          .manager()
          .tell(new JoinSeedNodes(seeds.stream().map(Settings::addressOf).toList()));
    }
    if (reminder.hasPassed()) {
      reminder = Deadline.after(REMINDER);
      LOG.warn("This node waits: {}", whyWaiting(seeds, users));
    }
    if (!users.isEmpty() || !mayFound.hasPassed()) {
      return completedFuture(false);
    }
    return roster
        .found()
        .thenCompose(
            taken ->
                taken ? found(system, store).thenApply(founded -> true) : completedFuture(false));
  }

  /** With a DNS name, those in the roster that it lists. Pods that are dead so cost no time. */
  private CompletableFuture<List<String>> seeds(List<String> users) {
    String own = Members.nameOf(members.self());
    if (!settings.has("bootstrap") || users.isEmpty()) {
      return completedFuture(
          settings.list("join").stream().filter(seed -> !seed.equals(own)).toList());
    }
    return Discovery.get(system)
        .discovery()
        .lookup(settings.text("bootstrap"), Duration.ofSeconds(3))
        .thenApplyAsync(
            listed ->
                users.stream().filter(user -> !user.equals(own) && isListed(user, listed)).toList(),
            system.dispatchers().lookup(DispatcherSelector.blocking()))
        .toCompletableFuture();
  }

  private static boolean isListed(String user, ServiceDiscovery.Resolved listed) {
    String host = user.substring(0, user.lastIndexOf(':'));
    Set<String> names = new HashSet<>(Set.of(host));
    DnsDiscovery.resolve(host).forEach(target -> names.add(target.host()));
    return listed.getAddresses().stream().anyMatch(target -> names.contains(target.host()));
  }

  private String whyWaiting(List<String> seeds, List<String> users) {
    if (users.isEmpty()) {
      return roster.isUp()
          ? "none of " + String.join(", ", seeds) + " has founded the cluster yet"
          : "the database does not answer";
    }
    return inUse(users)
        + (seeds.isEmpty()
            ? ", and neither --join nor --bootstrap names any of its nodes"
            : ", which this node has not reached at " + String.join(", ", seeds));
  }

  private static String inUse(List<String> users) {
    return "the database is in use by another cluster (" + String.join(", ", users) + ")";
  }

  private void refuse(String reason) {
    joined.completeExceptionally(Refusal.precondition(reason));
  }

  private void later(Runnable next) {
    if (CoordinatedShutdown.get(system).getShutdownReason().isEmpty()) {
      system.scheduler().scheduleOnce(PAUSE, next, system.executionContext());
    }
  }

  /**
   * The worlds in memory went with the cluster before. On a full disk, each goes at its first use.
   */
  private static CompletableFuture<Ack> found(ActorSystem<?> system, Store store) {
    return store
        .dropMemoryWorlds()
        .handle(
            (dropped, failure) -> {
              Cluster cluster = Cluster.get(system);
              cluster.manager().tell(Join.create(cluster.selfMember().address()));
              return Ack.DONE;
            });
  }
}
