package io.quadrat.grid.registry;

import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongConsumer;
import java.util.TreeMap;

/**
 * When to look at the colliders that have a time to live. Each has an entry no later than its end.
 * A renewal costs nothing here: the old entry comes due, and is then moved.
 */
final class Expiries {
  private static final long SLOT_MILLIS = 20;

  private final ColliderTable table;
  private final TreeMap<Long, LongArrayList> slots = new TreeMap<>();
  private long entries;
  private long steps;

  Expiries(ColliderTable table) {
    this.table = table;
    refill();
  }

  /** No collider expires much before this. */
  long next() {
    return slots.isEmpty() ? Long.MAX_VALUE : slots.firstKey();
  }

  /** The entries and rows looked at so far. */
  long steps() {
    return steps;
  }

  /** A collider was put or moved. It takes its end before that, or 0 if it had none. */
  void renewed(long id, long expiresAt, long before) {
    if (before == 0 || expiresAt < before) {
      add(id, expiresAt);
      // Colliders that were removed or put again leave entries behind.
      if (entries > 2L * table.size() + 64) {
        refill();
      }
    }
  }

  /** Hands on the ids whose time is up. */
  void expire(long now, LongConsumer remove) {
    while (next() <= now) {
      LongArrayList ids = slots.pollFirstEntry().getValue();
      entries -= ids.size();
      steps += ids.size();
      for (int i = 0; i < ids.size(); i++) {
        int row = table.find(ids.getLong(i));
        Attributes attributes = row < 0 ? Attributes.DEFAULT : table.rows().attributes(row);
        if (attributes.ttlMillis() > 0 && attributes.expiresAt() <= now) {
          remove.accept(ids.getLong(i));
        } else if (attributes.ttlMillis() > 0) {
          add(ids.getLong(i), attributes.expiresAt());
        }
      }
    }
  }

  private void add(long id, long expiresAt) {
    long slot = (expiresAt + SLOT_MILLIS - 1) / SLOT_MILLIS * SLOT_MILLIS;
    slots.computeIfAbsent(slot, first -> new LongArrayList(1)).add(id);
    entries++;
  }

  private void refill() {
    slots.clear();
    entries = 0;
    Colliders all = table.rows();
    for (int row = 0; !all.onlyDefaults() && row < all.size(); row++) {
      steps++;
      if (all.attributes(row).ttlMillis() > 0) {
        add(all.id(row), all.attributes(row).expiresAt());
      }
    }
  }
}
