package io.quadrat.grid.budget;

import io.quadrat.grid.core.Refusal;
import java.util.function.Supplier;

/**
 * How much of something a node has. Any account may take what is free, up to the limit. Beyond that
 * lies a reserve for small accounts. What counts as small falls as the reserve is used, from an
 * eighth of the limit down to the assured amount.
 */
record Supply(long limit, long reserve, long assured, Supplier<Refusal> refusal) {
  /**
   * Whether an account may hold so much, when the node then holds a total.
   *
   * @param tenant what its tenant holds. One with many small worlds gets only half the reserve.
   */
  boolean allows(long own, long tenant, long total) {
    if (total <= limit) {
      return true;
    }
    double used = (double) (total - limit) / (double) reserve;
    double small = (double) Math.max(assured, limit / 8);
    return used <= (tenant > small ? 0.5 : 1)
        && own <= small * Math.pow((double) assured / small, used);
  }
}
