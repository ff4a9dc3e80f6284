package io.quadrat.grid.store;

import io.quadrat.grid.core.Address;
import io.quadrat.index.Colliders;

/**
 * One write of a registry. Repeating it is safe.
 *
 * @param firstPage the number of its first page; earlier attempts from there on are replaced
 * @param whole whether it holds all the colliders, and so replaces the earlier pages too
 */
public record Save(
    Address.OfRegistry registry,
    long incarnation,
    long firstPage,
    boolean whole,
    long[] removed,
    Colliders put) {
  /**
   * How it went.
   *
   * @param fenced nothing was written, as the registry has a successor or its world is gone
   */
  public record Outcome(boolean fenced, int pages, long bytes) {}
}
