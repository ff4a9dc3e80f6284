package io.quadrat.grid.registry;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Longs;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Ids;
import io.quadrat.index.visit.Trails;
import io.quadrat.index.visit.Visitor;
import io.quadrat.index.visit.ZoneEvent;
import io.quadrat.index.visit.Zones;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Works out a batch's events before it is applied, so that one with too many can be refused. */
final class VisitPlan {
  /** About the heap of a visit, and the events of its enter and exit. */
  private static final int BYTES_AN_ENTER = 100 + 2 * ZoneEvent.BYTES;

  final Long2ObjectMap<Visitor> visitors = new Long2ObjectLinkedOpenHashMap<>();
  final List<ZoneEvent> events = new ArrayList<>();

  private final ColliderTable stored;
  private final Trails trails;
  private final Zones zones;
  private final boolean behind;
  private final double now;
  private final Charge memory;
  private final Consumer<ZoneEvent> record = this::record;
  private long enters;

  /** If a review is under way, each visitor is behind, and catches up first. */
  VisitPlan(
      ColliderTable stored, Trails trails, Zones zones, boolean behind, long now, Charge memory) {
    this.stored = stored;
    this.trails = trails;
    this.zones = zones;
    this.behind = behind;
    this.now = now / 1e3;
    this.memory = memory;
  }

  /**
   * Only the outcome of a collider's removes, puts and patches counts, so that a batch that is sent
   * again adds nothing.
   *
   * @param patched gives a collider as those leave it
   */
  VisitPlan add(FixFilter batch, long[] removedByPlace, PatchTrial patched) {
    Changes changes = batch.changes();
    LongSet gone = new LongOpenHashSet(0);
    for (long id :
        Ids.distinct(
            Longs.concat(
                changes.remove(), removedByPlace, changes.put().ids(), changes.patchedIds()))) {
      Deadline.checkpoint();
      Collider after = patched.find(id);
      Visitor visitor = begin(id, after);
      if (after == null) {
        gone.add(id);
      }
      if (visitor != null && after != null) {
        visitor.put(after, batch.createdAt().getOrDefault(id, Trails.NEVER));
      } else if (visitor != null) {
        visitor.leave(now, ZoneEvent.Cause.REMOVE);
      }
    }
    for (int move = 0; move < changes.moved().length; move++) {
      Deadline.checkpoint();
      long id = changes.moved()[move];
      Visitor known = visitors.get(id);
      Visitor visitor = known == null ? begin(id, null) : known;
      if (visitor != null && !gone.contains(id)) {
        visitor.move(changes.afterMove(move, visitor.shape()), changes.fixes().timeOf(move));
      }
    }
    return this;
  }

  /** Null for a collider that is no visitor, and does not become one. */
  private @Nullable Visitor begin(long id, @Nullable Collider after) {
    int row = stored.find(id);
    boolean was = row >= 0 && zones.takesAsVisitor(stored.rows().attributes(row));
    if (!was && (after == null || !zones.takesAsVisitor(after.attributes()))) {
      return null;
    }
    Visitor visitor =
        new Visitor(
            was ? stored.rows().get(row) : requireNonNull(after), trails, zones, now, record);
    visitors.put(id, visitor);
    if (was && behind) {
      visitor.review();
    }
    return visitor;
  }

  /** Exits free memory, and are never refused. */
  private void record(ZoneEvent event) {
    if (event.kind() == ZoneEvent.Kind.ENTER && enters++ % 256 == 0) {
      memory.resize(BYTES_AN_ENTER * enters);
    }
    events.add(event);
  }
}
