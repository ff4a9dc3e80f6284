package io.quadrat.grid.core;

import java.util.concurrent.atomic.AtomicLong;

/**
 * A limit that a node's worlds share. One world may take all of it, but each is sure of a small
 * part on top, so that a greedy one gets no other refused. Thread-safe.
 */
public final class Quota {
  private final long limit;
  private final long assured;
  private final AtomicLong total = new AtomicLong();

  /** One world's part of it. */
  public final class Share {
    private final AtomicLong own = new AtomicLong();

    private final long sure;
    private final long modest;

    private Share(long sure, long modest) {
      this.modest = modest;
      this.sure = sure;
    }

    /** Takes so much more, or nothing and returns false. */
    public boolean take(long amount) {
      long mine = own.addAndGet(amount);
      long all = total.addAndGet(amount);
      if (amount > 0 && !isAllowed(mine, all)) {
        giveBack(amount);
        return false;
      }
      return true;
    }

    public boolean hasRoomFor(long amount) {
      return isAllowed(own.get() + amount, total.get() + amount);
    }

    /** Whether new work may begin. The last quarter is for work that has, and for modest worlds. */
    boolean admits(long amount) {
      return total.get() <= limit - limit / 4 || own.get() < modest || own.get() + amount <= sure;
    }

    private boolean isAllowed(long mine, long all) {
      return all <= limit || (mine <= sure && all <= 2 * limit);
    }

    /** Takes so much more, whatever is left. */
    public void force(long amount) {
      own.addAndGet(amount);
      total.addAndGet(amount);
    }

    public void giveBack(long amount) {
      force(-amount);
    }

    public long taken() {
      return own.get();
    }
  }

  /** The assured parts together may come to as much again as the limit. */
  public Quota(long limit, long assured) {
    this.limit = limit;
    this.assured = assured;
  }

  public Share newShare() {
    return new Share(assured, limit / 8);
  }

  Share newShare(long sure) {
    return new Share(sure, 0);
  }

  public long taken() {
    return total.get();
  }
}
