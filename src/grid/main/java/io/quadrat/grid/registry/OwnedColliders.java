package io.quadrat.grid.registry;

import io.quadrat.geometry.Quaternion;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.RegistryProtocol.Looked;
import io.quadrat.grid.protocol.Report;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.collider.ByteSizes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Keys;
import io.quadrat.index.collider.Patch;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.time.History;
import io.quadrat.index.time.Mover;
import io.quadrat.index.time.Track;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A registry's colliders: the truth about them. Each change goes on to the cells' deltas, the
 * unsaved changes, the watch cursors and the history.
 */
final class OwnedColliders {
  private final ColliderTable table;
  private final Colliders all;
  private final DeltaBuilder deltas;
  private final UnsavedChanges unsaved;
  private final WatchCursors cursors;

  private final PlaceIndex places;
  private final Expiries expiries;
  private final KeptHistory kept;
  private boolean keyed;

  OwnedColliders(
      ColliderTable table,
      DeltaBuilder deltas,
      UnsavedChanges unsaved,
      WatchCursors cursors,
      KeptHistory kept) {
    this.kept = kept;
    this.cursors = cursors;
    this.table = table;
    this.all = table.rows();
    this.deltas = deltas;
    this.unsaved = unsaved;
    places = new PlaceIndex(table);
    expiries = new Expiries(table);
    keyed = Keys.any(all);
  }

