package io.quadrat.grid.node;

import static java.util.Objects.requireNonNull;

import akka.cluster.Member;
import akka.cluster.MemberStatus;
import com.google.common.collect.Sets;
import io.quadrat.grid.actor.Messenger;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Meters;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.protocol.NodeProtocol.RequestVote;
import io.quadrat.grid.protocol.NodeProtocol.Vote;
import io.quadrat.grid.store.Roster;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * This node's part in a cluster on PostgreSQL. Several times a second it asks every member to vouch
 * for it. The answers renew its {@link Lease}, and the {@link Expeller} gets the silences.
 * Thread-safe.
 */
public final class Membership {
  public static final Duration TICK = Duration.ofMillis(125);

  /** A longer gap between ticks means that this node stood still, so it knows nothing of others. */
  private static final Duration PAUSE = Duration.ofMillis(1500);

  /** Sharding hears of a removal at the same time, and then needs a moment to stop using it. */
  private static final Duration REROUTE = Duration.ofMillis(20);

  /**
   * A member that is out of reach may still have the database, and with it go on alone. It needs
   * longer than this to do so.
   */
  private static final Duration WITHOUT_DATABASE = Duration.ofSeconds(2);

  private final Members members;
  private final Roster roster;
  private final Peers peers;
  private final Messenger messenger;
  private final int shards;
  private final Lease lease = new Lease(System.nanoTime());
  private final Expeller expeller;
  private final Voter voter;
  private final Stranding stranding;
  private final Map<Long, Heard> heard = new ConcurrentHashMap<>();
  private long tickedAt = System.nanoTime();
  private volatile long awakeSince = tickedAt;
  private boolean stepDown;
  private volatile boolean leaving;
  private volatile Deadline majority = Deadline.after(Duration.ZERO);

  /** A member's last answer. */
  private record Heard(long at, Vote vote) {}

  public Membership(
      Members members, Roster roster, Peers peers, Messenger messenger, Meters meters, int shards) {
    this.members = members;
    this.roster = roster;
    this.peers = peers;
    this.messenger = messenger;
    this.shards = shards;
    stranding = members.stranding();
    expeller = new Expeller(members, peers, roster, meters.expulsions);
    voter =
        new Voter(
            new Voter.Evidence() {
              @Override
              public boolean isMember(long uid) {
                return !roster.isExpelled(uid)
                    && members.all().stream()
                        .anyMatch(member -> Members.uid(member) == uid && !Members.isDown(member));
              }

              @Override
              public boolean hasDisconnected(long uid, Duration ago) {
                return roster.hasDisconnected(uid, ago);
              }
            },
            System::nanoTime);
  }

  /** Gives the node its place in the roster, once it has joined. */
  public void introduce() {
    stranding.follow(this);
    roster.introduce(
        new Roster.Self(
            Members.uid(members.self()),
            Members.nameOf(members.self()),
            () -> members.all().stream().map(Members::uid).collect(Collectors.toSet()),
            messenger::announceDatabase));
  }

  public boolean isLeased() {
    return lease.isHeld(System.nanoTime());
  }

  /** Whether a majority vouches for it. Without the database that may not be enough for a lease. */
  public boolean hasMajority() {
    return !majority.hasPassed() && roster.standing() == Roster.Standing.MEMBER;
  }

  /** Whether another node still has to save writes of the registry's shard. */
  public boolean isUnsavedElsewhere(Address.OfRegistry registry) {
    return heard.values().stream()
        .anyMatch(last -> last.vote.unsaved().get(registry.shard(shards)));
  }

  /** Asks the others to take this node's shards. */
  public void announceLeaving() {
    leaving = true;
  }

  public boolean isLeaving() {
    return leaving;
  }

  /**
   * Whether the node at an Akka address, which is this one if it names no host, has announced that.
   */
  public boolean isLeaving(akka.actor.Address node) {
    return (node.hasLocalScope() && leaving) || departureOf(node) != null;
  }

  /** Whether shards can move now, and have somewhere to go. */
  public boolean canShed() {
    List<Member> all = members.all();
    return isLeased()
        && all.stream().noneMatch(members::isUnreachable)
        && all.stream()
            .anyMatch(
                member ->
                    member.status().equals(MemberStatus.up())
                        && !member.equals(members.self())
                        && !isLeaving(member));
  }

