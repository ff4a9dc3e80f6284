package io.quadrat.index.visit;

import io.quadrat.geometry.query.Gap;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.cell.RowList;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.LongConsumer;
import java.util.function.Supplier;

/** The visitors who may have to catch up with changes of zones or feeds. Not thread-safe. */
public final class Review {
  private final ColliderTable table;
  private final Zones zones;
  private final Supplier<CellIndex> places;
  private final Deque<Collider> changed = new ArrayDeque<>(0);
  private final LongLinkedOpenHashSet visitors = new LongLinkedOpenHashSet(0);
  private boolean everyone;

  /** The index is over the table, which holds the visitors. */
  public Review(ColliderTable table, Zones zones, Supplier<CellIndex> places) {
    this.table = table;
    this.zones = zones;
    this.places = places;
  }

  public boolean isDone() {
    return !everyone && changed.isEmpty() && visitors.isEmpty();
  }

  public void addEveryone() {
    everyone = true;
    changed.clear();
  }

  /** Adds those who are in or near a zone. */
  public void add(Collider zone) {
    if (!everyone) {
      changed.add(zone);
    }
  }

  /** Does one short part of the work, which may be to hand a visitor on. */
  public void step(LongConsumer review) {
    Colliders all = table.rows();
    if (everyone) {
      everyone = false;
      table
          .allRows()
          .filter(row -> zones.takesAsVisitor(all.attributes(row)))
          .forEach(row -> visitors.add(all.id(row)));
    } else if (!changed.isEmpty()) {
      addNear(changed.getFirst());
      changed.removeFirst();
    } else {
      review.accept(visitors.firstLong());
      visitors.removeFirstLong();
      if (visitors.isEmpty()) {
        visitors.trim(16);
      }
    }
  }

  private void addNear(Collider zone) {
    Colliders all = table.rows();
    RowList rows = new RowList();
    for (FeedSpec feed : zones.feeds()) {
      rows.clear();
      Gap.reach(zone.shape(), feed.exitMargin(), zones.onGlobe)
          .forEach(box -> places.get().search(box, rows));
      for (int i = 0; i < rows.size; i++) {
        if (feed.pairs(zone.attributes(), all.attributes(rows.items[i]))) {
          visitors.add(all.id(rows.items[i]));
        }
      }
    }
  }
}
