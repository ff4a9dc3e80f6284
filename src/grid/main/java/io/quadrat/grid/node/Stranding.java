package io.quadrat.grid.node;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.Extension;
import akka.actor.typed.ExtensionId;
import akka.cluster.Member;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.protocol.NodeProtocol.GetLoad;
import io.quadrat.grid.protocol.NodeProtocol.Load;
import io.quadrat.grid.protocol.NodeProtocol.Vote;
import io.quadrat.grid.store.Roster;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.BitSet;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A node is stranded when it has lost the database and another node has not. It then asks to have
 * its shards taken, as one that leaves does. It keeps those with a registry of a relaxed world:
 * that goes on serving here, and its writes could not follow it. Thread-safe.
 */
public final class Stranding implements Extension {
  private static final Logger LOG = LoggerFactory.getLogger(Stranding.class);

  /** Longer than the nodes differ in noticing that the database has gone, or is back. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  /** How long another node's word that it has the database counts. */
  private static final Duration FRESH = Duration.ofSeconds(1);

  private static final ExtensionId<Stranding> ID =
      new ExtensionId<>() {
        @Override
        public Stranding createExtension(ActorSystem<?> system) {
          return new Stranding(
              system.settings().config().getInt("akka.cluster.sharding.number-of-shards"));
        }
      };

  private final int shards;
  private final Set<Address.OfRegistry> relaxed = ConcurrentHashMap.newKeySet();
  private volatile Deadline othersHaveIt = Deadline.after(Duration.ZERO);
  private Deadline patience = Deadline.after(PATIENCE);
  private volatile boolean stranded;
  private volatile @Nullable Membership membership;

  /**
   * What a node that wants its shards taken has said.
   *
   * @param stranded rather than about to stop
   * @param kept the shards that must stay
   */
  public record Departure(boolean stranded, BitSet kept) {}

  private Stranding(int shards) {
    this.shards = shards;
  }

  /** The one of this node. */
  public static Stranding of(ActorSystem<?> system) {
    return ID.apply(system);
  }

  /** Says whether a registry of a relaxed world is running on this node. */
  public void noteRelaxed(Address.OfRegistry registry, boolean running) {
    if (running) {
      relaxed.add(registry);
    } else {
      relaxed.remove(registry);
    }
  }

  boolean isStranded() {
    return stranded;
  }

  /** Whether this node is stranded, and another still has the database. */
  public boolean hasSuccessor() {
    return stranded && !othersHaveIt.hasPassed();
  }

  /** Null for a node that stays. An address that names no host is this node's. */
  public @Nullable Departure departureOf(akka.actor.Address node) {
    Membership known = membership;
    return known == null ? null : known.departureOf(node);
  }

  void follow(Membership votes) {
    membership = votes;
  }

  /** Adds this node's wish to its vote. */
  Vote amend(Vote vote) {
    if (!stranded) {
      return vote;
    }
    BitSet kept = (BitSet) vote.unsaved().clone();
    relaxed.forEach(registry -> kept.set(registry.shard(shards)));
    return new Vote(vote.member(), vote.shards(), kept, true);
  }

  /** Call often, from one thread at a time. */
  void check(Roster roster, Members members, Peers peers) {
    // A coordinator of 1.1 would take the shards that must stay, too.
    boolean lost =
        !roster.isUp()
            && Members.isVoter(members.self())
            && members.hasProtocol(ProtocolVersion.OF_1_2);
    if (lost) {
      members.voters().stream()
          .filter(other -> !other.equals(members.self()))
          .forEach(other -> ask(other, peers));
    }
    if (!lost || othersHaveIt.hasPassed()) {
      patience = Deadline.after(PATIENCE);
    }
    // It stays so while the others lose the database too, or it would be given shards on their
    // return.
    boolean now = lost && (stranded || patience.hasPassed());
    if (now && !stranded) {
      LOG.warn(
          "This node has lost the database, and hands its shards to the nodes that have it. It keeps those with relaxed worlds");
    }
    stranded = now;
  }

  private void ask(Member other, Peers peers) {
    Deadline fresh = Deadline.after(FRESH);
    Futures.then(
        peers.<Load>ask(other, GetLoad::new),
        load -> {
          if (!load.databaseDown() && !fresh.hasPassed()) {
            othersHaveIt = fresh;
          }
        },
        silence -> {});
  }
}
