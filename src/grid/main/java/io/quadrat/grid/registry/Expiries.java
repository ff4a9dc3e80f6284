package io.quadrat.grid.registry;

import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import it.unimi.dsi.fastutil.longs.LongConsumer;

/**
 * When to look at the colliders that have a time to live. Each has an entry no later than its end.
 * A renewal costs nothing here: the old entry comes due, and is then moved.
 */
final class Expiries {

  private final ColliderTable table;
  private final Alarms alarms = new Alarms();
  private long steps;

  Expiries(ColliderTable table) {
    this.table = table;
    refill();
  }

  /** No collider expires much before this. */
  long next() {
    return alarms.next();
  }

  /** The entries and rows looked at so far. */
  long steps() {
    return steps;
  }

  /** A collider was put or moved. It takes its end before that, or 0 if it had none. */
  void renewed(long id, long expiresAt, long before) {
    if (before == 0 || expiresAt < before) {
      alarms.add(id, expiresAt);
      // Colliders that were removed or put again leave entries behind.
      if (alarms.isBloated(table.size())) {
        refill();
      }
    }
  }

  /** Hands on the ids whose time is up. */
  void expire(long now, LongConsumer remove) {
    alarms.ring(
        now,
        id -> {
          steps++;
          int row = table.find(id);
          Attributes attributes = row < 0 ? Attributes.DEFAULT : table.rows().attributes(row);
          if (attributes.ttlMillis() > 0 && attributes.expiresAt() <= now) {
            remove.accept(id);
          } else if (attributes.ttlMillis() > 0) {
            alarms.add(id, attributes.expiresAt());
          }
        });
  }

  private void refill() {
    alarms.clear();
    Colliders all = table.rows();
    for (int row = 0; !all.onlyDefaults() && row < all.size(); row++) {
      steps++;
      if (all.attributes(row).ttlMillis() > 0) {
        alarms.add(all.id(row), all.attributes(row).expiresAt());
      }
    }
  }
}
