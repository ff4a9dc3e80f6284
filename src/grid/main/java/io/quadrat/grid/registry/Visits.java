package io.quadrat.grid.registry;

import io.quadrat.grid.store.Claim;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.visit.FeedSpec;
import io.quadrat.index.visit.Trails;
import io.quadrat.index.visit.Visit;
import io.quadrat.index.visit.Visitor;
import io.quadrat.index.visit.ZoneEvent;
import io.quadrat.index.visit.Zones;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The open visits of a registry's colliders. Each change goes on to the unsaved ones, with its
 * events.
 */
final class Visits {
  private final ColliderTable table;
  private final Trails trails;
  private final Zones zones;
  private final UnsavedTrails unsaved;
  private final Alarms dwells = new Alarms();

  Visits(Claim claim, Zones zones, UnsavedTrails unsaved) {
    table = claim.table();
    trails = claim.trails();
    this.zones = zones;
    this.unsaved = unsaved;
  }

  /** When the node's clock may next bring a dwell. */
  long nextDwell() {
    return dwells.next();
  }

  void dwell(long now) {
    dwells.ring(now, id -> change(id, now, visitor -> visitor.dwellUntil(now / 1e3)));
  }

  /** The row is about to be removed. */
  void expiring(int row, long now) {
    long id = table.rows().id(row);
    double end = table.rows().attributes(row).expiresAt() / 1e3;
    if (!trails.visits(id).isEmpty()) {
      change(id, now, visitor -> visitor.leave(end, ZoneEvent.Cause.EXPIRY));
    }
  }

  void endAll(long now) {
    for (long id : trails.visitors()) {
      change(id, now, visitor -> visitor.leave(now / 1e3, ZoneEvent.Cause.REMOVE));
    }
  }

  /** Changes nothing if the work is given up, or the collider is gone. */
  void change(long id, long now, Consumer<Visitor> work) {
    int row = table.find(id);
    if (row >= 0) {
      List<ZoneEvent> events = new ArrayList<>(0);
      Visitor visitor = new Visitor(table.rows().get(row), trails, zones, now / 1e3, events::add);
      work.accept(visitor);
      commit(List.of(visitor), events);
    }
  }

  void commit(Iterable<Visitor> visitors, List<ZoneEvent> events) {
    for (Visitor visitor : visitors) {
      if (visitor.hasChanged()) {
        set(visitor.id(), visitor.visits());
      }
    }
    events.forEach(unsaved::add);
  }

  /** A stored removal ends a collider's visits, so those that outlast one are saved again. */
  void removing(long id) {
    trails.forgetFixes(id);
    if (!trails.visits(id).isEmpty()) {
      unsaved.visitsChanged(id);
    }
  }

  /**
   * Forgets the visits of the feeds that have gone. Nobody is told, and their stored rows may stay.
   */
  void keepOnlyOfFeeds() {
    for (long id : trails.visitors()) {
      trails.setVisits(
          id,
          trails.visits(id).stream().filter(visit -> zones.feed(visit.feed()) != null).toList());
    }
    setAlarms();
  }

  Optional<FeedSpec> feedWithMost() {
    Long2LongOpenHashMap counts = new Long2LongOpenHashMap();
    for (long id : trails.visitors()) {
      trails.visits(id).forEach(visit -> counts.addTo(visit.feed(), 1));
    }
    return zones.feeds().stream().max(Comparator.comparingLong(feed -> counts.get(feed.id())));
  }

  private void set(long id, List<Visit> open) {
    double before = Visit.nextDwell(trails.visits(id));
    trails.setVisits(id, open);
    unsaved.visitsChanged(id);
    if (dwells.isBloated(trails.visitorCount())) {
      setAlarms();
    } else if (Visit.nextDwell(open) != before) {
      setAlarm(id);
    }
  }

  private void setAlarms() {
    dwells.clear();
    Arrays.stream(trails.visitors()).forEach(this::setAlarm);
  }

  private void setAlarm(long id) {
    double due = Visit.nextDwell(trails.visits(id));
    if (Double.isFinite(due)) {
      dwells.add(id, (long) (due * 1e3) + 2);
    }
  }
}
