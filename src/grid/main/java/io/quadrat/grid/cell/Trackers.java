package io.quadrat.grid.cell;

import io.quadrat.geometry.Shape;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.budget.WorldWork;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.cell.RowList;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.contact.ContactTracker;
import io.quadrat.index.tree.Territory;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A cell's contact trackers, one for each region in use. Streams with the same region share one.
 * The regions have an index of their own, so a change costs only the trackers around it.
 */
final class Trackers implements AutoCloseable {
  private static final Duration KEEP = Duration.ofSeconds(30);

  /** One that has not been used for this long gives way when the world is short of memory. */
  private static final Duration KEEP_WHEN_SHORT = Duration.ofSeconds(2);

  private final CellIndex index;
  private final Limits limits;

  /** In order of last use. */
  private final Map<Optional<Shape>, Kept> byRegion = new LinkedHashMap<>();

  private final Long2ObjectOpenHashMap<Kept> byNumber = new Long2ObjectOpenHashMap<>();

  /** Those that have been used only once, by the mark that they gave. */
  private final Long2ObjectOpenHashMap<Kept> usedOnce = new Long2ObjectOpenHashMap<>();

  private final CellIndex regions = new CellIndex();
  private final RowList near = new RowList();
  private long made;

  private static final class Kept {
    final long number;
    final Optional<Shape> region;
    final Charge memory;
    final ContactTracker tracker;
    long firstMark;
    long usedAt;

    /** How long its next turn may take, and what was left to do when its last was cut short. */
    Duration turn = WorldWork.SHORT_TURN;

    int backlog = Integer.MAX_VALUE;

    Kept(long number, Optional<Shape> region, Charge memory, ContactTracker tracker) {
      this.number = number;
      this.region = region;
      this.memory = memory;
      this.tracker = tracker;
    }
  }

  Trackers(CellIndex index, Limits limits) {
    this.index = index;
    this.limits = limits;
  }

  /** How many trackers have been made. */
  long made() {
    return made;
  }

  ContactTracker.Changes changes(
      Territory territory,
      @Nullable Shape within,
      long since,
      WorldAccount account,
      Deadline deadline) {
    dropUnusedFor(
        account.hasRoomFor(Resource.KEPT, limits.keptBytes() / 2) ? KEEP : KEEP_WHEN_SHORT);
    Optional<Shape> region = Optional.ofNullable(within);
    Kept last = usedOnce.remove(since);
    if (last != null && !last.region.equals(region)) {
      // A region that travels with a player is new in every step.
      drop(last);
    }
    Kept known = byRegion.remove(region);
    Kept kept = known != null ? known : make(region, territory, account.charge(Resource.KEPT));
    byRegion.put(region, kept);
    usedOnce.remove(kept.firstMark);
    kept.usedAt = System.nanoTime();
    try {
      ContactTracker.Changes changes = advance(kept, since, account.work, deadline);
      if (known == null) {
        kept.firstMark = changes.mark();
        usedOnce.put(kept.firstMark, kept);
      }
      return changes;
    } catch (RuntimeException e) {
      if (!Refusal.is(e, Refusal.Code.AGAIN)) {
        drop(kept);
      }
      throw e;
    }
  }

  /** If that takes long, the caller is told to ask again, behind the messages that are waiting. */
  private ContactTracker.Changes advance(Kept kept, long mark, WorldWork work, Deadline deadline) {
    try {
      Optional<ContactTracker.Changes> changes =
          work.inTurn(
              deadline,
              kept.turn,
              () ->
                  Optional.ofNullable(
                      kept.tracker.since(mark, limits.contacts(), kept.memory::resize)));
      kept.turn = WorldWork.SHORT_TURN;
      kept.backlog = Integer.MAX_VALUE;
      return changes.orElseThrow(limits::tooManyContacts);
    } catch (WorldWork.Overrun tooLong) {
      kept.turn = tooLong.nextTurn(kept.tracker.backlog() < kept.backlog);
      kept.backlog = kept.tracker.backlog();
      throw Refusal.again();
    }
  }

  /** Call before the index takes the delta. */
  void changing(Delta delta) {
    dropUnusedFor(KEEP);
    Kept everywhere = byRegion.get(Optional.<Shape>empty());
    Colliders put = delta.put();
    for (int row = 0; !byRegion.isEmpty() && row < put.size() + delta.removed().length; row++) {
      long id = row < put.size() ? put.id(row) : delta.removed()[row - put.size()];
      if (everywhere != null) {
        everywhere.tracker.changed(id);
      }
      if (regions.size() > 0) {
        tellRegions(id, row < put.size() ? put.shape(row) : null);
      }
    }
  }

  void dropUnused() {
    dropUnusedFor(KEEP);
  }

  @Override
  public void close() {
    List.copyOf(byRegion.values()).forEach(this::drop);
  }

  private void tellRegions(long id, @Nullable Shape now) {
    near.clear();
    int old = index.find(id);
    if (old >= 0) {
      regions.search(index.rows().shape(old).bounds(), near);
    }
    if (now != null) {
      regions.search(now.bounds(), near);
    }
    for (int i = 0; i < near.size(); i++) {
      byNumber.get(regions.rows().id(near.get(i))).tracker.changed(id);
    }
  }

  private Kept make(Optional<Shape> region, Territory territory, Charge memory) {
    Kept kept =
        new Kept(++made, region, memory, new ContactTracker(index, territory, region.orElse(null)));
    byNumber.put(kept.number, kept);
    region.ifPresent(
        shape -> regions.putAll(Colliders.of(List.of(new Collider(kept.number, shape.bounds())))));
    return kept;
  }

  private void dropUnusedFor(Duration time) {
    while (!byRegion.isEmpty()) {
      Kept oldest = byRegion.values().iterator().next();
      if (System.nanoTime() - oldest.usedAt < time.toNanos()) {
        return;
      }
      drop(oldest);
    }
  }

  private void drop(Kept kept) {
    byRegion.remove(kept.region);
    byNumber.remove(kept.number);
    usedOnce.remove(kept.firstMark);
    regions.remove(kept.number);
    kept.memory.close();
  }
}
