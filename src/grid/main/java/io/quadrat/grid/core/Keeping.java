package io.quadrat.grid.core;

import io.quadrat.index.visit.FeedSpec;
import java.time.Duration;
import java.util.List;

/**
 * How a world is kept, beyond what release 1.1 knew.
 *
 * @param inMemory whether it is saved only to move to another node. It is then relaxed, too.
 * @param idleSeconds after how long without use it is deleted, or 0 for never
 * @param snapshot the id of the snapshot that it started from, or 0
 * @param feeds in the order of their names
 */
public record Keeping(boolean inMemory, double idleSeconds, long snapshot, List<FeedSpec> feeds) {
  public static final Keeping PLAIN = new Keeping(false, 0, 0);

  public Keeping(boolean inMemory, double idleSeconds, long snapshot) {
    this(inMemory, idleSeconds, snapshot, List.of());
  }

  public boolean isPlain() {
    return equals(PLAIN);
  }

  public Keeping from(long other) {
    return new Keeping(inMemory, idleSeconds, other, feeds);
  }

  public Keeping with(List<FeedSpec> others) {
    return new Keeping(inMemory, idleSeconds, snapshot, others);
  }

  /** How long calls may use what a node knows of the world, before it tells the world of them. */
  public Duration renewal() {
    return Duration.ofMillis(idleSeconds == 0 ? 2000 : (long) Math.min(2000, idleSeconds * 250));
  }
}
