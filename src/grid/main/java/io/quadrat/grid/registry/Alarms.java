package io.quadrat.grid.registry;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongConsumer;
import java.util.TreeMap;

/**
 * Ids by the time at which they are to be looked at, in milliseconds since 1970. An entry is never
 * taken back.
 */
final class Alarms {
  private static final long SLOT_MILLIS = 20;

  private final TreeMap<Long, LongArrayList> slots = new TreeMap<>();
  private long entries;

  /** None rings before this. */
  long next() {
    return slots.isEmpty() ? Long.MAX_VALUE : slots.firstKey();
  }

  void add(long id, long time) {
    long slot = (time + SLOT_MILLIS - 1) / SLOT_MILLIS * SLOT_MILLIS;
    slots.computeIfAbsent(slot, first -> new LongArrayList(1)).add(id);
    entries++;
  }

  /** Whether most entries are of no more use, where so many ids need one. */
  boolean isBloated(long needed) {
    return entries > 2 * needed + 64;
  }

  void ring(long now, LongConsumer due) {
    while (next() <= now) {
      LongArrayList ids = slots.pollFirstEntry().getValue();
      entries -= ids.size();
      ids.forEach(due);
    }
  }

  void clear() {
    slots.clear();
    entries = 0;
  }
}
