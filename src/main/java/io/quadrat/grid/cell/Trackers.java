package io.quadrat.grid.cell;

import io.quadrat.geometry.Shape;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.index.CellIndex;
import io.quadrat.index.ContactTracker;
import io.quadrat.index.Territory;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A cell's contact trackers, one for each region in use. Streams with the same region share one.
 */
final class Trackers {
  private static final int MOST = 64;
  private static final Duration KEEP = Duration.ofSeconds(30);

  /** In order of last use. */
  private final Map<Optional<Shape>, Kept> byRegion = new LinkedHashMap<>();

  private record Kept(ContactTracker tracker, Deadline until) {}

  ContactTracker.Changes changes(
      CellIndex index, Territory territory, @Nullable Shape within, long since, Limits limits) {
    Optional<Shape> region = Optional.ofNullable(within);
    Kept kept = byRegion.remove(region);
    ContactTracker tracker =
        kept == null ? new ContactTracker(index, territory, within) : kept.tracker;
    ContactTracker.Changes changes = tracker.since(since, limits.contacts());
    if (changes == null) {
      throw limits.tooManyContacts();
    }
    if (byRegion.size() >= MOST) {
      byRegion.remove(byRegion.keySet().iterator().next());
    }
    byRegion.put(region, new Kept(tracker, Deadline.after(KEEP)));
    return changes;
  }

  void changed(Delta delta) {
    if (byRegion.isEmpty()) {
      return;
    }
    byRegion.values().removeIf(kept -> kept.until.hasPassed());
    for (Kept kept : byRegion.values()) {
      for (int row = 0; row < delta.put().size(); row++) {
        kept.tracker.changed(delta.put().id(row));
      }
      Arrays.stream(delta.removed()).forEach(kept.tracker::changed);
    }
  }

  void clear() {
    byRegion.clear();
  }
}
