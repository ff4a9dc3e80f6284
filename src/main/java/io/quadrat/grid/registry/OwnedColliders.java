package io.quadrat.grid.registry;

import io.quadrat.geometry.Ball;
import io.quadrat.geometry.Shape;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.RegistryProtocol.Looked;
import io.quadrat.grid.protocol.Report;
import io.quadrat.index.Attributes;
import io.quadrat.index.ColliderTable;
import io.quadrat.index.Colliders;
import io.quadrat.index.Selection;
import io.quadrat.index.Sizes;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A registry's colliders: the truth about them. Each change goes on to the cells' deltas, the
 * unsaved changes and the watch cursors.
 */
final class OwnedColliders {
  private final ColliderTable table;
  private final Colliders all;
  private final DeltaBuilder deltas;
  private final UnsavedChanges unsaved;
  private final WatchCursors cursors;

  /** No collider expires before this. */
  private long nextExpiry = Long.MAX_VALUE;

  OwnedColliders(
      ColliderTable table, DeltaBuilder deltas, UnsavedChanges unsaved, WatchCursors cursors) {
    this.cursors = cursors;
    this.table = table;
    this.all = table.rows();
    this.deltas = deltas;
    this.unsaved = unsaved;
    for (int row = 0; !all.onlyDefaults() && row < all.size(); row++) {
      noteExpiry(all.attributes(row));
    }
  }

  int size() {
    return table.size();
  }

  long nextExpiry() {
    return nextExpiry;
  }

  /** Applies a batch whole, or refuses it with nothing changed. */
  Report apply(Changes changes, long now) {
    Colliders put = changes.put();
    for (int i = 0; !put.onlyDefaults() && i < put.size(); i++) {
      checkKey(put.id(i), put.attributes(i).key());
    }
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
      deltas.before(table.find(put.id(i)));
      outside += changed(table.put(put, i), now);
    }
    for (int i = 0; i < changes.moved().length; i++) {
      int row = table.find(changes.moved()[i]);
      if (row < 0) {
        unknown.add(changes.moved()[i]);
      } else {
        deltas.before(row);
        move(row, changes, i);
        outside += changed(row, now);
      }
    }
    return new Report(unknown.toLongArray(), removed, outside);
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
    if (now < nextExpiry) {
      return;
    }
    nextExpiry = Long.MAX_VALUE;
    for (int row = size() - 1; row >= 0; row--) {
      Attributes attributes = all.attributes(row);
      if (attributes.ttlMillis() > 0 && attributes.expiresAt() <= now) {
        remove(row);
      } else {
        noteExpiry(attributes);
      }
    }
  }

  long[] select(Selection selection) {
    return IntStream.range(0, size())
        .filter(selection.over(all, deltas.bounds()))
        .mapToLong(all::id)
        .toArray();
  }

  Looked copy(Selection selection) {
    return new Looked(
        all.pick(
            IntStream.range(0, size())
                .filter(row -> Selection.touches(deltas.bounds(), all, row))
                .filter(selection.over(all, deltas.bounds()))
                .toArray()),
        size());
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
        bytes += Sizes.of(all, row);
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
    if (body instanceof Ball ball) {
      int dimensions = ball.centre().length;
      body =
          new Ball(
              Arrays.copyOfRange(coordinates, i * dimensions, (i + 1) * dimensions), ball.radius());
    } else {
      body = body.movedTo(coordinates[2 * i], coordinates[2 * i + 1]);
      body = changes.rotations().length == 0 ? body : body.turnedTo(changes.rotations()[i]);
    }
    all.place(row, body.x(), body.y(), body);
  }

  /** Returns 1 if the collider is now outside the bounds, else 0. */
  private int changed(int row, long now) {
    if (all.attributes(row).ttlMillis() > 0) {
      all.describe(row, all.attributes(row).renewed(now));
      noteExpiry(all.attributes(row));
    }
    unsaved.changed(row);
    cursors.changed(row);
    return deltas.after(row) ? 0 : 1;
  }

  private void noteExpiry(Attributes attributes) {
    if (attributes.ttlMillis() > 0) {
      nextExpiry = Math.min(nextExpiry, attributes.expiresAt());
    }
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
    deltas.removing(row);
    unsaved.removing(row);
    cursors.removing(row);
    table.remove(row);
  }
}
