package io.quadrat.grid.node;

import akka.actor.ExtendedActorSystem;
import akka.actor.typed.ActorSystem;
import akka.cluster.ClusterEvent.CurrentClusterState;
import akka.cluster.Member;
import akka.cluster.MemberStatus;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Down;
import akka.remote.RemoteActorRefProvider;
import com.google.common.collect.ImmutableList;
import io.quadrat.grid.core.ProtocolGate;
import io.quadrat.grid.core.ProtocolVersion;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** The cluster as Akka knows it on this node. Thread-safe. */
public final class Members implements ProtocolGate {
  private final ActorSystem<?> system;
  private final Cluster cluster;
  private volatile @Nullable Known known;

  /** What follows from one state. The oldest member has the lowest protocol version. */
  private record Known(
      CurrentClusterState state, List<Member> voters, Member oldest, int protocol) {}

  public Members(ActorSystem<?> system) {
    this.system = system;
    cluster = Cluster.get(system);
  }

  Stranding stranding() {
    return Stranding.of(system);
  }

  public Member self() {
    return cluster.selfMember();
  }

  /** By address, this node too. Empty until it has joined. */
  public List<Member> all() {
    return ImmutableList.copyOf(cluster.state().getMembers());
  }

  /** The members that can run shards. */
  public List<Member> voters() {
    return known().voters;
  }

  /** One that is still joining counts, as it may have shards before the call has ended. */
  @Override
  public void requireProtocol(int version, String feature) {
    Known now = known();
    if (now.protocol < version) {
      throw ProtocolVersion.tooOld(
          feature, now.protocol, "is in the cluster, at " + nameOf(now.oldest));
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private Known known() {
    // Every write asks, and Akka replaces the state whenever it changes.
    CurrentClusterState state = cluster.state();
    Known now = known;
    if (now == null || now.state != state) {
      List<Member> all = ImmutableList.copyOf(state.getMembers());
      Member oldest =
          all.stream()
              .filter(member -> !isDown(member))
              .min(Comparator.comparingInt(Members::protocolOf))
              .orElseGet(this::self);
      now =
          new Known(
              state, all.stream().filter(Members::isVoter).toList(), oldest, protocolOf(oldest));
      known = now;
    }
    return now;
  }

  private static int protocolOf(Member member) {
    return ProtocolVersion.ofRoles(member.getRoles());
  }

  /** Whether any member's failure detector has given this one up. */
  public boolean isUnreachable(Member member) {
    return cluster.state().getUnreachable().contains(member);
  }

  /** Has Akka remove a member, whose shards then start elsewhere. */
  void down(Member member) {
    if (uid(member) != uid(self())) {
      // Akka removes a member only once it is unreachable too, and this makes it so at once.
      ((RemoteActorRefProvider) ((ExtendedActorSystem) system.classicSystem()).provider())
          .quarantine(member.address(), Option.apply(uid(member)), "it has been expelled");
    }
    cluster.manager().tell(new Down(member.address()));
  }

  public static boolean isVoter(Member member) {
    return member.status().equals(MemberStatus.up())
        || member.status().equals(MemberStatus.leaving());
  }

  static boolean isDown(Member member) {
    return member.status().equals(MemberStatus.down())
        || member.status().equals(MemberStatus.removed());
  }

  /** It differs each time that a node starts. */
  static long uid(Member member) {
    return member.uniqueAddress().longUid();
  }

  /** HOST:PORT of a member. */
  public static String nameOf(Member member) {
    return member.address().getHost().orElse("") + ":" + member.address().getPort().orElse(0);
  }
}
