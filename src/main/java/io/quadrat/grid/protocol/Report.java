package io.quadrat.grid.protocol;

import io.quadrat.index.Ids;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;

/**
 * What a batch did.
 *
 * @param unknown the ids to remove or move that do not exist
 * @param outside the puts and moves that ended outside the bounds
 */
public record Report(long[] unknown, long removed, long outside) {
  /** Adds reports up, with the unknown ids ascending. */
  public static Report sum(List<Report> parts) {
    LongArrayList unknown = new LongArrayList();
    long removed = 0;
    long outside = 0;
    for (Report part : parts) {
      unknown.addElements(unknown.size(), part.unknown);
      removed += part.removed;
      outside += part.outside;
    }
    return new Report(Ids.distinct(unknown.toLongArray()), removed, outside);
  }
}
