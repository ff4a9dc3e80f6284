package io.quadrat.grid.node;

import akka.cluster.Member;
import io.micrometer.core.instrument.Counter;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.protocol.NodeProtocol.Consent;
import io.quadrat.grid.protocol.NodeProtocol.RequestConsent;
import io.quadrat.grid.store.Roster;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Removes the members that are lost. Half the voters must agree, which leaves the suspect no
 * majority and so no lease. The database then records it, and so picks one side of an even split.
 * While the database is down nobody is expelled, as no successor could load anything. Thread-safe.
 */
final class Expeller {
  /** How long a node may be silent while its database session stays open. */
  static final Duration PATIENCE = Duration.ofSeconds(5);

  private static final Logger LOG = LoggerFactory.getLogger(Expeller.class);

  private final Members members;
  private final Peers peers;
  private final Roster roster;
  private final Counter expulsions;
  private final Set<Long> downed = ConcurrentHashMap.newKeySet();

  Expeller(Members members, Peers peers, Roster roster, Counter expulsions) {
    this.members = members;
    this.peers = peers;
    this.roster = roster;
    this.expulsions = expulsions;
  }

  /**
   * Acts on what is known of another member.
   *
   * @param silent how long it has not answered this node
   * @param vouchedFor how long a majority has
   */
  void consider(Member other, Duration silent, Duration vouchedFor) {
    long uid = Members.uid(other);
    if (roster.isExpelled(uid)) {
      down(other);
    } else if (Members.isDown(other)) {
      // Akka does that itself when a new node comes from the same address.
      if (down(other)) {
        Futures.always(
            roster.expel(uid, Members.nameOf(other), Deadline.after(PATIENCE)), () -> {});
      }
    } else if (!roster.isUp()) {
      return;
    } else if (!Members.isVoter(members.self())) {
      // A node that was still joining when all the voters died would otherwise wait for ever.
      if (isLost(other) && members.voters().stream().allMatch(this::isLost)) {
        record(other, "all the voters are lost", Deadline.after(PATIENCE));
      }
    } else if (silent.compareTo(Lease.WITHOUT_SESSION) > 0
        && roster.hasDisconnected(uid, Lease.WITHOUT_SESSION)) {
      propose(other, false, "its database session has ended");
    } else if (silent.compareTo(PATIENCE) > 0 && members.isUnreachable(other)) {
      // Where only the link between two nodes is broken, the lower address gets to insist first.
      boolean first = Member.ordering().lt(members.self(), other);
      Duration wait = first ? PATIENCE : PATIENCE.multipliedBy(2);
      propose(
          other,
          silent.compareTo(wait) > 0 && vouchedFor.compareTo(wait) > 0,
          "it has been silent for " + silent.toSeconds() + " s");
    }
  }

  /** The member has been removed. Returns whether it was expelled. */
  boolean forget(long uid) {
    return downed.remove(uid) || roster.isExpelled(uid);
  }

  private void propose(Member suspect, boolean insist, String reason) {
    long uid = Members.uid(suspect);
    long own = Members.uid(members.self());
    Deadline deadline = Deadline.after(Voter.CONSENT_LASTS.dividedBy(3));
    List<Member> voters = members.voters();
    AtomicInteger missing = new AtomicInteger((voters.size() + 1) / 2);
    Runnable agreed =
        () -> {
          if (missing.decrementAndGet() == 0) {
            record(suspect, reason, deadline);
          }
        };
    for (Member voter : voters) {
      if (Members.uid(voter) == uid) {
        continue;
      }
      if (isLost(voter)) {
        // It is lost too. Without this, a cluster that loses most of its nodes could not go on.
        agreed.run();
      } else {
        Futures.then(
            peers.<Consent>ask(voter, reply -> new RequestConsent(uid, own, insist, reply)),
            consent -> {
              if (consent.given()) {
                agreed.run();
              }
            },
            silence -> {});
      }
    }
  }

  private boolean isLost(Member member) {
    return roster.hasLapsed(Members.uid(member)) && members.isUnreachable(member);
  }

  private void record(Member suspect, String reason, Deadline deadline) {
    Futures.then(
        roster.expel(Members.uid(suspect), Members.nameOf(suspect), deadline),
        recorded -> {
          if (recorded && down(suspect)) {
            LOG.warn("Expelled the node {}, as {}", Members.nameOf(suspect), reason);
          }
        },
        stopping -> {});
  }

  /** Returns false if that has been done before. */
  private boolean down(Member member) {
    boolean first = downed.add(Members.uid(member));
    if (first) {
      expulsions.increment();
    }
    // Akka downs by address, which a restarted node may have taken by now.
    if (first && !Members.isDown(member) && members.all().contains(member)) {
      members.down(member);
    }
    return first;
  }
}
