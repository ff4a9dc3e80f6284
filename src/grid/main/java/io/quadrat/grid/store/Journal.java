package io.quadrat.grid.store;

import io.quadrat.index.visit.Visit;
import io.quadrat.index.visit.ZoneEvent;
import java.util.List;
import java.util.Map;

/**
 * What a save holds of fixes and feeds.
 *
 * @param fixed the ids whose last fixes have these times
 * @param visits all the open visits of each collider that is listed
 * @param batches events, oldest first. All but the last were in a save that may have been
 *     committed.
 * @param ended why each of these feeds records no more
 * @param atomic whether the save must be one transaction, so that visits and events agree after any
 *     crash
 */
public record Journal(
    long[] fixed,
    double[] times,
    Map<Long, List<Visit>> visits,
    List<Batch> batches,
    Map<Long, String> ended,
    boolean atomic) {
  public static final Journal NONE =
      new Journal(new long[0], new double[0], Map.of(), List.of(), Map.of(), false);

  /**
   * Some events.
   *
   * @param firstPage that of the first save that had them. They are stored if the registry has a
   *     page from there on.
   */
  public record Batch(long firstPage, List<ZoneEvent> events) {}

  public int rows() {
    return fixed.length + visits.size();
  }

  boolean changesFeeds() {
    return !batches.isEmpty() || !ended.isEmpty();
  }

  /** About its size in the database. */
  long bytes() {
    return 17L * fixed.length
        + 64L * visits.size()
        + 80 * batches.stream().mapToLong(batch -> batch.events.size()).sum();
  }
}
