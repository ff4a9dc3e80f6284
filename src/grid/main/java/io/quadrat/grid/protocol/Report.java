package io.quadrat.grid.protocol;

import io.quadrat.index.collider.Ids;
import io.quadrat.index.time.Mover;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.List;

/**
 * What a batch did.
 *
 * @param unknown the ids to remove, patch or move that do not exist
 * @param unmatched the ids of the patches that did not find what they expected
 * @param stale the ids with a fix that was dropped
 * @param outside the puts and moves that ended outside the bounds
 * @param movers empty unless the batch was traced
 */
public record Report(
    long[] unknown,
    long[] unmatched,
    long[] stale,
    long removed,
    long outside,
    List<Mover> movers) {
  public Report(long[] unknown, long removed, long outside) {
    this(unknown, new long[0], new long[0], removed, outside, List.of());
  }

  public Report withStale(long[] ids) {
    return new Report(unknown, unmatched, ids, removed, outside, movers);
  }

  /** Adds reports up, with the ids ascending. */
  public static Report sum(List<Report> parts) {
    LongArrayList unknown = new LongArrayList();
    LongArrayList unmatched = new LongArrayList();
    LongArrayList stale = new LongArrayList();
    long removed = 0;
    long outside = 0;
    List<Mover> movers = new ArrayList<>();
    for (Report part : parts) {
      unknown.addElements(unknown.size(), part.unknown);
      unmatched.addElements(unmatched.size(), part.unmatched);
      stale.addElements(stale.size(), part.stale);
      removed += part.removed;
      outside += part.outside;
      movers.addAll(part.movers);
    }
    return new Report(
        Ids.distinct(unknown.toLongArray()),
        Ids.distinct(unmatched.toLongArray()),
        Ids.distinct(stale.toLongArray()),
        removed,
        outside,
        movers);
  }
}
