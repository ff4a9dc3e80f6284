package io.quadrat.grid.node;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * What this node says about the others. It agrees to expel one only when its own last vote for that
 * node has run out, and then gives it no new one. Times are of {@link System#nanoTime}.
 * Thread-safe.
 */
final class Voter {
  /** The asker has this long to record the expulsion, which then keeps the votes away. */
  static final Duration CONSENT_LASTS = Duration.ofSeconds(3);

  private final Evidence evidence;
  private final LongSupplier clock;
  private final long started;
  private final Map<Long, Long> vouchedAt = new HashMap<>();
  private final Map<Long, Long> withheldUntil = new HashMap<>();

  /** What is known of a node from elsewhere. */
  interface Evidence {
    boolean isMember(long uid);

    /** Whether its database session ended at least so long ago. */
    boolean hasDisconnected(long uid, Duration ago);
  }

  Voter(Evidence evidence, LongSupplier clock) {
    this.evidence = evidence;
    this.clock = clock;
    started = clock.getAsLong();
  }

  synchronized boolean vouch(long uid) {
    boolean yes = evidence.isMember(uid) && !isWithheld(uid);
    if (yes) {
      vouchedAt.put(uid, clock.getAsLong());
    }
    return yes;
  }

  /**
   * Whether the suspect may be expelled.
   *
   * @param insist stop vouching for it even if it is still heard here, and so agree later
   */
  synchronized boolean consent(long suspect, long asker, boolean insist) {
    if (!evidence.isMember(asker) || isWithheld(asker)) {
      return false;
    }
    long now = clock.getAsLong();
    long silent = now - vouchedAt.getOrDefault(suspect, started);
    boolean yes =
        silent > Lease.LENGTH.toNanos()
            || (silent > Lease.WITHOUT_SESSION.toNanos()
                && evidence.hasDisconnected(suspect, Lease.WITHOUT_SESSION));
    if (yes || insist) {
      withheldUntil.put(suspect, now + CONSENT_LASTS.toNanos());
    }
    return yes;
  }

  synchronized void forget(long uid) {
    vouchedAt.remove(uid);
    withheldUntil.remove(uid);
  }

  private boolean isWithheld(long uid) {
    Long until = withheldUntil.get(uid);
    return until != null && until - clock.getAsLong() > 0;
  }
}
