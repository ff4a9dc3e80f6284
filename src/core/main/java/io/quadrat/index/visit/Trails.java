package io.quadrat.index.visit;

import io.quadrat.index.collider.Ids;
import it.unimi.dsi.fastutil.longs.Long2DoubleOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.List;

/**
 * What is kept of where colliders have been: the time of each one's last fix, and its open visits.
 * Not thread-safe.
 */
public final class Trails {
  /** The time of a collider that has had no fix. */
  public static final double NEVER = Double.NEGATIVE_INFINITY;

  private final Long2DoubleOpenHashMap observed = new Long2DoubleOpenHashMap(0);
  private final Long2ObjectOpenHashMap<List<Visit>> visits = new Long2ObjectOpenHashMap<>(0);
  private long visitCount;

  public double observed(long id) {
    return observed.getOrDefault(id, NEVER);
  }

  public void observe(long id, double time) {
    observed.put(id, time);
  }

  public boolean hasFixes() {
    return !observed.isEmpty();
  }

  /** In the order of their zones. */
  public List<Visit> visits(long id) {
    return visits.getOrDefault(id, List.of());
  }

  /** Takes a list over that never changes again. */
  public void setVisits(long id, List<Visit> open) {
    List<Visit> old = open.isEmpty() ? visits.remove(id) : visits.put(id, open);
    visitCount += open.size() - (old == null ? 0 : old.size());
  }

  /** Sorted, as filling one hash table in the order of another is slow. */
  public long[] visitors() {
    return Ids.sort(visits.keySet().toLongArray());
  }

  public int visitorCount() {
    return visits.size();
  }

  public void forgetFixes(long id) {
    observed.remove(id);
  }

  /** How many rows of a stored page it takes. */
  public long entries() {
    return (long) observed.size() + visits.size();
  }

  public long fixBytes() {
    return 32L * observed.size();
  }

  public long visitBytes() {
    return 56L * visits.size() + 64 * visitCount;
  }
}
