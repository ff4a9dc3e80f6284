package io.quadrat.grid.store;

import io.quadrat.grid.core.Address;
import io.quadrat.index.Colliders;
import io.quadrat.index.Sizes;
import java.time.Duration;
import java.util.Map;

/**
 * One write of a registry. After a failure, the next must be whole.
 *
 * @param firstPage the number after those of the registry's earlier pages
 * @param whole whether it holds all the colliders, and so replaces the earlier pages
 * @param fences the sequences that writers have reached since the last save
 */
public record Save(
    Address.OfRegistry registry,
    long incarnation,
    long firstPage,
    boolean whole,
    long[] removed,
    Colliders put,
    Map<Long, Long> fences) {
  /** How long a writer's sequence is remembered. No write that was given up lives that long. */
  public static final Duration FENCES_LAST = Duration.ofMinutes(10);

  /**
   * How it went.
   *
   * @param fenced it was not written, as the registry has a successor or its world is gone
   * @param pages how many page numbers it has used up
   */
  public record Outcome(boolean fenced, long pages) {}

  /** About its size in pages. */
  long bytes() {
    return 256 + 8L * removed.length + 25L * put.size() + Sizes.ofObjects(put);
  }
}