  /**
   * Null unless the node at an Akka address, which is this one if it names no host, wants its
   * shards taken.
   */
  Stranding.@Nullable Departure departureOf(akka.actor.Address node) {
    for (Member member : members.all()) {
      boolean own = member.equals(members.self());
      Heard last = heard.get(Members.uid(member));
      if ((node.hasLocalScope() ? own : member.address().equals(node))
          && last != null
          && last.vote.leaving()) {
        return new Stranding.Departure(
            own ? stranding.isStranded() : roster.isOverdue(Members.uid(member)),
            last.vote.unsaved());
      }
    }
    return null;
  }

  private boolean isLeaving(Member member) {
    Heard last = heard.get(Members.uid(member));
    return last != null && last.vote.leaving();
  }

  Voter voter() {
    return voter;
  }

  /** Call from one thread at a time. */
  public void tick() {
    long now = System.nanoTime();
    if (now - tickedAt > PAUSE.toNanos()) {
      awakeSince = now;
    }
    tickedAt = now;
    if (roster.standing() == Roster.Standing.EXPELLED) {
      lease.end(now);
      if (!stepDown) {
        stepDown = true;
        members.down(members.self());
      }
      return;
    }
    List<Member> all = members.all();
    forgetRemoved(all);
    askVotes(all, now);
    extendLease();
    stranding.check(roster, members, peers);
    for (Member other : all) {
      if (!other.equals(members.self())) {
        long last = requireNonNull(heard.get(Members.uid(other))).at;
        expeller.consider(
            other, Duration.ofNanos(Math.min(now - last, now - awakeSince)), lease.vouchedFor(now));
      }
    }
  }

  private void askVotes(List<Member> all, long asked) {
    long own = Members.uid(members.self());
    int voters = (int) all.stream().filter(Members::isVoter).count();
    int needed =
        asked - roster.confirmation().to() > WITHOUT_DATABASE.toNanos() ? voters : voters / 2 + 1;
    AtomicInteger given = new AtomicInteger();
    for (Member member : all) {
      long uid = Members.uid(member);
      heard.putIfAbsent(uid, new Heard(asked, new Vote(false, new BitSet(), new BitSet(), false)));
      if (!Members.isDown(member)) {
        Futures.then(
            peers.<Vote>ask(member, reply -> new RequestVote(own, reply)),
            vote -> {
              note(uid, vote);
              if (uid != own
                  && ProtocolVersion.ofRoles(member.getRoles()) >= ProtocolVersion.OF_1_2) {
                messenger.post.note(
                    member.address(), vote.leaving() ? new BitSet() : vote.shards());
              }
              int votes = vote.member() && Members.isVoter(member) ? given.incrementAndGet() : -1;
              if (votes == voters / 2 + 1) {
                majority = Deadline.after(Lease.LENGTH);
              }
              if (votes == needed) {
                lease.vouched(asked);
                extendLease();
              }
            },
            silence -> {});
      }
    }
  }

  private void note(long uid, Vote vote) {
    Heard last = heard.replace(uid, new Heard(System.nanoTime(), vote));
    if (last != null && !last.vote.shards().equals(vote.shards())) {
      // Those that have left too, as they may not have been used at their new place yet.
      BitSet moved = (BitSet) vote.shards().clone();
      moved.xor(last.vote.shards());
      messenger.locate(moved);
    }
  }

  private void extendLease() {
    if (roster.standing() == Roster.Standing.MEMBER) {
      lease.extend(roster.confirmation(), awakeSince, System.nanoTime());
    }
  }

  private void forgetRemoved(List<Member> all) {
    Set<Long> present = all.stream().map(Members::uid).collect(Collectors.toSet());
    for (long uid : List.copyOf(Sets.difference(heard.keySet(), present))) {
      BitSet had = requireNonNull(heard.remove(uid)).vote.shards();
      voter.forget(uid);
      if (expeller.forget(uid)) {
        // It may have been given more since its last answer.
        BitSet lost = new BitSet();
        lost.set(0, shards);
        heard.values().forEach(last -> lost.andNot(last.vote.shards()));
        lost.or(had);
        messenger.schedule(
            REROUTE, () -> messenger.giveUp(address -> lost.get(address.shard(shards))));
      }
    }
  }
}
