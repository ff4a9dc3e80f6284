package io.quadrat.grid.node;

import io.quadrat.grid.store.Roster;
import java.time.Duration;

/**
 * A node's right to answer. It lasts while a majority of the members has lately vouched for the
 * node. No {@link Voter} agrees to expel a node before that has run out, so one that was cut off or
 * paused has stopped answering when its shards start elsewhere. Times are of {@link
 * System#nanoTime}. Thread-safe.
 */
final class Lease {
  static final Duration LENGTH = Duration.ofSeconds(3);

  /** How long it lasts without the database session. The others take a closed one for a death. */
  static final Duration WITHOUT_SESSION = Duration.ofMillis(600);

  /** After a pause, how long to wait for the database to say that the node is still a member. */
  private static final Duration WAIT_FOR_DATABASE = Duration.ofSeconds(1);

  private long vouchedAt;
  private long vouchedSince;
  private volatile long until;

  Lease(long now) {
    until = now;
    vouchedAt = now - LENGTH.toNanos();
    vouchedSince = now;
  }

  boolean isHeld(long now) {
    return until - now > 0;
  }

  /** A majority has said yes. The lease runs from the asking, as a reply may be late. */
  synchronized void vouched(long asked) {
    if (asked - vouchedAt > 0) {
      vouchedSince = asked - vouchedAt < LENGTH.toNanos() ? vouchedSince : asked;
      vouchedAt = asked;
    }
  }

  /** How long the majority's votes have come without a break. */
  synchronized Duration vouchedFor(long now) {
    return now - vouchedAt < LENGTH.toNanos()
        ? Duration.ofNanos(now - vouchedSince)
        : Duration.ZERO;
  }

  /** Makes the votes count, as far as the session allows. */
  synchronized void extend(Roster.Confirmation session, long awakeSince, long now) {
    // While all nodes were paused, another cluster may have taken the database.
    if (session.to() - awakeSince < 0 && now - awakeSince < WAIT_FOR_DATABASE.toNanos()) {
      return;
    }
    // A new session does not revive older votes, as the voters may have seen the last one end.
    boolean covered = vouchedAt - session.from() >= 0 && session.to() - vouchedAt > 0;
    long length =
        Math.min(
            LENGTH.toNanos(), (covered ? session.to() - vouchedAt : 0) + WITHOUT_SESSION.toNanos());
    until = vouchedAt + length - until > 0 ? vouchedAt + length : until;
  }

  synchronized void end(long now) {
    until = now;
  }
}