  int size() {
    return table.size();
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

  @Nullable Collider find(long id) {
    int row = table.find(id);
    return row < 0 ? null : all.get(row);
  }

  /** About its heap, with the vertices that the cells of other nodes have fetched. */
  long bytes(int nodes) {
    return nodes * unsaved.vertexBytes()
        + (long) ByteSizes.IN_TABLE * size()
        + ByteSizes.ofObjects(all)
        + places.trim();
  }

  /** The work of finding colliders by place and by time, so far. */
  long steps() {
    return places.steps() + expiries.steps();
  }

  /**
   * How many more bytes the copies of shapes in several cells would take after a batch, at most.
   */
  long growth(Changes changes) {
    CopyBudget copies = deltas.copies;
    ColliderTable put = ColliderTable.of(changes.put());
    LongSet counted = new LongOpenHashSet();
    long growth = 0;
    for (int i = 0; i < changes.put().size() + changes.moved().length; i++) {
      int move = i - changes.put().size();
      long id = move < 0 ? changes.put().id(i) : changes.moved()[move];
      int stored = table.find(id);
      if (stored >= 0 && counted.add(id)) {
        growth -= copies.weigh(all.body(stored), all, stored);
      }
      int fresh = move < 0 ? i : put.find(id);
      Colliders of = move < 0 ? changes.put() : fresh >= 0 ? put.rows() : all;
      int row = fresh >= 0 ? fresh : stored;
      Shape body = row < 0 ? null : of.body(row);
      growth += copies.weigh(move < 0 || body == null ? body : moved(body, changes, move), of, row);
    }
    return growth;
  }

  /**
   * The colliders that a batch's patches would make larger. Refuses one that would be too large.
   */
  Colliders grownBy(Changes changes, Limits limits) {
    return new PatchTrial(table, changes, deltas.bounds()).grown(limits);
  }

  /** Applies a batch whole, or refuses it with nothing changed. */
  Report apply(Changes changes, long now) {
    Colliders put = changes.put();
    for (int i = 0; !put.onlyDefaults() && i < put.size(); i++) {
      checkKey(put.id(i), put.attributes(i).key());
    }
    keyed = keyed || Keys.any(put);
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
    changes.removeWhere().forEach(selection -> removeAll(select(selection)));
    int removed = before - size();

    int outside = 0;
    for (int i = 0; i < put.size(); i++) {
      int old = table.find(put.id(i));
      long expiresAt = old < 0 ? 0 : all.attributes(old).expiresAt();
      deltas.before(old);
      unsaved.put(put.id(i), old < 0 ? null : all.body(old), put.body(i));
      if (history != null && old >= 0) {
        history.ending(all, old);
      }
      int row = table.put(put, i);
      outside += changed(row, old < 0, expiresAt, now);
      if (history != null) {
        history.born(all, row);
      }
    }
    LongArrayList unmatched = new LongArrayList();
    for (Patch patch : changes.patches()) {
      int row = table.find(patch.id());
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
    for (int i = 0; i < changes.moved().length; i++) {
      int row = table.find(changes.moved()[i]);
      if (row < 0) {
        unknown.add(changes.moved()[i]);
      } else {
        deltas.before(row);
        if (history == null && ways == null) {
          move(row, changes, i);
        } else {
          moveOnRecord(row, changes, i, history, ways);
        }
        outside += changed(row, false, all.attributes(row).expiresAt(), now);
      }
    }
    List<Mover> movers = ways == null ? List.of() : ways.movers();
    cursors.moved(movers);
    kept.afford();
    return new Report(
        unknown.toLongArray(),
        unmatched.toLongArray(),
        removed,
        outside,
        changes.traced() ? movers : List.of());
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
      unsaved.put(patch.id(), all.body(row), one.body(0));
      all.set(row, one, 0);
    } else {
      all.describe(row, next.attributes());
    }
    passOn(row, false);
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
        history.movedEarlier(track, shape -> moved(shape, changes, i));
      }
    }
    if (ways != null) {
      ways.moved(from, all, row);
    }
  }

  Ack checkKeys(long[] ids, List<String> keys) {
    for (int i = 0; i < ids.length; i++) {
      checkKey(ids[i], keys.get(i));
    }
    return Ack.DONE;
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
    expiries.expire(now, id -> remove(table.find(id)));
  }

  long[] select(Selection selection) {
    return rowsOf(selection).mapToLong(all::id).toArray();
  }

  Looked copy(Selection selection) {
    return new Looked(
        all.pick(
            rowsOf(selection)
                .filter(row -> Selection.touches(deltas.bounds(), all, row))
                .toArray()),
        size());
  }

  /** The rows that touch a region, within the bounds or not. */
  int[] touching(Region region) {
    return places.touching(region);
  }

  private IntStream rowsOf(Selection selection) {
    Region region = selection.region();
    return (region == null ? IntStream.range(0, size()) : Arrays.stream(touching(region)))
        .filter(selection.over(all, deltas.bounds()));
  }

  Looked lookup(long[] ids, Selection selection, int mostBytes) {
    IntPredicate selected = selection.over(all, deltas.bounds());
    Colliders found = new Colliders();
    long bytes = 0;
    int done = 0;
    while (done < ids.length && bytes < mostBytes) {
      int row = table.find(ids[done++]);
      if (row >= 0 && selected.test(row)) {
        found.add(all, row);
        bytes += ByteSizes.of(all, row);
      }
    }
    return new Looked(found, done);
  }

  private void move(int row, Changes changes, int i) {
    double[] coordinates = changes.coordinates();
    Shape body = all.body(row);
    if (body == null) {
      all.place(row, coordinates[2 * i], coordinates[2 * i + 1], null);
      return;
    }
    Shape moved = moved(body, changes, i);
    all.place(row, moved.x(), moved.y(), moved);
  }

  private static Shape moved(Shape body, Changes changes, int i) {
    double[] coordinates = changes.coordinates();
    if (body instanceof Ball ball) {
      int dimensions = ball.coordinates().length;
      return new Ball(
          Arrays.copyOfRange(coordinates, i * dimensions, (i + 1) * dimensions), ball.radius());
    }
    double[] turns = changes.rotations();
    if (body.isSolid()) {
      Shape solid =
          body.movedTo(coordinates[3 * i], coordinates[3 * i + 1], coordinates[3 * i + 2]);
      return turns.length == 0
          ? solid
          : solid.turnedTo(
              Quaternion.of(turns[4 * i], turns[4 * i + 1], turns[4 * i + 2], turns[4 * i + 3]));
    }
    Shape moved = body.movedTo(coordinates[2 * i], coordinates[2 * i + 1], 0);
    return turns.length == 0 ? moved : moved.turnedTo(turns[i]);
  }

  /** After a put or a move. Returns 1 if the collider is now outside the bounds, else 0. */
  private int changed(int row, boolean added, long expiredAt, long now) {
    if (all.attributes(row).ttlMillis() > 0) {
      all.describe(row, all.attributes(row).renewed(now));
      expiries.renewed(all.id(row), all.attributes(row).expiresAt(), expiredAt);
    }
    return passOn(row, added) ? 0 : 1;
  }

  /** Returns whether the collider is within the bounds. */
  private boolean passOn(int row, boolean added) {
    places.changed(row, added);
    unsaved.changed(row);
    cursors.changed(row);
    return deltas.after(row);
  }

  private void removeAll(long[] ids) {
    for (long id : ids) {
      int row = table.find(id);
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
    places.removing(row);
    table.remove(row);
  }
}
