package io.quadrat.grid.registry;

import io.quadrat.grid.store.Claim;
import io.quadrat.grid.store.Journal;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Ids;
import io.quadrat.index.visit.Trails;
import io.quadrat.index.visit.Visit;
import io.quadrat.index.visit.ZoneEvent;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The visits and events that a registry has not saved yet. Events are kept until a save with them
 * is known to be committed.
 */
final class UnsavedTrails {
  private final Trails trails;
  private final List<Journal.Batch> taken = new ArrayList<>(0);
  private final Map<Long, String> ended = new HashMap<>(0);
  private LongSet changed = new LongOpenHashSet(0);
  private List<ZoneEvent> events = new ArrayList<>(0);
  private boolean hasEnded;
  private boolean hasFeeds;

  UnsavedTrails(Claim claim) {
    trails = claim.trails();
    ended.putAll(claim.endedFeeds());
  }

  void setHasFeeds(boolean any) {
    hasFeeds = any;
  }

  void visitsChanged(long id) {
    changed.add(id);
  }

  void add(ZoneEvent event) {
    events.add(event);
  }

  void end(long feed, String reason) {
    ended.put(feed, reason);
    hasEnded = true;
  }

  Set<Long> ended() {
    return ended.keySet();
  }

  /** Whether another save would have nothing to add. */
  boolean isClean() {
    return changed.isEmpty() && events.isEmpty() && !hasEnded;
  }

  /** Whether readers can find all. */
  boolean isCommitted() {
    return isClean() && taken.isEmpty();
  }

  long bytes() {
    long count = events.size();
    for (int i = 0; i < taken.size(); i++) {
      count += taken.get(i).events().size();
    }
    return ZoneEvent.BYTES * count;
  }

  /** The rows that a whole save has of them. */
  long entries() {
    return trails.entries();
  }

  /** Whether a save's visits and events must be committed together. */
  boolean needsOneStep() {
    return hasFeeds || !taken.isEmpty();
  }

  /** What goes with the colliders of a save. */
  Journal take(long firstPage, boolean whole, Colliders put) {
    if (!events.isEmpty()) {
      taken.add(new Journal.Batch(firstPage, events));
      events = new ArrayList<>(0);
    }
    Journal rows = rows(put, whole ? trails.visitors() : Ids.sort(changed.toLongArray()));
    Map<Long, String> reasons = whole || hasEnded ? Map.copyOf(ended) : Map.of();
    changed = new LongOpenHashSet(0);
    hasEnded = false;
    return new Journal(
        rows.fixed(), rows.times(), rows.visits(), List.copyOf(taken), reasons, needsOneStep());
  }

  /** All that is stored already, to be stored again in less room. */
  Journal all(Colliders colliders) {
    return rows(colliders, trails.visitors());
  }

  private Journal rows(Colliders put, long[] visitors) {
    long[] fixed =
        trails.hasFixes()
            ? Arrays.stream(put.ids()).filter(id -> trails.observed(id) != Trails.NEVER).toArray()
            : new long[0];
    Map<Long, List<Visit>> visits = new LinkedHashMap<>(0);
    for (long id : visitors) {
      visits.put(id, trails.visits(id));
    }
    return new Journal(
        fixed,
        Arrays.stream(fixed).mapToDouble(trails::observed).toArray(),
        visits,
        List.of(),
        Map.of(),
        false);
  }

  void saved() {
    taken.clear();
  }
}
