package io.quadrat.grid.budget;

import io.quadrat.grid.core.Refusal;

/**
 * The worlds whose names begin with a prefix, and their caps.
 *
 * @param memoryBytes on each node
 */
public record Tenant(String prefix, long memoryBytes, long worlds) {
  public static final long NO_CAP = Long.MAX_VALUE / 4;

  public Refusal tooManyWorlds() {
    return Refusal.exhausted("the number of " + past(worlds) + "; delete a world");
  }

  Refusal tooMuchMemory() {
    return Refusal.exhausted(
        "the memory of "
            + past(memoryBytes + " bytes on a node")
            + "; remove data, or close streams");
  }

  Refusal tooMuchToLoad() {
    return Refusal.exhausted(
        "this world cannot load, as the memory of "
            + past(memoryBytes + " bytes twice over")
            + "; raise the cap, or clear or delete a world");
  }

  private String past(Object cap) {
    return "the worlds that begin with \"" + prefix + "\" would be past their cap of " + cap;
  }
}
