package io.quadrat.grid.node;

import akka.cluster.Member;
import akka.cluster.MemberStatus;
import akka.cluster.typed.Cluster;
import io.quadrat.grid.core.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/**
 * A node's right to answer. It lasts while a majority of the members has lately confirmed that the
 * node is one of them. The others wait longer than that before they take a lost node's shards over,
 * so a node that was cut off or paused has stopped answering by then. Thread-safe.
 */
public final class Lease {
  private final Cluster cluster;
  private final long lengthNanos;
  private volatile long until = System.nanoTime();
  private volatile boolean alone;

  public Lease(Cluster cluster, Duration length) {
    this.cluster = cluster;
    lengthNanos = length.toNanos();
  }

  public boolean isHeld() {
    return alone || until - System.nanoTime() > 0;
  }

  /** The members that can run shards. */
  public List<Member> voters() {
    List<Member> voters = new ArrayList<>();
    for (Member member : cluster.state().getMembers()) {
      if (member.status().equals(MemberStatus.up())
          || member.status().equals(MemberStatus.leaving())) {
        voters.add(member);
      }
    }
    return voters;
  }

  /** Whether this node would vote for a member. */
  boolean vouchesFor(long uid) {
    for (Member member : cluster.state().getMembers()) {
      if (member.uniqueAddress().longUid() == uid) {
        return !member.status().equals(MemberStatus.down());
      }
    }
    return false;
  }

  /** Asks each voter, this node too. The lease runs from the asking, as a reply may be late. */
  void renew(Function<Member, CompletableFuture<Boolean>> vote) {
    long asked = System.nanoTime();
    List<Member> voters = voters();
    alone =
        voters.size() == 1
            && voters.get(0).uniqueAddress().equals(cluster.selfMember().uniqueAddress());
    AtomicInteger votes = new AtomicInteger();
    for (Member voter : alone ? List.<Member>of() : voters) {
      Futures.then(
          vote.apply(voter),
          yes -> {
            if (yes && votes.incrementAndGet() == voters.size() / 2 + 1) {
              extend(asked + lengthNanos);
            }
          },
          silence -> {});
    }
  }

  private synchronized void extend(long to) {
    until = to - until > 0 ? to : until;
  }
}
