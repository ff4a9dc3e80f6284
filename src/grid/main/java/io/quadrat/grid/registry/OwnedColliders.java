package io.quadrat.grid.registry;

import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.grid.core.Meters;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.Report;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.cell.Snapshot;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.index.collider.Keys;
import io.quadrat.index.collider.Patch;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.time.History;
import io.quadrat.index.time.Mover;
import io.quadrat.index.time.Track;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A registry's colliders: the truth about them. Each change goes on to the cells' deltas, the
 * unsaved changes, the watch cursors, the feeds and the history.
 */
final class OwnedColliders {
  private final ColliderTable table;
  private final Colliders all;
  private final DeltaBuilder deltas;
  private final UnsavedChanges unsaved;
  private final WatchCursors cursors;

  private final PlaceIndex places;
  private final Feeds feeds;
  private final Expiries expiries;
  private final KeptHistory kept;
  private final Meters meters;
  private boolean keyed;

  private enum Change {
    ADDED,
    REPLACED,
    MOVED
  }

  OwnedColliders(
      ColliderTable table,
      DeltaBuilder deltas,
      UnsavedChanges unsaved,
      WatchCursors cursors,
      PlaceIndex places,
      Feeds feeds,
      KeptHistory kept,
      Meters meters) {
    this.meters = meters;
    this.kept = kept;
    this.cursors = cursors;
    this.table = table;
    this.all = table.rows();
    this.deltas = deltas;
    this.unsaved = unsaved;
    this.places = places;
    this.feeds = feeds;
    keyed = Keys.any(all);
    if (table.base() instanceof Snapshot snapshot) {
      keyed |= snapshot.hasKeys();
      Arrays.stream(snapshot.expiring()).forEach(this::own);
    }
    expiries = new Expiries(table);
  }

  /** With those that it shares. */
  int size() {
    return table.count();
  }

  long nextExpiry() {
    return expiries.next();
  }

  boolean mayHaveKeys() {
    return keyed;
  }

  CellIndex index() {
    return places.index();
  }

  /** An index for a selection. Only one with a region is worth keeping. */
  CellIndex indexFor(Selection selection) {
    return selection.region() == null ? new CellIndex(table) : index();
  }

  /** The ids that a batch removes by place. */
  long[] removedByPlace(Changes changes) {
    LongSet ids = new LongLinkedOpenHashSet(0);
    for (Selection where : changes.removeWhere()) {
      Deadline.checkpoint();
      ids.addAll(LongArrayList.wrap(new Selector(indexFor(where), where, deltas.bounds()).ids()));
    }
    return ids.toLongArray();
  }

  @Nullable Collider find(long id) {
    int row = table.find(id);
    return row < 0 ? null : all.get(row);
  }

  /** About its heap, with the vertices that the cells of other nodes have fetched. */
  long bytes(int nodes) {
    return Math.min(2, nodes) * table.vertexBytes()
        + (long) HeapSizes.IN_TABLE * table.size()
        + 8L * table.hiddenCount()
        + table.objectBytes()
        + places.trim();
  }

  /** The work of finding colliders by place and by time, so far. */
  long steps() {
    return places.steps() + expiries.steps();
  }

  /** Applies a batch whole, or refuses it with nothing changed. */
  Report apply(Changes changes, long[] removedByPlace, long now) {
    Colliders put = changes.put();
    for (int i = 0; !put.onlyDefaults() && i < put.size(); i++) {
      checkKey(put.id(i), put.attributes(i).key());
    }
    keyed = keyed || Keys.any(put);
    unsaved.writing();
    kept.begin(changes, deltas.spec().registries() == 1);
    History history = kept.get();
    LongArrayList unknown = new LongArrayList();
    int before = size();
    for (long id : changes.remove()) {
      if (table.find(id) < 0) {
        unknown.add(id);
      }
    }
    removeAll(changes.remove());
    removeAll(removedByPlace);
    int removed = before - size();

    int outside = 0;
    for (int i = 0; i < put.size(); i++) {
      int old = own(put.id(i));
      long expiresAt = old < 0 ? 0 : all.attributes(old).expiresAt();
      deltas.before(old);
      unsaved.put(put.id(i), put.body(i));
      if (history != null && old >= 0) {
        history.ending(all, old);
      }
      int row = table.put(put, i);
      outside += changed(row, old < 0 ? Change.ADDED : Change.REPLACED, expiresAt, now);
      if (history != null) {
        history.born(all, row);
      }
    }
    LongArrayList unmatched = new LongArrayList();
    for (Patch patch : changes.patches()) {
      int row = own(patch.id());
      if (row < 0) {
        unknown.add(patch.id());
      } else if (patch.appliesTo(all.attributes(row))) {
        patch(row, patch, history);
      } else {
        unmatched.add(patch.id());
      }
    }
    Mover.Recorder ways =
        changes.traced() || cursors.wantWays()
            ? new Mover.Recorder(changes.moved().length, deltas.spec().settings().geographic())
            : null;
    int unknownBefore = unknown.size();
    for (int i = 0; i < changes.moved().length; i++) {
      int row = own(changes.moved()[i]);
      if (row < 0) {
        unknown.add(changes.moved()[i]);
      } else {
        deltas.before(row);
        if (history == null && ways == null) {
          move(row, changes, i);
        } else {
          moveOnRecord(row, changes, i, history, ways);
        }
        outside += changed(row, Change.MOVED, all.attributes(row).expiresAt(), now);
      }
    }
    meters.unknownMoves.increment(unknown.size() - unknownBefore);
    List<Mover> movers = ways == null ? List.of() : ways.movers();
    cursors.moved(movers);
    kept.afford();
    return new Report(
        unknown.toLongArray(),
        unmatched.toLongArray(),
        new long[0],
        removed,
        outside,
        changes.traced() ? movers : List.of());
  }

  /** The row of a collider that is about to change, or -1. One that is shared is copied first. */
  private int own(long id) {
    int row = table.find(id);
    if (row >= Colliders.SHARED) {
      row = table.put(all, row);
      places.changed(row, true);
    }
    return row;
  }

  private void patch(int row, Patch patch, @Nullable History history) {
    Collider next = patch.applyTo(all.get(row));
    if (patch.shape() == null && next.attributes().equals(all.attributes(row))) {
      return;
    }
    deltas.before(row);
    Track earlier = history == null ? null : history.patching(all, row, patch.shape() == null);
    if (patch.shape() != null) {
      Colliders one = Colliders.of(List.of(next));
      unsaved.put(patch.id(), one.body(0));
      table.put(one, 0);
    } else {
      table.describe(row, next.attributes());
    }
    passOn(row, Change.REPLACED);
    if (history != null) {
      history.patched(earlier, all, row);
    }
  }

  private void moveOnRecord(
      int row, Changes changes, int i, @Nullable History history, Mover.@Nullable Recorder ways) {
    Track track = history == null ? null : history.moving(all, row);
    Shape from = all.shape(row);
    move(row, changes, i);
    if (history != null && track != null) {
      history.moved(track, all, row);
      if (track.continues()) {
        history.movedEarlier(track, shape -> changes.afterMove(i, shape));
      }
    }
    if (ways != null) {
      ways.moved(from, all, row);
    }
  }

  void checkKeys(long[] ids, List<String> keys) {
    for (int i = 0; i < ids.length; i++) {
      checkKey(ids[i], keys.get(i));
    }
  }

  private void checkKey(long id, String key) {
    int row = key.isEmpty() ? -1 : table.find(id);
    String holder = row < 0 ? "" : all.attributes(row).key();
    if (!holder.isEmpty() && !holder.equals(key)) {
      throw Refusal.invalid(
          "changes.put: the key \""
              + key
              + "\" has the same id as the stored key \""
              + holder
              + "\"");
    }
  }

  /** Removes what has outlived its time. */
  void expire(long now) {
    int before = size();
    expiries.expire(
        now,
        id -> {
          feeds.visits.expiring(table.find(id), now);
          remove(table.find(id));
        });
    meters.expiries.increment(before - size());
  }

  /** The rows that touch a region, within the bounds or not. */
  int[] touching(Region region) {
    return places.touching(region);
  }

  private void move(int row, Changes changes, int i) {
    double[] coordinates = changes.coordinates();
    Shape body = all.body(row);
    if (body == null) {
      all.place(row, coordinates[2 * i], coordinates[2 * i + 1], null);
      return;
    }
    Shape moved = changes.afterMove(i, body);
    table.place(row, moved.x(), moved.y(), moved);
  }

  /** After a put or a move. Returns 1 if the collider is now outside the bounds, else 0. */
  private int changed(int row, Change change, long expiredAt, long now) {
    if (all.attributes(row).ttlMillis() > 0) {
      all.describe(row, all.attributes(row).renewed(now));
      expiries.renewed(all.id(row), all.attributes(row).expiresAt(), expiredAt);
    }
    return passOn(row, change) ? 0 : 1;
  }

  /** Returns whether the collider is within the bounds. */
  private boolean passOn(int row, Change change) {
    places.changed(row, change == Change.ADDED);
    unsaved.changed(row);
    cursors.changed(row);
    feeds.changed(row);
    return deltas.after(row, change == Change.MOVED);
  }

  private void removeAll(long[] ids) {
    for (long id : ids) {
      int row = own(id);
      if (row >= 0) {
        remove(row);
      }
    }
  }

  private void remove(int row) {
    History history = kept.get();
    if (history != null) {
      history.ending(all, row);
    }
    deltas.removing(row);
    unsaved.removing(row);
    cursors.removing(row);
    feeds.removing(row);
    places.removing(row);
    table.remove(row);
  }
}
